using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.ErrorEstimation.Estimating;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Advising;

/// <summary>
/// Tries changes out, within a budget of work. A forward solve is cheap beside an estimate, and the corrected
/// quantities of the first run then show its error. The budget counts operations, not seconds, so advice is the same on
/// every machine.
/// </summary>
internal sealed class Trials
{
    // In forward solves of the first run. After a failure, advice is all that the user gets, and is worth more.
    private const double SolvesForAccuracy = 2.5;
    private const double SolvesAfterFailure = 20;
    private const double SolvesInEstimate = 5;

    // On top, any problem may evaluate this many entries, which takes about a tenth of a second.
    private const double FreeEntries = 4e6;

    // The overhead of a stage is about that of this many entries.
    private const int EntriesOfOverhead = 20;

    private readonly IReadOnlyList<QoiEstimate>? estimates;
    private readonly bool hasCheapCheck;
    private double budget;

    /// <param name="trajectory">The first run.</param>
    /// <param name="estimates">
    /// Its estimates, or null if it failed or was unstable. Each trial then gets an estimate of its own.
    /// </param>
    public Trials(Trajectory trajectory, IReadOnlyList<QoiEstimate>? estimates)
    {
        ProblemSpace space = ProblemSpace.Of(trajectory.System.Problem);
        hasCheapCheck = space.HasCheapCheck;
        this.estimates = estimates?.All(estimate => estimate.BestValue is not null) == true ? estimates : null;

        double stages = trajectory.Intervals.Length * trajectory.Scheme.Cost;
        double entriesInSolve = stages * (trajectory.System.WholeSize + EntriesOfOverhead) * space.WorkPerEntry;
        budget = (estimates is null ? SolvesAfterFailure : SolvesForAccuracy) + (FreeEntries / entriesInSolve);
    }

    public bool CanAfford(Change change) => Price(change) <= budget;

    /// <summary>
    /// The change with its measured errors; as it is if it is too dear to try; null if the changed run fails.
    /// </summary>
    public Change? Try(Change change)
    {
        if (!CanAfford(change))
            return change;
        budget -= Price(change);
        try
        {
            double[] errors = estimates is null ? Estimate(change.Simulation) : Compare(change.Simulation, estimates);
            return Array.TrueForAll(errors, double.IsFinite) ? change with { Errors = errors } : null;
        }
        catch (Exception failure) when (failure is ComputationException or ProblemException)
        {
            return null;
        }
    }

    private static double[] Compare(Simulation simulation, IReadOnlyList<QoiEstimate> estimates) =>
        [
            .. estimates.Zip(simulation.SolveForValues(), (first, value) =>
                Math.Max(Math.Abs(first.BestValue!.Value - value), LeastError(first))
            ),
        ];

    /// <summary>
    /// The least error that a trial can show. Where causes cancel, a trusted uncertainty may exceed the error, and
    /// would hide every gain.
    /// </summary>
    private static double LeastError(QoiEstimate first)
    {
        double uncertainty = first.Trusted ? Math.Min(first.Uncertainty!.Value, first.BestError / 2) : 0;
        return Math.Max(first.RoundOff, uncertainty);
    }

    private double[] Estimate(Simulation simulation)
    {
        // A cheap check is kept, since its finer pieces can meet a failure that the plain estimate steps over.
        Simulation trial = simulation with
        {
            Check = simulation.Check && hasCheapCheck,
            FrameCount = 0,
            Gradient = false,
        };
        Estimation run = new EstimationRun(trial, adviser: null, PhaseReporter.Silent).Execute();
        return
        [
            .. run.Qois.Select(qoi =>
                run.Stability.IsUnstable ? double.NaN : Math.Max(Math.Abs(qoi.Error), qoi.RoundOff)
            ),
        ];
    }

    private double Price(Change change) => change.Cost * (estimates is null ? SolvesInEstimate : 1);
}
