using Adjoint.ErrorEstimation.Trust;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>
/// Decides what follows a pass that missed the tolerance: a check, a repair of the grid, a higher order, a refinement,
/// or the end.
/// </summary>
internal sealed class Planner(Tolerance tolerance, OrderSearch orders)
{
    // An unchecked pass within this share of the tolerance leaves room for its uncertainty, and is repeated with the
    // check.
    private const double PromisingShare = 0.9;

    // Repairs of the grid multiply the steps, so more than these would exceed any limit on the work.
    private const int MostRepairs = 8;

    // The check's own grid is taken only among the first repairs. If it has not helped by then, it will not.
    private const int MostRepairsForLayers = 2;

    // After this many passes no steps are removed, so that the passes cannot cycle.
    private const int CoarseningPasses = 8;

    // A local tolerance at which error control follows a solution without resolving it dearly.
    private const double RecoveryTolerance = 1e-4;

    // After a failure, variable steps are divided by the first factor, and equal ones by the second.
    private const int VariableRecoveryFactor = 3;
    private const int UniformRecoveryFactor = 4;

    // Breaks are added this often at most. The steps between the first may show finer features, but these soon run out.
    private const int MostRoundsOfBreaks = 2;

    private readonly FeaturePlanner features = new(tolerance);
    private int repairs;
    private int roundsOfBreaks;
    private bool hasFinishedPass;
    private bool hasExploded;

    public Plan AfterFailure(Simulation simulation, EstimationException failure) =>
        Recover(simulation, failure.Completed, Shortfalls.NoGrid(failure.Message));

    /// <param name="run">The latest pass.</param>
    /// <param name="passCount">The passes so far.</param>
    public Plan After(Estimation run, int passCount)
    {
        hasFinishedPass = true;
        Simulation simulation = run.Simulation;
        if (run.Qois.FirstOrDefault(IsLimitedByRoundOff) is { } noisy)
            return Plan.Stop(Shortfalls.RoundOff(noisy));
        if (!simulation.Check && IsPromising(run))
            return Plan.Run(simulation with { Check = true });
        if (run.Qois.Any(qoi => qoi.Verdict.Doubt?.Cause == DoubtCause.JumpingQuantity))
            return Plan.Stop(Doubt.JumpingQuantity.Text);
        if (AddBreaks(run) is { } withBreaks)
            return Plan.Run(withBreaks);
        if (run.Stability.IsUnstable && run.Qois.Any(qoi => qoi.IsPoor))
            return WithinLimit(Stabilize(run));
        if (features.After(run) is Plan forFeatures)
            return forFeatures;
        if (ExplodesAgain(run))
            return Plan.Stop(Doubt.ExplodingAdjoint.Text);
        if (run.Qois.FirstOrDefault(qoi => qoi.IsUnbounded) is { } unbounded)
            return Recover(simulation, run.Solution, unbounded.Doubt!);
        if (run.MoreViscosity is { } cure)
            return Plan.Run(simulation with { Problem = run.Space.With(cure.Viscosity) });
        if (ResolveLayers(run) is { } resolved)
            return Plan.Run(resolved);

        Estimation chosen = orders.Choose(run);
        if (chosen != run && IsPromising(chosen))
            return Plan.Run(chosen.Simulation with { Check = true });

        Refiner refiner = new(chosen, tolerance)
        {
            IsLate = passCount > CoarseningPasses,
            WasRepaired = repairs > 0,
            TimeOrder = orders.OrderOf(chosen.Simulation.Scheme),
        };
        return WithinLimit(refiner.Next());
    }

    private bool IsPromising(Estimation run) =>
        run.Qois.All(qoi => Math.Abs(qoi.Error) <= PromisingShare * tolerance.Error);

    private bool IsLimitedByRoundOff(QoiEstimate qoi) => qoi.Trusted && qoi.RoundOff > tolerance.Error && !qoi.IsPoor;

    private Plan WithinLimit(Simulation? next) =>
        next is null ? Plan.Stop(Shortfalls.TooMuchWork(tolerance)) : Plan.Run(next);

    /// <summary>No refinement meets a switch or a narrow pulse as cheaply as steps that land on it.</summary>
    private Simulation? AddBreaks(Estimation run)
    {
        double[] breaks = run.Features.Breaks;
        if (
            breaks.Length == 0
            || breaks.Length > tolerance.MostSteps(run.Work.Unknowns)
            || roundsOfBreaks == MostRoundsOfBreaks
        )
        {
            return null;
        }

        roundsOfBreaks++;
        return run.Simulation with { Problem = run.Simulation.Problem with { Breaks = breaks } };
    }

    private Simulation? Stabilize(Estimation run)
    {
        double longest = run.Stability.LongestStep(run.Simulation.Scheme);
        TimeGrid? steps = StepPlacement.Next(
            run,
            reduction: 1,
            leastParts: 1,
            longest,
            tolerance.MostSteps(run.Work.Unknowns)
        );
        return steps is null ? null : run.Simulation with { Steps = steps };
    }

    /// <summary>One explosion may be the fault of a coarse grid. A second is the equation's.</summary>
    private bool ExplodesAgain(Estimation run)
    {
        double growth = run.Solution.System.Accuracy.IllPosedGrowth;
        bool explodes = run.Qois.Any(qoi => Math.Abs(qoi.Error) > growth * (Math.Abs(qoi.Value) + tolerance.Error));
        bool isAgain = explodes && hasExploded;
        hasExploded |= explodes;
        return isAgain;
    }

    private Simulation? ResolveLayers(Estimation run)
    {
        if (run.LayerTimes is not { } times || !run.Simulation.Scheme.HasVariableSteps)
            return null;
        repairs++;
        bool isAffordable = times.Length <= tolerance.MostSteps(run.Work.Unknowns);
        return repairs <= MostRepairsForLayers && isAffordable
            ? run.Simulation with
            {
                Steps = TimeGrid.FromTimes(times),
            }
            : null;
    }

    /// <summary>
    /// After a failure, local error control finds a grid that works. Schemes with fixed steps take more of them.
    /// </summary>
    private Plan Recover(Simulation simulation, Trajectory? completed, string shortfall)
    {
        repairs++;
        if (completed is null || repairs > MostRepairs)
            return Plan.Stop(shortfall);
        bool isVariable = simulation.Scheme.HasVariableSteps;
        if (isVariable && !hasFinishedPass && !simulation.Steps.IsControlled)
            return Plan.Run(simulation with { Steps = TimeGrid.Controlled(RecoveryTolerance) });

        Interval[] intervals = completed.Intervals;
        if ((double)UniformRecoveryFactor * intervals.Length > tolerance.MostSteps(completed.System.WholeSize))
            return Plan.Stop(shortfall);
        TimeGrid steps = isVariable
            ? TimeGrid
                .FromTimes([intervals[0].Start, .. intervals.Select(interval => interval.End)])
                .Refine(VariableRecoveryFactor)
            : UniformRecoveryFactor * intervals.Length;
        return Plan.Run(simulation with { Steps = steps });
    }
}
