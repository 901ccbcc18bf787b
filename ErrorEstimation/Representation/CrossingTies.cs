using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Finds the crossings that happen together with something else. The adjoint moves all that happens at one time as a
/// whole, so it gives no derivative by anything that would pull them apart.
/// </summary>
internal sealed class CrossingTies(SplitSystem system, Trajectory trajectory, ParameterSet parameters)
{
    // Crossings move together if their shifts differ by less than this share.
    private const double SameShift = 1e-6;

    private readonly double instant = Instant.Of(system.Problem);
    private readonly double[] eventTimes = [.. trajectory.Events.Select(happened => happened.Time)];
    private readonly Dictionary<Formula, Functional> bound = new(ReferenceEqualityComparer.Instance);

    private IReadOnlyList<StateEvent> Events => system.Problem.Events;

    /// <summary>Examines the crossings that cause a jump.</summary>
    /// <param name="triggers">Their events.</param>
    /// <param name="happened">All events of the jump.</param>
    /// <param name="before">The solution just before it.</param>
    /// <param name="meetsOther">Whether the data jump at that time, or the quantity ends.</param>
    /// <param name="obstacles">Takes what is found.</param>
    public void AtJump(int[] triggers, int[] happened, Approach before, bool meetsOther, Obstacles obstacles)
    {
        bool isHeld =
            meetsOther
            || happened.Any(index => Events[index].Condition is null)
            || EventsAround(before.Time) > happened.Length;
        if (!isHeld && triggers.Length == 1)
            return;

        Shift common = isHeld ? Still() : ShiftOf(triggers[0], before);
        foreach (int trigger in triggers)
            Compare(common, ShiftOf(trigger, before), before.Time, obstacles);
    }

    /// <summary>Looks for crossings that are just due at a timed event, or at the end of a quantity.</summary>
    public void AtFixedTime(Approach end, Obstacles obstacles)
    {
        foreach ((int index, StateEvent stateEvent) in Events.Index())
        {
            if (stateEvent.Condition is not { } condition)
                continue;
            Functional margin = Bind(condition.Margin);
            double rate = system.RateOf(margin, end.Time, end.State, end.Slope);
            if (Math.Abs(margin.Value(end.Time, end.State)) < instant * rate)
                Compare(Still(), ShiftOf(index, end), end.Time, obstacles);
        }
    }

    private static bool Differ(double first, double second) =>
        !(Math.Abs(first - second) <= SameShift * Math.Max(Math.Abs(first), Math.Abs(second)));

    private void Compare(Shift first, Shift second, double time, Obstacles obstacles)
    {
        if (first.ByState.Zip(second.ByState, Differ).Contains(true))
            obstacles.AddToAll(GradientMessages.CrossingCoincides(time));
        foreach ((int index, NamedParameter parameter) in parameters.All.Index())
        {
            if (Differ(first.ByParameter[index], second.ByParameter[index]))
                obstacles.Add(parameter.Name, GradientMessages.Coincides(time));
        }
    }

    private int EventsAround(double time) => EventsUpTo(time + instant) - EventsUpTo(time - instant);

    private int EventsUpTo(double time)
    {
        int found = Array.BinarySearch(eventTimes, time);
        return found >= 0 ? found : ~found;
    }

    private Shift Still() => new(new double[system.Size], new double[parameters.All.Count]);

    private Shift ShiftOf(int trigger, Approach at)
    {
        Formula formula = Events[trigger].Condition!.Margin;
        Functional margin = Bind(formula);
        double rate = system.RateOf(margin, at.Time, at.State, at.Slope);
        Shift shift = Still();
        margin.AddGradient(at.Time, at.State, shift.ByState);
        for (int i = 0; i < system.Size; i++)
            shift.ByState[i] /= -rate;
        foreach ((int index, Formula derivative) in parameters.Derivatives(formula))
            shift.ByParameter[index] = -Bind(derivative).Value(at.Time, at.State) / rate;
        return shift;
    }

    private Functional Bind(Formula formula)
    {
        if (!bound.TryGetValue(formula, out Functional? functional))
            bound[formula] = functional = system.Observe(formula, location: default);
        return functional;
    }

    /// <summary>The solution and its slope as they reach a time.</summary>
    internal readonly record struct Approach(double Time, double[] State, double[] Slope);

    /// <summary>How far a crossing moves for each unit of an entry of the state, and of a parameter.</summary>
    private sealed record Shift(double[] ByState, double[] ByParameter);
}
