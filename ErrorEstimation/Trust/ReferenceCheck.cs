using Adjoint.ErrorEstimation.Representation;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.ErrorEstimation.Trust.Reference;
using Adjoint.ErrorEstimation.Trust.Witnesses;
using Adjoint.Forward;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>
/// Lets the witnesses hold each estimate against the reference solution, which is built only if it is needed.
/// </summary>
internal sealed class ReferenceCheck(EstimationSetup setup)
{
    // An uncertainty of this many times the error comes from an adjoint that has exploded.
    private const double ExplodedUncertainty = 100;

    // The space's remainder is weighted with the adjoint about the computed solution. That is not the reference
    // solution's adjoint once the linearisation misses this share of the error.
    private const double LinearShare = 0.2;

    // Above this share of the error, the bound on that remainder is worth a richer solution that narrows it.
    private const double SharpShare = 0.2;

    private readonly Lazy<ReferenceSolution> solution = new(() => new ReferenceSolution(setup));
    private Lazy<INextSpace>? next;
    private int followedSteps;

    /// <summary>Its share of the memory budget.</summary>
    public long Budget => ReferenceSolution.BudgetFor(setup);

    public long PeakBytes => solution.IsValueCreated ? Reference.PeakBytes : 0;

    /// <summary>The lean rung's estimates, if a sweep on the full rung would only repeat them.</summary>
    public ErrorBreakdown[]? LastingEstimates { get; private set; }

    private ReferenceSolution Reference => solution.Value;

    /// <summary>
    /// Crosses the next forward step. Doing so as the step is taken spares a checkpointed run one pass.
    /// </summary>
    public void Follow(Trajectory trajectory, TimeStep step)
    {
        Reference.Follow(trajectory, step);
        followedSteps++;
    }

    /// <summary>Lets another thread build what the lean rung needs only in its sweep.</summary>
    public void PrepareAhead()
    {
        if (setup.IsLean)
            next = Threads.Ahead(sideBySide: true, setup.AdjointSpace.Next!);
    }

    /// <summary>A grid that resolves the layers which the steps jump over, if there are any.</summary>
    public double[]? LayerTimes() => solution.IsValueCreated && Reference.Layer is not null ? Reference.Times() : null;

    /// <summary>
    /// Estimates and judges each quantity's error. In a step across a layer, the forward polynomial can swing to where
    /// the equation is unstable, and the adjoint then explodes. The reference solution stays clear of such states, so a
    /// second adjoint is linearised about it, and the more certain estimates are kept. This is the last word, so the
    /// lean rung is asked for it only if the full one does not fit the memory.
    /// </summary>
    public Verdict[] Judge(Trajectory trajectory, PhaseReporter phases)
    {
        CatchUp(trajectory, phases.Begin("Checking"));
        if (!Reference.IsStored || Reference.FailedAt is not null)
            return Sweep(trajectory, phases, isAboutReference: false);

        Verdict[]? first = TrySweep(trajectory, phases, isAboutReference: false);
        if (first is null)
            return Sweep(trajectory, phases, isAboutReference: true);
        if (!first.Any(HasExploded))
            return first;

        Verdict[]? second = TrySweep(trajectory, phases, isAboutReference: true);
        return second is not null && LogUncertainty(second) < LogUncertainty(first) ? second : first;
    }

    /// <summary>The verdicts of the lean rung, if they leave nothing for the full one to find out.</summary>
    public Verdict[]? TrySettle(Trajectory trajectory, PhaseReporter phases)
    {
        CatchUp(trajectory, phases.Begin("Checking"));
        if (Reference.FailedAt is not null)
            return null;

        try
        {
            Evidence[] evidence = Gather(trajectory, phases, isAboutReference: false);
            Verdict[] verdicts = Array.ConvertAll(evidence, Examine);
            if (evidence.All(IsLinear) && setup.AdjointSpace.Finer is null)
                LastingEstimates = Array.ConvertAll(evidence, one => one.Estimate);
            bool isSettled = verdicts.All(verdict => verdict.Doubt is null) && evidence.All(IsEnough);
            return isSettled ? verdicts : null;
        }
        catch (ComputationException)
        {
            return null;
        }
    }

