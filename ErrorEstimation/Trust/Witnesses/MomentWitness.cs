using Adjoint.ErrorEstimation.Quantities;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.ErrorEstimation.Trust.Witnesses;

/// <summary>
/// The error of an extreme or of a crossing is the error at its computed time, to first order. That fails if a small
/// error can move the time far: to a rival peak, or along a threshold that the solution only grazes.
/// </summary>
internal sealed class MomentWitness : IWitness
{
    // The error at another time may be this many times that at the quantity's own.
    private const double OtherErrorFactor = 2;

    // The reference solution has seen the rival peak too, but no adjoint confirms it there to more than this share.
    private const double RivalShare = 0.2;

    // A crossing is shallow if the linearisation misses this share of the error's causes.
    private const double ShallowShare = 0.4;

    /// <summary>The time of a peak that may be the true extreme in place of the computed one.</summary>
    public static double? RivalOf(ErrorBreakdown estimate) =>
        estimate.Qoi.Search is { Condition: null }
            ? estimate.Moment.RivalWithin((OtherErrorFactor * Math.Abs(estimate.Error)) + estimate.RoundOff)
            : null;

    public Finding Examine(Evidence evidence)
    {
        ErrorBreakdown estimate = evidence.Estimate;
        Moment moment = estimate.Moment;
        if (evidence.Reference.UnmatchedEvent is { } unmatched)
            return Finding.Unbounded(MomentDoubts.UnmatchedEvent(unmatched));
        if (moment.IsNever)
            return Finding.Unbounded(MomentDoubts.Never(moment));
        if (evidence.Reference.NeverHolds)
            return Finding.Unbounded(MomentDoubts.OnlyByError(moment.Time, evidence.Reference.Value));
        if (RivalOf(estimate) is double rival)
            return Finding.Uncertain(RivalShare * Math.Abs(estimate.Error), MomentDoubts.Rival(moment, rival));
        if (evidence.Quantity.Search?.Condition is null)
            return Finding.Nothing;

        double levelError = OtherErrorFactor * Math.Abs(estimate.Error) * moment.Rate;
        if (moment.NearestMiss is Probe miss && -miss.Value <= levelError)
            return Finding.Unbounded(MomentDoubts.Grazing(miss.Place));
        double missed = Math.Abs(estimate.Parts.Linearization) - estimate.RoundOff;
        return missed > ShallowShare * estimate.Parts.Causes
            ? Finding.Unbounded(MomentDoubts.Grazing(moment.Time))
            : Finding.Nothing;
    }
}
