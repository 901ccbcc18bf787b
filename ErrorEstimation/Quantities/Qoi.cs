using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation;

/// <summary>A number computed from the time and the state of an ODE.</summary>
/// <param name="time">The time.</param>
/// <param name="state">The state.</param>
public delegate double StateFunction(double time, ReadOnlySpan<double> state);

/// <summary>
/// A quantity of interest: a function of the final state, an integral over time, or their sum; an extreme over time; or
/// the time at which a condition first holds. The adjoint's data are derived from it.
/// For a PDE, a formula is integrated over the domain, a <see cref="Region"/> or a <see cref="Boundary"/>, or taken at
/// the point <see cref="At"/>.
/// </summary>
public sealed record Qoi
{
    /// <summary>The key of an integral over time in a problem file.</summary>
    internal const string IntegralKey = "integral";

    private Qoi(Observable? final, Observable? integrand)
    {
        FinalPart = final;
        Integrand = integrand;
    }

    /// <summary>The name in reports. The default is "q".</summary>
    public string Name { get; init; } = "q";

    /// <summary>
    /// The exact or a reference value, if known. It gives the true error and the effectivity, and nothing else depends
    /// on it.
    /// </summary>
    public double? Exact { get; init; }

    /// <summary>For a PDE, the point at which the formulas are taken.</summary>
    public IReadOnlyList<double>? At
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    /// <summary>For a PDE, the named region of the mesh over which the formulas are integrated.</summary>
    public string? Region { get; init; }

    /// <summary>
    /// For a PDE, the named part of the boundary, or the inner curve, over which the formulas are integrated. They may
    /// use the outward normal. A <see cref="Region"/> beside it chooses the side of an inner curve.
    /// </summary>
    public string? Boundary { get; init; }

    /// <summary>
    /// Where the quantity ends, if before the run does: the final part is taken there, and an integral or a search goes
    /// up to there. Steps land on it, and it sees the state before an event of that time.
    /// </summary>
    public double? Time { get; init; }

    /// <summary>What its time is sought for, if that is not given.</summary>
    internal Search? Search { get; private init; }

    /// <summary>The formula that is integrated or searched over time, if there is one.</summary>
    internal IEnumerable<KeyedFormula> FormulasOverTime =>
        OverTime is { } formula
            ? [new KeyedFormula(PathOf(Search is null ? IntegralKey : FinalKey), Unknown: "", formula)]
            : [];

    /// <summary>The key of its final part in a problem file.</summary>
    internal string FinalKey =>
        Search switch
        {
            null => "final",
            { Condition: not null } => "when",
            { Sign: > 0 } => "max",
            _ => "min",
        };

    /// <summary>The quantity of formulas from which its C# functions were made, if there is one.</summary>
    internal Qoi? Written { get; init; }

    /// <summary>The formula of its final part, if it has one.</summary>
    internal Formula? FinalFormula => FinalPart?.Formula;

    /// <summary>The formula that it integrates over time, if it has one.</summary>
    internal Formula? IntegrandFormula => Integrand?.Formula;

    internal IEnumerable<Formula> Formulas => new[] { FinalFormula, IntegrandFormula }.OfType<Formula>();

    /// <summary>Whether it may call a C# function of the user's.</summary>
    internal bool CallsCode => FinalPart is { CallsCode: true } || Integrand is { CallsCode: true };

    private Location Location => new(At, Region, Boundary);

    private Formula? OverTime => Search is null ? Integrand?.Formula : FinalPart!.Formula;

    private Observable? FinalPart { get; init; }

    private Observable? Integrand { get; init; }

    /// <summary>A weighted sum of an ODE's final state.</summary>
    public static Qoi Final(IReadOnlyList<double> weights) => new(Observable.Of(weights), null);

    /// <summary>A formula of the unknowns at the end time.</summary>
    public static Qoi Final(Formula formula) => new(Observable.Of(formula), null);

    /// <summary>A function of an ODE's final state.</summary>
    /// <param name="function">The function.</param>
    /// <param name="gradient">
    /// Its gradient, which saves two calls for each unknown. It is checked against differences.
    /// </param>
    public static Qoi Final(StateFunction function, RateFunction? gradient = null) =>
        new(Observable.Of(function, gradient), null);

    /// <summary>The integral over time of a weighted sum of an ODE's state.</summary>
    public static Qoi Integral(IReadOnlyList<double> weights) => new(null, Observable.Of(weights));

    /// <summary>The integral over time of a formula of the unknowns.</summary>
    public static Qoi Integral(Formula formula) => new(null, Observable.Of(formula));

    /// <summary>The integral over time of a function of an ODE's state.</summary>
    /// <param name="function">The function.</param>
    /// <param name="gradient">
    /// Its gradient, which saves two calls for each unknown. It is checked against differences.
    /// </param>
    public static Qoi Integral(StateFunction function, RateFunction? gradient = null) =>
        new(null, Observable.Of(function, gradient));

    /// <summary>The largest value that a formula of the unknowns takes over time.</summary>
    public static Qoi Max(Formula formula) => Final(formula) with { Search = new Search(Sign: 1) };

