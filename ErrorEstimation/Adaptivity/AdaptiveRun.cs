using System.Diagnostics;
using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.ErrorEstimation.Estimating;
using Adjoint.ErrorEstimation.Results;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.ErrorEstimation.Trust;
using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>
/// Solves and estimates, pass by pass as the <see cref="Planner"/> says, until every quantity is within a tolerance.
/// </summary>
internal sealed class AdaptiveRun(
    Simulation first,
    Tolerance tolerance,
    IAdviser adviser,
    OrderSearch orders,
    PhaseReporter phases
)
{
    private readonly Planner planner = new(tolerance, orders);
    private readonly Stagnation stagnation = new(tolerance);
    private readonly List<Pass> passes = [];
    private Estimation? best;

    /// <exception cref="EstimationException">The tolerance is out of reach.</exception>
    public Estimation Execute()
    {
        tolerance.Verify();

        // A dear check waits for a pass that may be the last, unless refining could be in vain from the start.
        ProblemSpace space = ProblemSpace.Of(first.Problem);
        Simulation simulation = first with { Check = space.HasCheapCheck || space.MayHaveWrongLimit };
        while (passes.Count < tolerance.MaxPasses)
        {
            // Only a checked pass can reach the tolerance, and none follows the last.
            bool isLast = passes.Count == tolerance.MaxPasses - 1;
            Plan plan = RunPass(isLast ? simulation with { Check = true } : simulation);
            if (best is not null && IsReached(best))
                return Finish(best, shortfall: null);
            simulation = plan.Next ?? throw GiveUp(plan.Shortfall!);
        }

        throw GiveUp(Shortfalls.TooManyPasses(tolerance));
    }

    private static double Bound(Estimation run) => run.Qois.Max(qoi => qoi.ErrorBound);

    private static bool IsSwamped(QoiEstimate qoi) => qoi.Verdict.Estimate.IsSwampedBy(qoi.Verdict.Noise.Ceiling);

    private bool IsLostInRoundOff(QoiEstimate qoi)
    {
        Verdict verdict = qoi.Verdict;
        if (verdict.Doubt?.Cause == DoubtCause.Linearization)
            return verdict.Estimate.IsAmplifiedRoundOff && verdict.Estimate.RoundOff > tolerance.Error;

        // On a mesh, more steps leave the rounding of the rates as it is, and more cells raise it.
        return verdict.Doubt?.Cause == DoubtCause.RoundOff
            && qoi.Run.Space.Mesh is not null
            && IsSwamped(qoi)
            && verdict.Noise.Rounding > tolerance.Error;
    }

    private bool IsReached(Estimation run) => run.Simulation.Check && Bound(run) <= tolerance.Error;

    private Plan RunPass(Simulation simulation)
    {
        Stopwatch clock = Stopwatch.StartNew();
        Estimation run;
        try
        {
            run = new EstimationRun(simulation, adviser, phases.Named(Invariant($"pass {passes.Count + 1}"))).Execute();
        }
        catch (EstimationException failure)
        {
            int steps = failure.Completed?.Intervals.Length ?? 0;
            int unknowns = failure.Completed?.System.WholeSize ?? 0;
            Record(simulation, new Pass(steps, unknowns, null, null, clock.Elapsed.TotalSeconds, "failed"));
            stagnation.Restart();
            return planner.AfterFailure(simulation, failure);
        }

        string outcome = Outcome(run);
        double error = run.Qois.Max(qoi => Math.Abs(qoi.Error));
        double? uncertainty = run.Qois.Max(qoi => qoi.Uncertainty);
        Record(
            simulation,
            new Pass(run.Work.Steps, run.Work.Unknowns, error, uncertainty, clock.Elapsed.TotalSeconds, outcome)
        );
        if (best is null || IsReached(run) || Bound(run) <= Bound(best))
            best = run;
        if (IsReached(run))
            return default;

        // Refining by parts that are only noise makes the noise worse, and only the check can tell.
        if (!simulation.Check && run.Qois.Any(IsSwamped))
            return Plan.Run(simulation with { Check = true });
        if (run.Qois.FirstOrDefault(qoi => qoi.Verdict.Doubt?.Cause == DoubtCause.NeverHolds) is { } never)
            return Plan.Stop(never.Doubt!);
        if (run.Qois.FirstOrDefault(IsLostInRoundOff) is { } lost)
            return Plan.Stop(lost.Doubt!);
        return stagnation.After(run) is string reason ? Plan.Stop(reason) : planner.After(run, passes.Count);
    }

    private string Outcome(Estimation run)
    {
        if (IsReached(run))
            return "reached";
        if (run.Stability.IsUnstable)
            return "unstable";
        if (!run.Simulation.Check)
            return "unchecked";
        return run.Qois.All(qoi => qoi.Trusted) ? "trusted" : "not trusted";
    }

    private void Record(Simulation simulation, Pass counts)
    {
        Pass pass = counts with
        {
            Scheme = simulation.Scheme.Name,
            Degree = ProblemSpace.Of(simulation.Problem).Degree,
        };
        passes.Add(pass);
        phases.Report(new RunProgress(Invariant($"Finished pass {passes.Count}"), 1) { Pass = pass });
    }

    private Estimation Finish(Estimation pass, string? shortfall) =>
        new(pass, new Adaptation(tolerance, [.. passes], shortfall) { Suggestion = orders.Suggestion });

    private EstimationException GiveUp(string reason)
    {
        if (best is { Simulation.Check: false })
            best = new EstimationRun(best.Simulation with { Check = true }, adviser, phases).Execute();
        Estimation? result = best is null ? null : Finish(best, reason);
        return new EstimationException($"{Shortfalls.Headline(tolerance)} {reason}", first, result, advise: () => []);
    }
}
