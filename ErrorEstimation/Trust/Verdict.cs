using Adjoint.ErrorEstimation.Representation;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>Whether an estimate can be trusted.</summary>
/// <param name="Estimate">The estimate.</param>
/// <param name="Uncertainty">How far the true error may lie from it, or null if it was not checked.</param>
/// <param name="Doubt">Why it is not trusted, or null if it is.</param>
/// <param name="BestValue">
/// The best knowledge of the exact value: the corrected one, or the check's if that is in doubt. Null if the check
/// failed.
/// </param>
/// <param name="Noise">What no finer grid removes from it.</param>
internal sealed record Verdict(
    ErrorBreakdown Estimate,
    double? Uncertainty,
    Doubt? Doubt,
    double? BestValue,
    Noise Noise
)
{
    // An estimate with an uncertainty of half its size still has the right sign and order of magnitude.
    private const double TrustedShare = 0.5;

    // An error that is small because its causes cancel is still known well if the uncertainty is small beside this
    // share of them. That holds only while the linearisation's remainder is below the second share.
    private const double ShareOfCauses = 0.2;
    private const double LinearShareOfCauses = 0.1;

    // An uncertainty within this many times the noise is as small as any can be.
    private const double NoiseFactor = 10;

    /// <summary>The order in the cell size at which the check saw the quantity converge, if it measured one.</summary>
    public double? SpaceOrder { get; init; }

    /// <summary>The size of the error by the best knowledge.</summary>
    public double BestError => Math.Abs(BestValue - Estimate.Value ?? Estimate.Error);

    public static Verdict Unchecked(ErrorBreakdown estimate) =>
        new(
            estimate,
            null,
            estimate.Moment.IsNever ? MomentDoubts.Never(estimate.Moment) : Doubt.Unchecked,
            estimate.CorrectedValue,
            Noise.Unchecked(estimate)
        );

    /// <summary>
    /// Adds up what witnesses find. If they are too much, it names the most blamed cause, or the first among equals.
    /// </summary>
    public static Verdict From(Evidence evidence, IEnumerable<IWitness> witnesses)
    {
        Finding[] findings = [.. witnesses.Select(witness => witness.Examine(evidence))];
        ErrorBreakdown estimate = evidence.Estimate;
        double sum = findings.Sum(finding => finding.Uncertainty);
        double uncertainty = double.IsNaN(sum) ? double.PositiveInfinity : sum;
        Noise noise = Noise.Of(evidence);
        return uncertainty <= Math.Max(UncertaintyBesideError(estimate), UncertaintyOfNoise(evidence, noise))
            ? new Verdict(estimate, uncertainty, null, estimate.CorrectedValue, noise)
            : new Verdict(estimate, uncertainty, MostBlamed(findings), evidence.Reference.CorrectedValue, noise);
    }

    /// <summary>The same estimate, which a doubt from outside the check leaves without any bound.</summary>
    public Verdict Unbounded(Doubt doubt) => this with { Doubt = doubt, Uncertainty = double.PositiveInfinity };

    private static double UncertaintyBesideError(ErrorBreakdown estimate)
    {
        double causes = estimate.Parts.Causes;
        bool isLinear = Math.Abs(estimate.Parts.Linearization) < LinearShareOfCauses * causes;
        double size = Math.Max(Math.Abs(estimate.Error), isLinear ? ShareOfCauses * causes : 0);
        return TrustedShare * size;
    }

    private static double UncertaintyOfNoise(Evidence evidence, Noise noise)
    {
        ErrorBreakdown estimate = evidence.Estimate;
        double rounding = estimate.IsSwampedBy(noise.Ceiling) ? 0 : noise.Rounding;
        double ofStates = evidence.IsAstray ? 0 : estimate.RoundOff;
        double measured = ofStates + rounding + noise.Iteration;
        return Math.Max(NoiseFactor * measured, evidence.QuantityNoise);
    }

    private static Doubt MostBlamed(IEnumerable<Finding> findings) =>
        findings
            .Where(finding => finding.Doubt is not null)
            .GroupBy(finding => finding.Doubt!)
            .MaxBy(sameDoubt => sameDoubt.Sum(finding => finding.Blame))!
            .Key;
}
