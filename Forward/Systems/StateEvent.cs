using Adjoint.Forward.Systems;

namespace Adjoint.Forward;

/// <summary>
/// A sudden change of the unknowns, such as a dose or a bounce. Steps land on it, and the estimate holds its effect.
/// Events at one time happen in the order of <see cref="Problem.Events"/>, each at most once.
/// </summary>
/// <example><c>StateEvent.When(h &lt; 0).Setting("v", -0.9 * v)</c></example>
public sealed record StateEvent
{
    // Each time is a step of the run, and a restart of its scheme.
    private const int MostTimes = 1_000_000;

    private const string DefaultName = "event";

    private StateEvent() { }

    /// <summary>
    /// The name by which reports count it. The default is "event". If several events of a problem keep that, each
    /// gets its place among the events added, as in "event 2".
    /// </summary>
    public string Name { get; init; } = DefaultName;

    /// <summary>What makes it happen, unless the time does.</summary>
    internal Condition? Condition { get; private init; }

    /// <summary>The new value of each unknown that it changes.</summary>
    internal IReadOnlyList<KeyedFormula> Changes =>
        [
            .. NewValues.Select(entry => new KeyedFormula(
                $"events.{Name}.set.{entry.Unknown}",
                entry.Unknown,
                entry.Value
            )),
        ];

    /// <summary>All formulas that it was given.</summary>
    internal IEnumerable<Formula> Formulas =>
        NewValues.Select(entry => entry.Value).Concat(Schedule).Concat(Condition is null ? [] : [Condition.Margin]);

    /// <summary>Its period or its rising times, if they were given as formulas.</summary>
    private Formula[] Schedule { get; init; } = [];

    private IReadOnlyList<(string Unknown, Formula Value)> NewValues { get; init; } = [];

    private double[] Times { get; init; } = [];

    private double? Period { get; init; }

    /// <summary>An event at given times. One at the start happens, and those from the end time on do not.</summary>
    /// <exception cref="ProblemException">A time is not finite, or occurs twice.</exception>
    public static StateEvent At(params IEnumerable<double> times)
    {
        double[] sorted = [.. times.Order()];
        ProblemException.ThrowUnless(
            Array.TrueForAll(sorted, double.IsFinite) && sorted.Distinct().Count() == sorted.Length,
            $"An event's times must be finite numbers, and none may occur twice."
        );
        return new StateEvent { Times = sorted };
    }

    /// <summary>An event at times that may hold a <see cref="Formula.Parameter"/>.</summary>
    /// <exception cref="ProblemException">A time is no finite constant, or occurs twice.</exception>
    public static StateEvent At(Formula time, params IEnumerable<Formula> others) => AtAll([time, .. others]);

    /// <summary>An event whose period may hold a <see cref="Formula.Parameter"/>.</summary>
    /// <exception cref="ProblemException">The period is no positive constant.</exception>
    public static StateEvent Every(Formula period) => Every(NumberOf(period)) with { Schedule = [period] };

    /// <summary>An event that first happens one period after the start, and then again after each.</summary>
    /// <exception cref="ProblemException">The period is not positive.</exception>
    public static StateEvent Every(double period)
    {
        ProblemException.ThrowUnless(
            period > 0 && double.IsFinite(period),
            $"An event's period must be a positive number, not {period}."
        );
        return new StateEvent { Period = period };
    }

    /// <summary>For an ODE, an event that happens each time that a comparison turns from false to true.</summary>
    /// <exception cref="ProblemException">The formula is no comparison.</exception>
    public static StateEvent When(Formula comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return new StateEvent { Condition = Condition.Of(comparison) };
    }

    /// <summary>The same event, which also gives an unknown a new value, from the values just before it.</summary>
    public StateEvent Setting(string unknown, Formula value)
    {
        ArgumentNullException.ThrowIfNull(unknown);
        ArgumentNullException.ThrowIfNull(value);
        return this with { NewValues = [.. NewValues.Where(entry => entry.Unknown != unknown), (unknown, value)] };
    }

    /// <summary>The same events, of which no two share the default name.</summary>
    internal static StateEvent[] Numbered(IEnumerable<StateEvent> events)
    {
        StateEvent[] all = [.. events];
        if (all.Count(one => one.Name == DefaultName) < 2)
            return all;

        HashSet<string> names = [.. all.Select(one => one.Name)];
        for (int index = 0; index < all.Length; index++)
        {
            string name = all[index].Name;
            if (name != DefaultName)
                continue;
            while (!names.Add(name))
                name = FormattableString.Invariant($"{name} {index + 1}");
            all[index] = all[index] with { Name = name };
        }

        return all;
    }

    internal static StateEvent AtAll(Formula[] times) =>
        At(times.Select(NumberOf)) with
        {
            Schedule = [.. times.OrderBy(NumberOf)],
        };

    /// <summary>The formula of one of its times, the end time included, or null if it is not due then.</summary>
    internal Formula? TimeFormula(Problem problem, double time)
    {
        if (Period is double period)
        {
            double count = Math.Round((time - problem.StartTime) / period);
            bool isDue = count > 0 && problem.IsAmong([problem.StartTime + (count * period)], time);
            return isDue ? problem.StartTime + (count * (Schedule.FirstOrDefault() ?? period)) : null;
        }

        if (!problem.IsAmong(Times, time))
            return null;
        int found = Array.BinarySearch(Times, time - problem.TimeSlack);
        return Schedule.ElementAtOrDefault(found >= 0 ? found : ~found) ?? time;
    }

    /// <summary>Its rising times within a problem's span.</summary>
    /// <exception cref="ProblemException">One lies before the start, or there are too many.</exception>
    internal double[] TimesIn(Problem problem)
    {
        double start = problem.StartTime;
        double end = problem.EndTime - problem.TimeSlack;
        if (Period is not double period)
        {
            ProblemException.ThrowUnless(
                Times is not [double first, ..] || first >= start - problem.TimeSlack,
                $"Event '{Name}' has a time before the start at {start}. Remove that time, or start earlier."
            );
            return [.. Times.Where(time => time < end)];
        }

        double count = Math.Ceiling((end - start) / period);
        ProblemException.ThrowUnless(
            count <= MostTimes,
            $"Event '{Name}' would happen over {MostTimes} times. Use a longer period, or a term in the equation."
        );
        return
        [
            .. Enumerable.Range(1, Math.Max(0, (int)count)).Select(n => start + (n * period)).Where(time => time < end),
        ];
    }

    private static double NumberOf(Formula time)
    {
        ArgumentNullException.ThrowIfNull(time);
        ProblemException.ThrowUnless(time.IsConstant, $"An event's time may hold only numbers and parameters.");
        return time.Number;
    }
}
