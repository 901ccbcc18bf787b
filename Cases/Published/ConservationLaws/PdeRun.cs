using Adjoint.Fem;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.ConservationLaws;

/// <summary>The settings of one run of Chaudhry, Shadid and Wildey.</summary>
/// <param name="Label">Its name in the paper.</param>
/// <param name="Scheme">The scheme.</param>
/// <param name="Cells">The number of cells in each direction.</param>
/// <param name="Steps">The number of steps.</param>
/// <param name="Viscosity">The entropy viscosity, or null for none.</param>
internal sealed record PdeRun(string Label, Scheme Scheme, int Cells, int Steps, EntropyViscosity? Viscosity = null)
{
    /// <summary>The physical diffusion.</summary>
    public double Epsilon { get; init; } = 5e-5;
}
