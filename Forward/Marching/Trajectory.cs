using Adjoint.Forward.Marching;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward;

/// <summary>
/// A computed solution: a piecewise polynomial through the values that the scheme gave at its steps. It jumps only at
/// events.
/// </summary>
public sealed class Trajectory
{
    // Each checkpoint costs a new Jacobian and its factors, which this many steps can share.
    private const int ShortestSegment = 16;

    // A caller's time may come from a short formula, or from a loop that adds up thousands of increments.
    private const int OperationsInTime = 4;
    private const int SummedTimes = 1000;
    private const double LargestSlackShare = 1e-9;

    private readonly March march;
    private readonly Replay<Checkpoint, TimeStep> steps;
    private readonly List<double> times;
    private readonly List<Occurrence> events = [];
    private double[] final;
    private Stepper? inspector;

    private Trajectory(SplitSystem system, Scheme scheme, Interval[] intervals, Recording recording)
    {
        System = system;
        Scheme = scheme;
        Intervals = intervals;

        // This length makes the checkpoints and one segment take the least memory together.
        SegmentLength = Math.Max(ShortestSegment, (int)Math.Sqrt(intervals.Length * scheme.CheckpointShare));
        march = new March(system, scheme, recording.Degree);
        steps = new Replay<Checkpoint, TimeStep>(SegmentLength, recording.Budget, system.Ranks, Repeat);
        times = [system.Problem.StartTime];
        final = system.Initial;
    }

    /// <summary>The scheme that computed it.</summary>
    public Scheme Scheme { get; }

    /// <summary>The start time and the end of each step.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>
    /// The state at the end time. For a PDE it holds the unknowns of the first node, then those of the second, and so
    /// on.
    /// </summary>
    public IReadOnlyList<double> Final => final;

    /// <summary>The events that have happened, in their order.</summary>
    public IReadOnlyList<Occurrence> Events => events;

    /// <summary>How many matrices the implicit stages factored.</summary>
    public int Factorizations { get; private set; }

    internal SplitSystem System { get; }

    /// <summary>The planned steps. After a failure, there are more than were taken.</summary>
    internal Interval[] Intervals { get; }

    /// <summary>The steps from one checkpoint to the next.</summary>
    internal int SegmentLength { get; }

    internal int RecomputedSteps => steps.Recomputed;

    internal long PeakBytes => steps.Peak;

    internal int StepCount => steps.Count;

    /// <summary>Signs that the problem is not the one that was meant.</summary>
    internal string[] Cautions =>
        field ??= [.. System.Problem.Cautions(), .. System.Problem.CautionsAtEnd(System, final)];

    /// <summary>A step, which is computed again if it was not kept.</summary>
    internal TimeStep this[int step] => steps[step];

    /// <summary>
    /// Solves a problem without estimating its error. It keeps checkpoints only, from which <see cref="At"/> computes
    /// steps again.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="scheme">The scheme.</param>
    /// <param name="steps">The number of steps, or a grid.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="ProblemException">The problem is not valid.</exception>
    /// <exception cref="ComputationException">An implicit solve failed, or the solution overflowed.</exception>
    public static Trajectory Solve(
        Problem problem,
        Scheme scheme,
        TimeGrid steps,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(scheme);
        ArgumentNullException.ThrowIfNull(steps);
        Recording checkpointsOnly = new(Recording.DefaultBudget) { IsOnDemand = true };
        try
        {
            SplitSystem system = problem.Discretize();
            return Solve(
                system,
                scheme,
                steps.Intervals(system, scheme, StopIfCancelled),
                checkpointsOnly,
                StopIfCancelled
            );
        }
        catch (IncompleteRunException failure)
        {
            // Callers get the documented type itself, which does not keep the run's memory alive.
            throw new ComputationException(failure.Message);
        }

        void StopIfCancelled(double progress) => cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>
    /// The state at any time of the run, and at an event the one after it. A time that misses the run by rounding only
    /// means its nearer end.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The time lies outside the run.</exception>
    public double[] At(double time)
    {
        time = Inside(time);
        int found = times.BinarySearch(time);
        int stepsBefore = found >= 0 ? found : ~found - 1;
        TimeStep step = StepAfter(stepsBefore);

        // Equal steps share a size, which may miss the end by round-off.
        Interval interval = step.Interval;
        double fraction = time == interval.End ? 1 : (time - interval.Start) / interval.Size;
        double[] state = new double[final.Length];
        step.Evaluate(fraction, state);
        return state;
    }

    /// <summary>
    /// A copy of the step from <c>Times[index]</c> to the next time, with its stages and its polynomial. The stages of
    /// a Runge-Kutta scheme are computed again, and agree with the run's to the accuracy of its implicit solves.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such step.</exception>
    public ComputedStep Step(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, StepCount);
        TimeStep step = this[index];
        return new ComputedStep(
            step.Interval.Start,
            step.Interval.Size,
            [.. step.Start],
            StagesOf(step),
            [.. step.Slopes.Select(slope => slope.ToArray())]
        );
    }

