using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Trust.Reference;

/// <summary>What a second solution says of one quantity.</summary>
/// <param name="Value">Its value of the quantity.</param>
/// <param name="ViscosityError">The error that its own viscosity causes in that value.</param>
/// <param name="LargestDistance">
/// Its largest distance from the forward solution, relative to the size of the unknowns.
/// </param>
/// <param name="HasViscosity">Whether shocks can form, so that it has a part of the forward viscosity.</param>
/// <param name="Layer">A forward step in which it changes far faster than that step can follow.</param>
/// <param name="FailedAt">The time at which it gave up. The rest then means nothing.</param>
internal sealed record SecondOpinion(
    double Value,
    double ViscosityError,
    double LargestDistance,
    bool HasViscosity,
    Interval? Layer,
    double? FailedAt
)
{
    /// <summary>How far its value may be off, if it comes from an extrapolation that says so.</summary>
    public double Uncertainty { get; init; }

    /// <summary>What its space misses of that value, if the space is the adjoint's own.</summary>
    public Remainder SpaceRemainder { get; init; }

    /// <summary>
    /// An event that happens more or less often in it than in the forward run, up to the quantity's time.
    /// </summary>
    public EventCounts? UnmatchedEvent { get; init; }

    /// <summary>Whether the quantity's condition never holds in it, so that its value is only the end time.</summary>
    public bool NeverHolds { get; init; }

    /// <summary>Its best knowledge of the exact value, or null if it gave up.</summary>
    public double? CorrectedValue => FailedAt is null ? Value + ViscosityError : null;
}

/// <summary>How often an event happens in the two solutions.</summary>
internal sealed record EventCounts(string Name, int Computed, int Reference);
