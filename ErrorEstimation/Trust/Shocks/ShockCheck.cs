using Adjoint.ErrorEstimation.Representation;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.ErrorEstimation.Trust.Reference;
using Adjoint.ErrorEstimation.Trust.Witnesses;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Trust.Shocks;

/// <summary>
/// Judges the estimates of a conservation law by the entropy solution. The reference solution borrows the forward
/// viscosity, so at a shock it can agree with a wrong estimate. It is computed only for an error that is too small for
/// finite volumes to resolve, and counts only where it leaves little uncertainty.
/// </summary>
/// <param name="setup">The systems and the quantities.</param>
/// <param name="law">The problem as a conservation law.</param>
/// <param name="judgeByReference">Gives the verdicts of the reference solution.</param>
/// <param name="phases">Told how far the check has come.</param>
internal sealed class ShockCheck(
    EstimationSetup setup,
    IConservationLaw law,
    Func<Verdict[]> judgeByReference,
    PhaseReporter phases
)
{
    // Up to this share of the error, the reference solution's uncertainty shows that shocks do little to the quantity.
    private const double SharpShare = 0.2;

    // Two meshes confirm the adjoint's estimate if their limit at order 2 lies within the first share of it, and their
    // values differ by no more than the second. The third is the share of their own correction that stays in doubt.
    private const double ConfirmingGap = 0.03;
    private const double MostChange = 2;
    private const double DoubtedCorrection = 0.25;

    // At order 2, the finer of two meshes is off by their difference over this, by Richardson's rule.
    private const double ChangeOverError = 3;

    // Either of two estimates may be the wrong one, so this many times their gap counts.
    private const double GapFactor = 2;

    // Finite volumes whose first halving changes a value by this many times the error need too many more.
    private const double HopelessChange = 10;

    private readonly EntropySolution entropy = new(setup, law);

    /// <summary>A verdict of the reference solution, where there is no entropy solution to hold it against.</summary>
    public static Verdict Unconfirmed(Verdict verdict) =>
        verdict.Doubt is not null || IsSharp(verdict) ? verdict : verdict with { Doubt = Doubt.NoEntropySolution };

    /// <summary>
    /// Judges what a sweep estimates. The first finite volumes need nothing of it, and may run beside it.
    /// </summary>
    public Verdict[] Judge(Func<ErrorBreakdown[]> sweep)
    {
        ErrorBreakdown[] estimates = setup.OverlapsStages ? entropy.RunBeside(sweep, phases) : sweep();
        Verdict[]? byReference = null;
        if (law.IsGentle && entropy.TryRun(meshes: 2, phases.Begin("Checking shocks")))
        {
            Verdict[] confirmed = [.. estimates.Select(TryConfirm).OfType<Verdict>()];
            if (confirmed.Length == estimates.Length)
                return confirmed;
            byReference = estimates.Where(IsBeyondVolumes).Any() ? judgeByReference() : null;
            if (byReference is not null && byReference.All(IsSharp))
                return byReference;
        }

        if (entropy.FindLimits(estimates, phases) is not { } limits)
            return [.. (byReference ?? judgeByReference()).Select(Unconfirmed)];

        Verdict[] byEntropy =
        [
            .. estimates.Select((estimate, q) => Judge(ShockRemainder.AddTo(estimate, limits[q].Limit), q, limits[q])),
        ];
        if (byEntropy.All(verdict => verdict.Doubt?.Cause != DoubtCause.Shocks))
            return byEntropy;

        byReference ??= TryByReference();
        return byReference is null ? byEntropy : [.. byEntropy.Zip(byReference, Better)];
    }

    /// <summary>
    /// A trusted uncertainty that is not small beside the error is noise, if it is far below the quantity too.
    /// </summary>
    private static bool IsSharp(Verdict verdict) =>
        verdict.Doubt is null
        && verdict.Uncertainty
            <= Math.Max(
                SharpShare * Math.Abs(verdict.Estimate.Error),
                Accuracy.OfMesh.QuantityNoise * verdict.Estimate.Scale
            );

    /// <summary>
    /// Where the solution is smooth, the reference solution's high degree resolves an error that finite volumes cannot.
    /// </summary>
    private static Verdict Better(Verdict byEntropy, Verdict byReference)
    {
        double gap = Math.Abs(byEntropy.Estimate.CorrectedValue - byReference.Estimate.CorrectedValue);
        bool agree = gap <= byEntropy.Uncertainty + byReference.Uncertainty;
        return byEntropy.Doubt is not null && IsSharp(byReference) && agree ? byReference : byEntropy;
    }

    private bool IsBeyondVolumes(ErrorBreakdown estimate, int quantity) =>
        entropy.ValuesOf(quantity) is [double coarse, double fine]
        && Math.Abs(fine - coarse) > HopelessChange * Math.Abs(estimate.Error);

    /// <summary>The adjoint and Richardson's rule share no fault, so where they agree, neither needs more.</summary>
    private Verdict? TryConfirm(ErrorBreakdown estimate, int quantity)
    {
        double[] values = entropy.ValuesOf(quantity);
        double change = values[1] - values[0];
        double correction = change / ChangeOverError;
        double gap = Math.Abs(values[1] + correction - estimate.CorrectedValue);
        double error = Math.Abs(estimate.Error);
        if (gap > ConfirmingGap * error || Math.Abs(change) > MostChange * error)
            return null;

        double uncertainty = (GapFactor * gap) + (DoubtedCorrection * Math.Abs(correction));
        return Judge(estimate, quantity, new Extrapolation(values[1] + correction, uncertainty));
    }

    private Verdict Judge(ErrorBreakdown estimate, int quantity, Extrapolation limit)
    {
        SecondOpinion opinion = new(
            limit.Limit,
            ViscosityError: 0,
            LargestDistance: 0,
            HasViscosity: true,
            Layer: null,
            FailedAt: null
        )
        {
            Uncertainty = limit.Uncertainty,
        };
        Evidence evidence = Evidence.Of(setup, quantity, estimate, opinion);
        return Verdict.From(evidence, AllWitnesses.AtShocks) with { SpaceOrder = limit.Order };
    }

    private Verdict[]? TryByReference()
    {
        try
        {
            return judgeByReference();
        }
        catch (ComputationException)
        {
            return null;
        }
    }
}
