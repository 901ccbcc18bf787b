using Adjoint.Backward;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Applications.Studies;

/// <summary>Runs a model with ever more steps, and holds each estimate against a much finer run.</summary>
internal sealed class TimeStudy(IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    // The check of a large size is dear to repeat from checkpoints, so its solutions may take a third of the memory.
    private static readonly long MemoryBudget = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3;

    /// <summary>How finely the adjoints are solved.</summary>
    public AdjointResolution Resolution { get; init; } = AdjointResolution.Automatic;

    /// <summary>The quantity from a run without an estimate.</summary>
    public double Reference(Problem problem, Qoi qoi, Scheme scheme, int steps)
    {
        progress?.Report(new RunProgress("Solving the reference", 0));
        return qoi.ValueOn(Trajectory.Solve(problem, scheme, steps, cancellation));
    }

    /// <summary>One row for each run. The quantity carries the reference as its exact value.</summary>
    public Table Run(string title, Problem problem, Qoi qoi, IEnumerable<(Scheme Scheme, int Steps)> runs) =>
        Run(title, runs.Select(run => new Simulation(problem, [qoi], run.Scheme, run.Steps)));

    /// <summary>The same for runs that differ in more, such as their split.</summary>
    public Table Run(string title, IEnumerable<Simulation> runs) => EstimateTable.Of(title, runs.Select(Estimate));

    private QoiEstimate Estimate(Simulation simulation)
    {
        simulation = simulation with { Resolution = Resolution, MemoryBudgetBytes = MemoryBudget };
        return new ErrorEstimator().Run(simulation, progress, cancellation).Qois[0];
    }
}
