using Adjoint.Backward;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>Reads the adjoints as they pass. Unlike an <see cref="ISweepExtension"/>, it changes nothing.</summary>
internal interface ISweepOnlooker
{
    /// <summary>Sees a piece of the adjoints, with the sweep's projection onto the forward space.</summary>
    void Observe(AdjointPiece piece, SpaceProjection projection);
}
