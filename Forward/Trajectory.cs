using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;

namespace Adjoint.Forward;

/// <summary>A computed solution: a continuous piecewise polynomial through the values that the scheme gave at its steps.</summary>
public sealed class Trajectory
{
    private readonly List<TimeStep> steps = [];
    private readonly List<double> times;
    private double[] final;

    private Trajectory(SplitSystem system, Scheme scheme, Interval[] intervals) =>
        (System, Scheme, Intervals, final, times) = (system, scheme, intervals, system.Initial, [system.Problem.StartTime]);

    /// <summary>The scheme that computed it.</summary>
    public Scheme Scheme { get; }

    /// <summary>The start time and the end of each step.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>The state at the end time. For a PDE it holds the unknowns of the first node, then those of the second, and so on.</summary>
    public IReadOnlyList<double> Final => final;

    /// <summary>How many matrices the implicit stages factored.</summary>
    public int Factorizations { get; private set; }

    internal SplitSystem System { get; }

    /// <summary>The planned steps. After a failure, there are more than were taken.</summary>
    internal Interval[] Intervals { get; }

    internal double LargestViscosity { get; private set; }

    internal int StepCount => steps.Count;

    internal TimeStep this[int step] => steps[step];

    /// <summary>Solves a problem without estimating its error.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="steps">The number of steps, or a grid.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="ProblemException">The problem is not valid.</exception>
    /// <exception cref="ComputationException">An implicit solve failed, or the solution overflowed.</exception>
    public static Trajectory Solve(Problem problem, Scheme scheme, TimeGrid steps, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(scheme);
        ArgumentNullException.ThrowIfNull(steps);
        return Solve(problem.Discretize(), scheme, steps, null, _ => cancellation.ThrowIfCancellationRequested());
    }

    /// <summary>The state at any time of the run.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The time lies outside the run.</exception>
    public double[] At(double time)
    {
        if (!(time >= times[0] && time <= times[^1]))
            throw new ArgumentOutOfRangeException(nameof(time), FormattableString.Invariant($"The run covers the times from {times[0]} to {times[^1]}."));
        int found = times.BinarySearch(time);
        TimeStep step = this[Math.Min(found >= 0 ? found : ~found - 1, StepCount - 1)];
        double[] state = new double[final.Length];
        step.Evaluate((time - step.Interval.Start) / step.Interval.Size, state);
        return state;
    }

    /// <summary>The viscosity of each cell in the step that starts after so many, or in the last one; null without viscosity.</summary>
    internal double[]? ViscosityAt(int step) => this[Math.Min(step, StepCount - 1)].Frozen;

    internal static Trajectory Solve(SplitSystem system, Scheme scheme, TimeGrid grid, int? degree, Action<double> report)
    {
        Interval[] intervals = grid.Intervals(system, scheme, report);
        Trajectory trajectory = new(system, scheme, intervals);
        March march = new(system, scheme, degree);
        Checkpoint position = march.Start;
        foreach (Interval interval in intervals)
        {
            report((double)trajectory.StepCount / intervals.Length);
            try
            {
                (TimeStep step, position) = march.Step(position, interval);
                trajectory.steps.Add(step);
                trajectory.times.Add(interval.End);
                trajectory.final = position.State;
                trajectory.LargestViscosity = Math.Max(trajectory.LargestViscosity, Algebra.Vectors.MaxNorm(step.Frozen));
            }
            catch (ComputationException failure)
            {
                string place = FormattableString.Invariant($"At t = {interval.Start:G6}, in step {trajectory.StepCount + 1} of {intervals.Length}");
                throw new ComputationException($"{place}: {failure.Message}") { Partial = trajectory };
            }
        }

        trajectory.Factorizations = march.Stepper.Stages.Factorizations;
        return trajectory;
    }
}
