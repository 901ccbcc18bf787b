using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward;

/// <summary>An evolution problem with its time span. It is immutable, so several threads may share it.</summary>
public abstract record Problem
{
    // Times that are meant to be the same, such as 3 * 0.1 and 0.3, differ by fewer roundings than this.
    private const double SlackRoundings = 16;

    private protected Problem(double endTime) => EndTime = endTime;

    /// <summary>The time of the initial values, 0 by default.</summary>
    public double StartTime { get; init; }

    /// <summary>The time at which the run ends.</summary>
    public double EndTime { get; init; }

    /// <summary>Times at which the data jump. Steps land on them, and each side sees its own value.</summary>
    public IReadOnlyList<double> Breaks
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Sudden changes of the unknowns. Their times act as breaks.</summary>
    public IReadOnlyList<StateEvent> Events
    {
        get;
        init => field = [.. StateEvent.Numbered(value)];
    } = [];

    /// <summary>How linear systems are solved. The default chooses by their structure.</summary>
    public LinearSolver LinearSolver { get; init; } = LinearSolver.Automatic;

    /// <summary>
    /// The factor sigma of a penalised split, 1 by default. The scheme treats <c>sigma g</c> implicitly and
    /// <c>f + (1 - sigma) g</c> explicitly, so that a large enough sigma keeps a stiff f stable. The equation stays the
    /// same.
    /// </summary>
    public double Sigma { get; init; } = 1;

    /// <summary>The processes over which its runs are spread.</summary>
    internal Ranks Ranks { get; init; } = Ranks.Alone;

    /// <summary>Why its runs cannot be spread over ranks, or null if they can.</summary>
    internal virtual string? FaultAcrossRanks => SystemMessages.OnlyOneProcess;

    /// <summary>The times at which a simulation's quantities end.</summary>
    internal IReadOnlyList<double> QuantityTimes { get; init; } = [];

    /// <summary>The times that act as breaks without being listed among them.</summary>
    internal IEnumerable<double> ImpliedBreaks =>
        Events
            .SelectMany(stateEvent => stateEvent.TimesIn(this))
            .Concat(QuantityTimes)
            .Concat(TimeKnots.Breaks(Formulas.Select(keyed => keyed.Formula), StartTime, EndTime));

    /// <summary>Two times of its span that are no further apart than this count as one.</summary>
    internal double TimeSlack => SlackRoundings * Vectors.Epsilon * Math.Max(Math.Abs(StartTime), Math.Abs(EndTime));

    /// <summary>Whether the solution decides when some events happen.</summary>
    internal bool HasCrossings => Events.Any(stateEvent => stateEvent.Condition is not null);

    /// <summary>The names that <see cref="Move"/> knows.</summary>
    internal abstract IEnumerable<string> TermNames { get; }

    /// <summary>The formulas of its terms and its boundary data. What is written in C# alone has none.</summary>
    internal virtual IEnumerable<KeyedFormula> Formulas => [];

    /// <summary>The formulas of its equations with their capacities and initial values.</summary>
    internal virtual IEnumerable<Formula> OwnFormulas => [];

    /// <summary>Those, and the formulas of its events: all that can hold a parameter.</summary>
    internal IEnumerable<Formula> AllFormulas => OwnFormulas.Concat(Events.SelectMany(one => one.Formulas));

    /// <summary>The parameters that it is known to have, whether or not a formula holds them.</summary>
    internal IReadOnlyList<NamedParameter> Declared { get; init; } = [];

    /// <summary>Its solution near the start, if the user has given that.</summary>
    internal virtual Func<double, double[]>? GivenStart => null;

    /// <summary>Whether C# functions compute some of its terms, into which nothing can look.</summary>
    internal virtual bool HasCode => Formulas.Any(keyed => keyed.Formula.CallsCode);

    /// <summary>About the least memory that a run needs, in a space with some degrees and halvings more.</summary>
    internal virtual double LeastBytes(int extraDegree, int halvings) => 0;

    /// <summary>Whether a time counts as one of some rising times.</summary>
    internal bool IsAmong(ReadOnlySpan<double> times, double time)
    {
        int found = times.BinarySearch(time - TimeSlack);
        int next = found >= 0 ? found : ~found;
        return next < times.Length && times[next] <= time + TimeSlack;
    }

    /// <summary>Signs that a valid problem is not the one that was meant.</summary>
    internal virtual IEnumerable<string> Cautions() => [];

    /// <summary>Such signs that show only once one of its systems has reached a final state.</summary>
    internal virtual IEnumerable<string> CautionsAtEnd(SplitSystem system, double[] final) => [];

    /// <summary>The forms that a formula takes in the regions of a mesh.</summary>
    internal virtual IEnumerable<Formula> CasesOf(Formula formula) => [formula];

    /// <summary>The places at which the formulas of one of its systems can be looked at.</summary>
    internal virtual Sites SitesOf(SplitSystem system) => new(system.Unknowns);

    /// <summary>How one of its systems changes with the parameters, for so many quantities.</summary>
    internal virtual Tangent CreateTangent(SplitSystem system, ParameterSet parameters, int quantities) =>
        new(system, parameters, quantities);

    /// <summary>The same problem with all terms of a name on one side.</summary>
    internal abstract Problem Move(string term, Side side);

    /// <summary>Checks the problem, and builds the system of ODEs for one run.</summary>
    internal abstract SplitSystem Discretize();
}
