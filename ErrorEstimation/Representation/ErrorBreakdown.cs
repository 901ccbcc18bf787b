using Adjoint.ErrorEstimation.Quantities;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// What the backward sweep found for one quantity, before any verdict. <c>QoiEstimate</c> shows it to users.
/// </summary>
internal sealed record ErrorBreakdown
{
    // Up to this share of a quantity, noise adds to its estimate. Beyond it, noise also spoils the adjoint.
    private const double SwampingShare = 1e-4;

    public required Qoi Qoi { get; init; }

    /// <summary>The quantity, computed from the forward solution.</summary>
    public required double Value { get; init; }

    /// <summary>Where on the forward solution the quantity is taken.</summary>
    public required Moment Moment { get; init; }

    public required Parts Parts { get; init; }

    public required IReadOnlyList<Parts> ByStep { get; init; }

    public required IReadOnlyList<Parts> ByCell { get; init; }

    public required IReadOnlyDictionary<string, Parts> ByUnknown { get; init; }

    public required IReadOnlyList<TermError> ByTerm { get; init; }

    public required IReadOnlyList<Frame> Frames { get; init; }

    public QoiGradient? Gradient { get; init; }

    /// <summary>What the rounding of the states changes the quantity by.</summary>
    public required double RoundOff { get; init; }

    /// <summary>What the rounding of the summands in the rates may change it by.</summary>
    public required double Cancellation { get; init; }

    /// <summary>What the rounding of the times at which the data are read may change it by.</summary>
    public required double TimeRounding { get; init; }

    /// <summary>What its integral over time may be off by, where that could not follow the integrand.</summary>
    public required double UnresolvedIntegral { get; init; }

    public required Stiffness Stiffness { get; init; }

    /// <summary>The length of an adjoint.</summary>
    public required double Entries { get; init; }

    /// <summary>How much the quantity changes if every entry of the final state changes by its own size.</summary>
    public required double FinalSensitivity { get; init; }

    /// <summary>The same at the step at which it is largest.</summary>
    public required double LargestSensitivity { get; init; }

    public double Error => Parts.Total;

    public double RateRoundOff => Cancellation + TimeRounding;

    public double CorrectedValue => Value + Error;

    /// <summary>The size of the quantity, or of its summands where these cancel.</summary>
    public double Scale => Math.Max(FinalSensitivity, Math.Abs(CorrectedValue));

    /// <summary>The factor by which a small change of the state grows at most on its way into the quantity.</summary>
    public double Growth => LargestSensitivity / Math.Max(FinalSensitivity, Math.Abs(Value));

    /// <summary>Whether the rounding of the states alone outgrows both the estimate and the quantity.</summary>
    public bool IsAmplifiedRoundOff =>
        RoundOff > Math.Abs(Error) && RoundOff > Math.Max(FinalSensitivity, Math.Abs(Value));

    /// <summary>Whether some noise is too large for an estimate to be made beside it.</summary>
    public bool IsSwampedBy(double noise) => noise > SwampingShare * Math.Max(LargestSensitivity, Math.Abs(Value));
}