    /// <summary>The largest value that a function of an ODE's state takes over time.</summary>
    /// <param name="function">The function.</param>
    /// <param name="gradient">Its gradient, or null to take differences.</param>
    public static Qoi Max(StateFunction function, RateFunction? gradient = null) =>
        Final(function, gradient) with
        {
            Search = new Search(Sign: 1),
        };

    /// <summary>The least value that a formula of the unknowns takes over time.</summary>
    public static Qoi Min(Formula formula) => Final(formula) with { Search = new Search(Sign: -1) };

    /// <summary>The least value that a function of an ODE's state takes over time.</summary>
    /// <param name="function">The function.</param>
    /// <param name="gradient">Its gradient, or null to take differences.</param>
    public static Qoi Min(StateFunction function, RateFunction? gradient = null) =>
        Final(function, gradient) with
        {
            Search = new Search(Sign: -1),
        };

    /// <summary>
    /// The first time at which a comparison holds. For a PDE without a point, it compares the integrals of its two
    /// sides. If it never holds, the value is the end time, and the estimate is not trusted and says so.
    /// </summary>
    /// <exception cref="ProblemException">The formula is no comparison.</exception>
    public static Qoi When(Formula comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        Condition condition = Condition.Of(comparison);
        return Final(condition.Margin) with { Search = new Search(Sign: 1, condition) };
    }

    /// <summary>
    /// The sum of a final part and an integral, with the name of the first. It has an exact value if both have one.
    /// </summary>
    /// <exception cref="ProblemException">
    /// Both have a final part, or both an integral, or their places or times differ.
    /// </exception>
    public static Qoi operator +(Qoi first, Qoi second)
    {
        bool hasTwoFinalParts = first.FinalPart is not null && second.FinalPart is not null;
        bool hasTwoIntegrals = first.Integrand is not null && second.Integrand is not null;
        bool endAlike = first.Search is null && second.Search is null && first.Time == second.Time;
        if (hasTwoFinalParts || hasTwoIntegrals || !endAlike || !first.Location.IsSameAs(second.Location))
        {
            throw new ProblemException(
                "Only a final part and an integral at the same place and time can be added. "
                    + "Put the sum into one formula or function, or use two quantities."
            );
        }

        return first with
        {
            FinalPart = first.FinalPart ?? second.FinalPart,
            Integrand = first.Integrand ?? second.Integrand,
            Exact = first.Exact + second.Exact,
        };
    }

    /// <summary>
    /// The quantity's value on a solution, without an estimate. Only an estimate tells whether the quadrature could
    /// follow an integrand that switches hundreds of times in a step.
    /// </summary>
    /// <exception cref="ProblemException">The quantity does not fit the problem.</exception>
    public double ValueOn(Trajectory trajectory)
    {
        ArgumentNullException.ThrowIfNull(trajectory);
        AdjointData data = On(trajectory.System);

        if (data is { Integrand: null, EndsWithRun: true })
            return data.Final!.Value(trajectory.Times[^1], [.. trajectory.Final]);

        TimeFeatures features = new(trajectory.System, FormulasOverTime, trajectory.Intervals);
        return QuantityMeter.Along(trajectory, data, features).Value;
    }

    internal AdjointData On(SplitSystem system)
    {
        try
        {
            ProblemException.ThrowUnless(
                double.IsFinite(Exact ?? 0),
                $"Its exact value is not a finite number. Correct it, or leave it out."
            );
            ProblemException.ThrowUnless(
                Search?.Condition is not { IsSingle: false } || system.HasPlainStates || At is not null,
                $"Integrals over a mesh can meet only one comparison. Give a point, or use two quantities."
            );
            return new AdjointData(FinalPart?.Bind(system, Location), Integrand?.Bind(system, Location))
            {
                Enclosure = EnclosureOn(system),
                Time = TimeIn(system.Problem),
                Search = Search,
            };
        }
        catch (ProblemException fault)
        {
            throw new ProblemException($"Quantity '{Name}': {fault.Message}");
        }
    }

    /// <summary>The whole path of one of its keys in a problem file.</summary>
    internal string PathOf(string key) => $"qoi.{Name}.{key}";

    /// <summary>A formula at its point or on its boundary, with the path that messages give for it.</summary>
    internal KeyedFormula Placed(Formula formula, string path = "") =>
        new(path, Unknown: "", formula) { Point = At, Part = Boundary };

    /// <summary>Another formula, taken where the quantity is.</summary>
    internal Functional Observe(SplitSystem system, Formula formula) => Observable.Of(formula).Bind(system, Location);

    /// <summary>Its time, if that is before a problem's end.</summary>
    /// <exception cref="ProblemException">It lies outside the problem's span.</exception>
    internal double? TimeIn(Problem problem)
    {
        double start = problem.StartTime;
        double end = problem.EndTime;
        ProblemException.ThrowUnless(
            Time is null || (Time > start + problem.TimeSlack && Time <= end + problem.TimeSlack),
            $"The time {Time} must lie after the start at {start}, and not after the end at {end}."
        );
        return Time < end - problem.TimeSlack ? Time : null;
    }

    private PathEnclosure? EnclosureOn(SplitSystem system)
    {
        if (OverTime is not { } formula)
            return null;
        return Search is null
            ? PathEnclosure.OfQuantity(system, formula, At)
            : PathEnclosure.OfScan(system, formula, At);
    }
}
