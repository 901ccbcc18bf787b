using Adjoint.Fem.Geometry;

namespace Adjoint.Fem.Quadrature;

/// <summary>What samples can miss of some data on a part of a cell, and what to do about it.</summary>
/// <param name="Hidden">How much of the data's range they can miss.</param>
/// <param name="Least">A lower bound of the data's magnitude.</param>
internal readonly record struct Examination(double Hidden, double Least)
{
    /// <summary>The pieces on either side of a jump or a kink, if the part has one that can be cut along.</summary>
    public ConvexPart[]? Pieces { get; init; }

    /// <summary>Whether a curved jump or kink is what is hidden.</summary>
    public bool HasCurve { get; init; }

    /// <summary>Whether a curve that a chord stands for runs through the part or beside it.</summary>
    public bool HasChord { get; init; }
}
