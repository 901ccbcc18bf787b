using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.GeneralLinear;

/// <summary>
/// Steps of a <see cref="GeneralLinearScheme"/>. A step computes a new <see cref="StageVector"/> from the old one, and
/// lays a polynomial through some stages of both. While there is no old one to use, the <see cref="Starter"/> steps.
/// </summary>
internal sealed class GeneralLinearStepper : Stepper
{
    // After a larger jump up in the step size, the old stages are too close together to extrapolate from. After one
    // down, their errors would outweigh the step's own.
    private const double LargestJump = 4;

    // Half of a halved step is a jump of just that size, and round-off must not decide on it.
    private const double JumpSlack = 1e-6;

    private readonly GeneralLinearScheme scheme;
    private readonly int degree;
    private readonly Starter starter;

    private readonly StageShare share;

    // One for all stages of the share, or on threads one for each. The first works on the stepper's own system.
    private readonly StageWorker[] workers;
    private readonly double[] work;
    private StepPlan? latestPlan;

    public GeneralLinearStepper(SplitSystem system, GeneralLinearScheme scheme, int degree)
        : base(system)
    {
        this.scheme = scheme;
        this.degree = degree;
        starter = new Starter(system, scheme, degree);
        work = new double[system.Size];
        share = new StageShare(scheme.StageRanks, scheme.Limit.Stages, system.Size);

        // On threads each stage has a system and a solver of its own, so the result is the same for any number of
        // threads.
        bool usesThreads = scheme.UsesThreads && scheme.Limit.IsParallel && !system.Ranks.AreSpread;
        workers = new StageWorker[usesThreads ? Math.Max(1, share.Count) : 1];
        workers[0] = new StageWorker(system, Stages, scheme.Order);
        for (int i = 1; i < workers.Length; i++)
        {
            SplitSystem copy = system.Problem.Discretize();
            workers[i] = new StageWorker(copy, new StageSolver(copy), scheme.Order);
        }
    }

    public override void Forget()
    {
        starter.Forget();
        foreach (StageWorker worker in workers)
            worker.Solver.Forget();
    }

    public override void Freeze(double[] coefficients)
    {
        foreach (StageWorker worker in workers)
            worker.System.Stabilization!.Freeze(coefficients);
    }

    public override (TimeStep Step, History? History) Advance(in Interval interval, double[] state, History? history)
    {
        // Stages from before a break know nothing of the data after it.
        if (interval.FollowsBreak)
            history = null;
        if (history is null && scheme.Limit.IsOneStep)
            history = workers[0].FromOneValue(interval, state);

        if (history is StageVector old && CanContinue(old, interval))
            return Continue(old, interval, state);
        return starter.Advance(interval, state, history as UnfinishedStart);
    }

    private bool CanContinue(StageVector old, in Interval interval)
    {
        bool jumps = Math.Max(interval.Size / old.Size, old.Size / interval.Size) > LargestJump + JumpSlack;
        bool fits = scheme.HasVariableSteps || interval.HasSizeOf(old.Size);
        return fits && !jumps && !starter.Overshoots(interval);
    }

    private (TimeStep Step, History History) Continue(StageVector old, in Interval interval, double[] state)
    {
        StepPlan plan = PlanFor(interval.Size, old.Size);
        Recurrence recurrence = plan.Recurrence;
        StageVector fresh = StageVector.Empty(interval.Size, recurrence.Stages, new double[state.Length]);
        CopyStages(recurrence.Copies, old, fresh);
        SolveStages(recurrence, interval, state, old, fresh);

        double[] endShare = new double[state.Length];
        workers[0].Output(recurrence.Output, fresh, fresh.Change, endShare);
        double[][] offsets = plan.Select(fresh.Change, fresh.Offsets, old.Offsets);
        double[][] explicitShares = plan.Select(endShare, fresh.ExplicitShares, old.ExplicitShares);
        TimeStep step = plan.Interpolant.Build(System, interval, state, offsets, explicitShares);

        MeasureFromEnd(fresh, step, endShare);
        if (recurrence.Embedded is not null)
            fresh = fresh with { LocalError = EmbeddedDifference(recurrence.Embedded, old) * interval.Size };
        return (step, fresh);
    }

    private StepPlan PlanFor(double size, double oldSize)
    {
        double ratio = scheme.HasVariableSteps ? size / oldSize : 1;
        if (latestPlan is null || latestPlan.Ratio != ratio || latestPlan.Size != size)
            latestPlan = new StepPlan(scheme.For(ratio, size), ratio, size, degree);
        return latestPlan;
    }

    /// <summary>
    /// Moves the levels of a multistep method down by one. Offsets will be changed, but rates can be shared.
    /// </summary>
    private static void CopyStages(int copies, StageVector old, StageVector fresh)
    {
        for (int i = 0; i < copies; i++)
        {
            fresh.Offsets[i] = [.. old.Offsets[i + 1]];
            fresh.ExplicitShares[i] = [.. old.ExplicitShares[i + 1]];
            fresh.ExplicitRates[i] = old.ExplicitRates[i + 1];
            fresh.ImplicitRates[i] = old.ImplicitRates[i + 1];
        }
    }

    private void SolveStages(
        Recurrence recurrence,
        Interval interval,
        double[] state,
        StageVector old,
        StageVector fresh
    )
    {
        if (scheme.StageRanks.AreSpread)
            share.SolveAndGather(SolveShare, fresh);
        else
            SolveShare();

        void SolveShare()
        {
            if (workers.Length > 1)
            {
                Threads.For(workers.Length, sideBySide: true, SolveOnOwnWorker);
                return;
            }

            for (int i = Math.Max(recurrence.Copies, share.First); i < share.First + share.Count; i++)
                workers[0].Solve(recurrence, i, interval, state, old, fresh);
        }

        void SolveOnOwnWorker(int i) => workers[i].Solve(recurrence, share.First + i, interval, state, old, fresh);
    }

    /// <summary>Turns offsets from the step's start into offsets from its end, as that was rounded.</summary>
    private void MeasureFromEnd(StageVector stages, TimeStep step, double[] endShare)
    {
        double[] roundedChange = work;
        step.Evaluate(1, roundedChange);
        Vectors.AddScaled(roundedChange, -1, step.Start);
        for (int i = 0; i < stages.Offsets.Length; i++)
        {
            Vectors.AddScaled(stages.Offsets[i], -1, roundedChange);
            Vectors.AddScaled(stages.ExplicitShares[i], -1, endShare);
        }
    }

    /// <summary>The largest difference of a stage from that of the embedded method, over the step size.</summary>
    private double EmbeddedDifference(double[][] embedded, StageVector old)
    {
        return embedded.Max(DifferenceOfStage);

        double DifferenceOfStage(double[] weights)
        {
            Vectors.Combine(work, weights, old.ExplicitRates);
            Vectors.Combine(work, work, weights, old.ImplicitRates);
            System.SolveMass(work);
            return System.VectorSpace.MaxNorm(work);
        }
    }
}
