using Adjoint.Forward.Events;
using Adjoint.Forward.Features;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Marching;

/// <summary>Ends each step of a run at the first crossing in it.</summary>
internal sealed class CrossingMarch(SplitSystem system, March march)
{
    // An event that returns within this share of the run would do so without end, as a ball's last bounces do.
    private const double ChatterShare = 1e-9;

    // Each crossing is a step, and a restart of the scheme.
    private const int MostCrossings = 1_000_000;

    private readonly double[] latestTimes = [.. system.Problem.Events.Select(_ => double.NegativeInfinity)];
    private int crossings;

    /// <summary>The steps of a grid, cut at the crossings. Finding those takes a run of its own.</summary>
    /// <exception cref="ComputationException">A step failed, or an event chatters.</exception>
    public static Interval[] Cut(Interval[] grid, SplitSystem system, Scheme scheme, Action<double> report)
    {
        March march = new(system, scheme);
        CrossingMarch crossing = new(system, march);
        Checkpoint position = march.Start;
        List<Interval> steps = [];
        int[]? triggers = null;
        foreach ((int index, Interval planned) in grid.Index())
        {
            Interval rest = planned;
            try
            {
                for (double taken = 0; taken < 1; )
                {
                    report((double)index / grid.Length);
                    rest = rest.After(triggers);
                    (TimeStep step, Checkpoint next) = march.Step(position, rest);
                    (taken, position, triggers) = crossing.Shorten(position, step, next);
                    steps.Add(rest.Until(taken));
                    rest = taken < 1 ? rest.Part(taken, 1) : rest;
                }
            }
            catch (ComputationException failure) when (failure is not ChatterException)
            {
                // A recorded run meets the same failure, and leaves the steps from which its cause is found.
                Interval[] known = [.. steps, rest, .. grid.Skip(index + 1)];
                Trajectory.Solve(system, scheme, known, new Recording(Recording.DefaultBudget), report);
                throw;
            }
        }

        return [.. steps];
    }

    /// <summary>Ends a step that has been taken at its first crossing, if it has one.</summary>
    /// <param name="from">Its start.</param>
    /// <param name="step">The whole step.</param>
    /// <param name="next">Its end.</param>
    /// <returns>The fraction of the step that is kept, the end of that, and the events that are then due.</returns>
    public (double Taken, Checkpoint Next, int[]? Triggers) Shorten(Checkpoint from, TimeStep step, Checkpoint next)
    {
        Interval interval = step.Interval;
        IPath path = new StepPath(step, new StepPart(0, 1));
        if (march.Events!.FirstCrossing(interval, path, step.Jump, StateAfter) is not (double at, int[] events))
            return (1, next, null);

        foreach (int index in events)
            Count(index, interval.Time(at));
        return (at, EndOf(at), events);

        Checkpoint EndOf(double fraction) => fraction == 1 ? next : march.Step(from, interval.Until(fraction)).Next;

        double[] StateAfter(double fraction) => EndOf(fraction).State;
    }

    private void Count(int index, double time)
    {
        Problem problem = system.Problem;
        crossings++;
        if (
            time - latestTimes[index] < ChatterShare * (problem.EndTime - problem.StartTime)
            || crossings > MostCrossings
        )
        {
            throw new ChatterException(problem.Events[index].Name, time);
        }

        latestTimes[index] = time;
    }
}