    /// <summary>The verdicts on estimates that are already there, if none is in doubt.</summary>
    public Verdict[]? TryConfirm(ErrorBreakdown[] estimates, Trajectory trajectory, PhaseReporter phases)
    {
        CatchUp(trajectory, phases.Begin("Checking"));
        Verdict[] verdicts =
        [
            .. estimates.Select(
                (estimate, q) => Examine(Evidence.Of(setup, q, estimate, Reference.OpinionOn(q, viscosityError: 0)))
            ),
        ];
        return verdicts.All(verdict => verdict.Doubt is null) ? verdicts : null;
    }

    private static bool IsLinear(Evidence evidence) =>
        Math.Abs(evidence.Estimate.Parts.Linearization)
        <= Math.Max(LinearShare * Math.Abs(evidence.Estimate.Error), evidence.QuantityNoise);

    private static Verdict Examine(Evidence evidence) => Verdict.From(evidence, AllWitnesses.InOrder);

    /// <summary>A wide bound on the space's remainder is still a bound, but only about the right solution.</summary>
    private static Verdict ExamineWithoutFullRung(Evidence evidence)
    {
        Verdict verdict = Examine(evidence);
        return verdict.Doubt is null && !IsLinear(evidence) ? verdict with { Doubt = Doubt.NoRoomForCheck } : verdict;
    }

    private static bool HasExploded(Verdict verdict) =>
        verdict is { Doubt: not null, Uncertainty: < double.PositiveInfinity }
        && verdict.Uncertainty > ExplodedUncertainty * verdict.BestError;

    /// <summary>Logarithms let quantities of all sizes count alike.</summary>
    private static double LogUncertainty(Verdict[] verdicts) =>
        verdicts.Sum(verdict => Math.Log(verdict.Uncertainty!.Value + double.Epsilon));

    private bool IsEnough(Evidence evidence)
    {
        Remainder inSpace = evidence.Reference.SpaceRemainder;
        return IsLinear(evidence)
            && inSpace.Bound <= Math.Max(SharpShare * Math.Abs(evidence.Estimate.Error), evidence.QuantityNoise)
            && !Ladder.NeedsFinerAdjoint(setup, evidence.Estimate, inSpace);
    }

    private void CatchUp(Trajectory trajectory, Action<double> report)
    {
        while (followedSteps < trajectory.StepCount)
        {
            report((double)followedSteps / trajectory.StepCount);
            Follow(trajectory, trajectory[followedSteps]);
        }
    }

    private Verdict[]? TrySweep(Trajectory trajectory, PhaseReporter phases, bool isAboutReference)
    {
        try
        {
            return Sweep(trajectory, phases, isAboutReference);
        }
        catch (ComputationException)
        {
            return null;
        }
    }

    private Verdict[] Sweep(Trajectory trajectory, PhaseReporter phases, bool isAboutReference) =>
        Array.ConvertAll<Evidence, Verdict>(
            Gather(trajectory, phases, isAboutReference),
            setup.IsLean ? ExamineWithoutFullRung : Examine
        );

    private Evidence[] Gather(Trajectory trajectory, PhaseReporter phases, bool isAboutReference)
    {
        bool isComplete = Reference.FailedAt is null;
        LinearizationRemainder? remainder = isComplete ? new(setup, trajectory, Reference, isAboutReference) : null;
        SpaceRemainder? inSpace =
            isComplete && setup.IsLean ? new(setup, Reference, next?.Value ?? setup.AdjointSpace.Next!()) : null;
        Action<double> report = phases.Begin(isAboutReference ? "Estimating again" : "Estimating");
        return [.. BackwardSweep.Run(setup, trajectory, report, remainder, inSpace).Select(EvidenceOn)];

        Evidence EvidenceOn(ErrorBreakdown estimate, int q)
        {
            SecondOpinion opinion = Reference.OpinionOn(q, remainder?.ViscosityErrors[q] ?? 0) with
            {
                SpaceRemainder = inSpace?.Of(q, estimate) ?? default,
            };
            return Evidence.Of(setup, q, estimate, opinion);
        }
    }
}
