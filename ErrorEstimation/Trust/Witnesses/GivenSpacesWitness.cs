using Adjoint.Forward.LinearStability;

namespace Adjoint.ErrorEstimation.Trust.Witnesses;

/// <summary>
/// Nothing is known of how fast a user's discretisations converge, so it is measured. If the richer one leaves the
/// share r of the first one's error, and the second refinement is the share a of the first, the richest leaves s = r^a
/// of the richer one's. The gap over E1x is then r (1 - s) / (1 - r), and the estimate misses gap / (1 - s).
/// </summary>
internal sealed class GivenSpacesWitness : IWitness
{
    // Discretisations that do not converge count as if each gained this share. A gap from another cause, beside an E1x
    // that is 0, then still leaves a finite uncertainty.
    private const double LeastGain = 0.01;

    // The ratios of the first levels are only roughly those of the later ones.
    private const double Safety = 2;

    // These find r to the last digits of a double.
    private const int Halvings = 52;

    public Finding Examine(Evidence evidence)
    {
        if (!evidence.HasGivenSpaces)
            return Finding.Nothing;
        if (!evidence.HasFurtherSpace)
            return Finding.Unbounded(Doubt.NoRichestSpace);
        if (evidence.Gap == 0)
            return Finding.Nothing;

        // The gap itself is counted by the witness of the disagreement. This is the rest of the series.
        double ratio = ShareLeft(evidence.Gap / Math.Abs(evidence.Estimate.Parts.Space), evidence.SecondRefinement);
        double rest = evidence.Gap * ratio / (1 - ratio);
        return Finding.Uncertain(Safety * rest, Doubt.SlowSpaces) with { Blame = Safety * (rest + evidence.Gap) };
    }

    /// <summary>The share s, from the gap over E1x and from a.</summary>
    private static double ShareLeft(double gapShare, double refinement)
    {
        double first = Bisection.LastStable(ExplainsLess, stable: 0, unstable: 1 - LeastGain, Halvings);
        return Math.Pow(first, refinement);

        bool ExplainsLess(double share) => share * (1 - Math.Pow(share, refinement)) / (1 - share) <= gapShare;
    }
}
