using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.Forward;
using Adjoint.Forward.Marching;
using Adjoint.Forward.Systems;

namespace Adjoint.Cases.Published.Comparison;

/// <summary>Runs the simulations of a case, and puts the name of each before its phases in the progress.</summary>
internal sealed class CaseRunner(IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public QoiEstimate Estimate(string name, Simulation simulation) =>
        new ErrorEstimator().Run(simulation, Named(name), cancellation).Qois[0];

    /// <summary>A table of our own estimates, for runs that no paper prints.</summary>
    public Table Tabulate(string title, IEnumerable<Simulation> simulations) =>
        EstimateTable.Of(title, simulations.Select(simulation => Estimate(simulation.Scheme.Name, simulation)));

    public Estimation Adapt(string name, Simulation simulation, Tolerance tolerance) =>
        new ErrorEstimator().Adapt(simulation, tolerance, Named(name), cancellation);

    public void Report(string name, double fraction)
    {
        progress?.Report(new RunProgress(name, fraction));
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>
    /// The end state after equal steps. No trajectory is kept, so very many steps fit; each one's end is shown to the
    /// watcher.
    /// </summary>
    public double[] Solve(Problem problem, Scheme scheme, int steps, Action<double, double[]>? watch = null)
    {
        SplitSystem system = problem.Discretize();
        March march = new(system, scheme);
        Checkpoint position = march.Start;
        foreach ((int index, Interval interval) in TimeGrid.Uniform(steps).Intervals(problem).Index())
        {
            Report(scheme.Name, (double)index / steps);
            position = march.Step(position, interval).Next;
            watch?.Invoke(interval.End, position.State);
        }

        return position.State;
    }

    /// <summary>The same under error control, with the number of steps.</summary>
    public (double[] End, int Steps) Control(
        Problem problem,
        Scheme scheme,
        double tolerance,
        Action<double, double[]>? watch = null
    )
    {
        double[] end = [];
        double[] times = new StepControl(problem.Discretize(), scheme, tolerance).FindTimes(
            fraction => Report(scheme.Name, fraction),
            (time, state) =>
            {
                end = state;
                watch?.Invoke(time, state);
            }
        );
        return (end, times.Length - 1);
    }

    private NamedProgress? Named(string name) => progress is null ? null : new NamedProgress(name, progress);
}