    /// <summary>A time of the run, or the nearer end for one that misses it by rounding only.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The time lies outside the run.</exception>
    internal double Inside(double time)
    {
        double slack = EndSlack();
        bool isInside = time >= times[0] - slack && time <= times[^1] + slack;
        return isInside
            ? Math.Clamp(time, times[0], times[^1])
            : throw new ArgumentOutOfRangeException(nameof(time), MarchMessages.OutsideRun(times[0], times[^1]));
    }

    /// <summary>The state at a time, and at an event the one before it.</summary>
    internal double[] Before(double time)
    {
        int step = times.BinarySearch(time);
        return step >= 0 && step < StepCount && this[step].Jump is { } jump ? [.. jump.Before] : At(time);
    }

    /// <summary>
    /// The viscosity of each cell in the step that starts after so many, or in the last one; null without viscosity.
    /// </summary>
    internal double[]? ViscosityAt(int step) => StepAfter(step).Frozen;

    /// <summary>Plans the steps and takes them. The share that is done is reported before each.</summary>
    /// <exception cref="IncompleteRunException">A planned step failed.</exception>
    internal static Trajectory Solve(
        SplitSystem system,
        Scheme scheme,
        Interval[] intervals,
        Recording recording,
        Action<double> report
    )
    {
        Trajectory trajectory = new(system, scheme, intervals, recording);
        try
        {
            trajectory.Run(recording, report);
            return trajectory;
        }
        catch (ComputationException failure)
        {
            int step = trajectory.StepCount + 1;
            string message = MarchMessages.StepFailed(trajectory.times[^1], step, intervals.Length, failure.Message);
            throw new IncompleteRunException(message, trajectory);
        }
    }

    private Stage[] StagesOf(TimeStep step)
    {
        lock (steps.Gate)
        {
            // The march's own stepper may be in the middle of a segment that has to repeat bit for bit.
            inspector ??= Scheme.CreateStepper(System, step.Slopes.Length);
            if (step.Frozen is not null)
                inspector.Freeze(step.Frozen);
            return [.. inspector.StagesOf(step).Select(ToStage)];
        }
    }

    private Stage ToStage(Sample sample)
    {
        double[] rate = new double[System.Size];
        if (sample.Rate is null)
            System[sample.Side].Evaluate(sample.Time, sample.State, rate);
        else
            sample.Rate.CopyTo(rate, 0);
        return new Stage(sample.Side, sample.Time, [.. sample.State], rate, sample.Weight);
    }

    /// <summary>How far rounding can carry a time that is meant to be an end of the run.</summary>
    private double EndSlack()
    {
        double roundOff = Vectors.Epsilon * Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));
        double span = times[^1] - times[0];

        // Far from time 0, a long sum's error could pass for a real part of the run. One formula's is always allowed.
        double ofSum = Math.Min(SummedTimes * roundOff, LargestSlackShare * span);
        return Math.Max(ofSum, OperationsInTime * roundOff);
    }

    /// <summary>The step that starts after so many, or the last one.</summary>
    private TimeStep StepAfter(int count) => this[Math.Min(count, StepCount - 1)];

    private void Run(Recording recording, Action<double> report)
    {
        Checkpoint position = march.Start;
        long stepBytes = 0;
        march.Stepper.IsRecording = !recording.IsOnDemand;
        foreach (Interval interval in Intervals)
        {
            report((double)StepCount / Intervals.Length);
            if (steps.IsAtCheckpoint)
                BeginSegment(position, stepBytes, recording);

            (TimeStep step, position) = march.Step(position, interval);
            recording.Observer?.Invoke(this, step);
            stepBytes = step.Bytes;
            steps.Add(step, stepBytes);
            foreach (int index in step.Jump?.Events ?? [])
                events.Add(new Occurrence(System.Problem.Events[index].Name, interval.Start));
            times.Add(interval.End);
            final = position.State;
        }

        Factorizations = march.Stepper.Stages.Factorizations;
        if (steps.HoldsAll)
            march.Stepper.Stages.Factors.Drop();
    }

    private void BeginSegment(in Checkpoint position, long stepBytes, Recording recording)
    {
        // Steps that would be dropped before the end are not kept in the first place.
        int stepsAfterSegment = Intervals.Length - StepCount - SegmentLength;
        bool wouldLast = (double)stepBytes * stepsAfterSegment <= recording.Budget;

        march.Stepper.Forget();
        steps.Begin(position, position.Bytes, keep: wouldLast && !recording.IsOnDemand);
    }

    /// <summary>Takes the steps of a segment again, which gives the same bits as the first time.</summary>
    private IEnumerable<(TimeStep Step, long Bytes)> Repeat(Checkpoint position, int first, int count)
    {
        march.Stepper.Forget();
        march.Stepper.IsRecording = true;
        for (int n = first; n < first + count; n++)
        {
            (TimeStep step, position) = march.Step(position, Intervals[n]);
            yield return (step, step.Bytes);
        }
    }
}
