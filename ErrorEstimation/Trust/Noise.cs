using Adjoint.ErrorEstimation.Representation;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>
/// How much of the gap between an estimate and its check is noise, which no finer grid removes. What the arithmetic may
/// leave is only a ceiling: the roundings of a reaction's two directions cancel exactly, for one. So noise counts as
/// far as the gap shows it.
/// </summary>
/// <param name="Ceiling">What the rounding of the rates and the times may leave.</param>
/// <param name="Rounding">What it is seen to leave.</param>
/// <param name="Iteration">What the iterations of the check are seen to leave.</param>
internal readonly record struct Noise(double Ceiling, double Rounding, double Iteration)
{
    // Two noisy numbers may each be off by this many times their gap.
    private const double GapFactor = 2;

    // The roundings of the times cancel only by chance, so this share of their ceiling counts whatever the gap is.
    private const double LeastTimeShare = 1.0 / 16;

    // The iterations of the check stop at a share of its distance from the forward solution, and seldom leave more
    // than this share of a quantity.
    private const double LargestIterationShare = 1e-6;

    // A gap below this share of the error's causes does no harm, wherever it comes from.
    private const double HarmlessShare = 0.2;

    public static Noise Of(Evidence evidence)
    {
        ErrorBreakdown estimate = evidence.Estimate;
        double ceiling = evidence.IsAstray ? 0 : estimate.RateRoundOff;
        double seen = Math.Max(GapFactor * evidence.Gap, evidence.QuantityNoise);
        double rounding = Math.Min(ceiling, Math.Max(seen, LeastTimeShare * estimate.TimeRounding));
        return new Noise(ceiling, rounding, IsFromIteration(evidence, ceiling) ? evidence.Gap : 0);
    }

    /// <summary>Without a check, the roundings of the entries are taken to add like a random walk.</summary>
    public static Noise Unchecked(ErrorBreakdown estimate) =>
        new(estimate.RateRoundOff, estimate.RateRoundOff / Math.Sqrt(estimate.Entries), Iteration: 0);

    private static bool IsFromIteration(Evidence evidence, double ceiling)
    {
        ErrorBreakdown estimate = evidence.Estimate;
        double share = evidence.Accuracy.IterationShare(1) * evidence.Reference.LargestDistance;
        double allowed = Math.Min(share, LargestIterationShare) * estimate.Scale;
        double explained = Math.Max(HarmlessShare * estimate.Parts.Causes, ceiling + estimate.RoundOff);
        return evidence.Gap > explained && evidence.Gap <= allowed;
    }
}
