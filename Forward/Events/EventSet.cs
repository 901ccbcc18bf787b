using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.Forward.Events;

/// <summary>The events of a problem, on one of its systems. It finds their crossings, and makes their jumps.</summary>
internal sealed class EventSet
{
    // No step beside a crossing is shorter than this share of the run, nor than so many times the slack of a stop.
    private const double ShortestShare = 1e-12;
    private const double ShortestSlacks = 4;

    // A crossing is located to this many roundings of its time.
    private const double Roundings = 2;

    private readonly SplitSystem system;
    private readonly IReadOnlyList<StateEvent> events;
    private readonly double[][] times;

    private EventSet(SplitSystem system)
    {
        this.system = system;
        events = system.Problem.Events;
        times = [.. events.Select(stateEvent => stateEvent.TimesIn(system.Problem))];
        Changes = new StateChange[events.Count];
        Triggers = new Trigger?[events.Count];
        for (int index = 0; index < events.Count; index++)
            Bind(index);
        HasCrossings = system.Problem.HasCrossings;
    }

    public StateChange[] Changes { get; }

    /// <summary>The condition of each event that has one.</summary>
    public Trigger?[] Triggers { get; }

    public bool HasCrossings { get; }

    /// <exception cref="ProblemException">An event does not fit the problem.</exception>
    public static EventSet? Of(SplitSystem system) => system.Problem.Events.Count == 0 ? null : new EventSet(system);

    /// <summary>
    /// What happens at the start of a step: its crossings, the events of its time, and then those whose conditions
    /// these have turned true.
    /// </summary>
    /// <exception cref="ComputationException">A new value is not finite.</exception>
    public Jump? Into(in Interval step, double[] state)
    {
        if (!step.FollowsBreak)
            return null;

        List<int> happened = [];
        double[] after = state;
        while (NextEvent(step, state, after, happened) is int next)
        {
            after = Changes[next].Apply(step.First, after);
            if (!system.VectorSpace.IsFinite(after))
                throw new ComputationException(EventMessages.NotFinite(events[next].Name, step.Start));
            happened.Add(next);
        }

        return happened.Count == 0 ? null : new Jump(state, after, [.. happened]);
    }

    /// <summary>The first fraction of a step at which conditions turn true, and their events.</summary>
    /// <param name="step">The step.</param>
    /// <param name="path">Its solution.</param>
    /// <param name="jump">The jump at its start, if there was one.</param>
    /// <param name="stateAfter">Takes only a fraction of the step, and gives the state then.</param>
    public (double Fraction, int[] Events)? FirstCrossing(
        Interval step,
        IPath path,
        Jump? jump,
        Func<double, double[]> stateAfter
    )
    {
        // The scans come first, since a step that is taken again may overwrite the path.
        List<(int Event, double From, double To)> brackets = [];
        for (int index = 0; index < Triggers.Length; index++)
        {
            Jump? fired = step.Triggers?.Contains(index) == true ? jump : null;
            if (Triggers[index]?.FirstCrossing(step, path, fired) is (double from, double to))
                brackets.Add((index, from, to));
        }

        List<(int Event, double Fraction)> crossings = [];
        foreach ((int index, double from, double to) in brackets)
        {
            if (Locate(step, LevelAfter, from, to) is double at)
                crossings.Add((index, at));

            double LevelAfter(double fraction) =>
                Triggers[index]!.Level(step.GaplessTime(fraction), stateAfter(fraction));
        }

        if (crossings.Count == 0)
            return null;
        double shortest = ShortestStep(system.Problem) / step.Size;
        double first = Math.Max(shortest, crossings.Min(crossing => crossing.Fraction));
        first = first > 1 - shortest ? 1 : first;
        return (
            first,
            [.. crossings.Where(crossing => crossing.Fraction <= first + shortest).Select(crossing => crossing.Event)]
        );
    }

    private static double ShortestStep(Problem problem) =>
        Math.Max(ShortestShare * (problem.EndTime - problem.StartTime), ShortestSlacks * problem.TimeSlack);

    /// <summary>
    /// The root by the scheme's own steps, which gives it the scheme's order. Those differ a little from the step's
    /// polynomial, so its bracket may have to widen.
    /// </summary>
    private static double? Locate(in Interval step, Func<double, double> level, double from, double to)
    {
        double resolution = Roundings * Vectors.Epsilon * Math.Max(1, Math.Abs(step.End) / step.Size);
        Probe high = new(to, level(to));
        for (double width = to - from; high.Value <= 0; width *= 2)
        {
            if (high.Place == 1)
                return null;
            from = high.Place;
            double place = Math.Min(1, high.Place + width);
            high = new Probe(place, level(place));
        }

        double shortest = Math.Min(high.Place, Roundings * Roundings * resolution);
        from = Math.Max(from, shortest);
        Probe low = new(from, level(from));
        while (low.Value > 0 && low.Place > shortest)
        {
            high = low;
            low = new Probe(low.Place / 2, level(low.Place / 2));
        }

        return low.Value > 0 ? low.Place : Brackets.FirstPositive(level, low, high, resolution);
    }

    private int? NextEvent(in Interval step, double[] before, double[] now, List<int> happened)
    {
        for (int index = 0; index < events.Count; index++)
        {
            if (!happened.Contains(index) && (step.Triggers?.Contains(index) == true || IsDue(index, step.Start)))
                return index;
        }

        // A condition may read algebraic unknowns, which follow the new values and the data after the break.
        if (HasCrossings && system.Algebraic is { } algebraic)
        {
            now = [.. now];
            algebraic.Settle(step.First, now);
        }

        for (int index = 0; index < events.Count; index++)
        {
            if (Triggers[index] is not { } trigger || happened.Contains(index))
                continue;
            if (trigger.Level(step.Before, before) <= 0 && trigger.Level(step.First, now) > 0)
                return index;
        }

        return null;
    }

    private bool IsDue(int index, double time) => system.Problem.IsAmong(times[index], time);

    private void Bind(int index)
    {
        StateEvent stateEvent = events[index];
        try
        {
            ProblemException.ThrowUnless(stateEvent.Changes.Count > 0, $"{EventMessages.SetsNothing}");
            foreach (KeyedFormula change in stateEvent.Changes)
            {
                if (system.Algebraic?.Determines(change.Unknown) == true)
                    throw new ProblemException(AlgebraicMessages.SetByEvent(change.Unknown));
            }

            Changes[index] = system.Bind(stateEvent.Changes);
            Triggers[index] = stateEvent.Condition is null ? null : new Trigger(stateEvent, system);
        }
        catch (ProblemException fault)
        {
            throw new ProblemException($"Event '{stateEvent.Name}': {fault.Message}");
        }
    }
}
