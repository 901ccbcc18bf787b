using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>
/// The numbered places at which a system's formulas can be looked at one by one. An ODE has a single one. A PDE has its
/// nodes first, in the order of a state, and then points inside its cells.
/// </summary>
internal class Sites(IReadOnlyList<string> unknowns)
{
    private readonly Dictionary<string, int> fields = StateTape.Index(unknowns);

    /// <summary>The processes among which the sites are shared out.</summary>
    public virtual Ranks Ranks => Ranks.Alone;

    /// <summary>Where a node's values hold an unknown.</summary>
    public int FieldOf(Variable unknown) => fields[unknown.Name];

    /// <summary>The nodes of the domain or of the boundary part on which a formula holds.</summary>
    public virtual IEnumerable<int> NodesOf(KeyedFormula formula) => [0];

    /// <summary>Places like those at which the system evaluates a formula.</summary>
    public virtual IEnumerable<int> SamplesOf(KeyedFormula formula) => [0];

    public virtual double Value(Variable variable, int site, double time, ReadOnlySpan<double> state) =>
        variable.Kind == VariableKind.Time ? time : state[(site * fields.Count) + FieldOf(variable)];

    /// <summary>The first result of a tape at a site.</summary>
    public double Evaluate(Tape tape, int site, double time, ReadOnlySpan<double> state)
    {
        foreach ((Variable variable, int register) in tape.Inputs)
            tape.Set(register, Value(variable, site, time, state));
        tape.Run();
        return tape.Result(0);
    }

    /// <summary>A site as messages show it, or null if there is only one.</summary>
    public virtual string? Describe(int site) => null;

    /// <summary>
    /// The values of some variables at a site of the first rank that names one, so that all ranks can find the same
    /// fault in them.
    /// </summary>
    public Func<Variable, double> ValuesOnFirstRank(
        int? site,
        IEnumerable<Variable> variables,
        double time,
        double[] state
    )
    {
        Variable[] wanted = [.. variables.Distinct()];
        double[]? own = site is int here ? Array.ConvertAll(wanted, one => Value(one, here, time, state)) : null;
        Dictionary<Variable, double> values = wanted.Zip(Ranks.First(own)!).ToDictionary();
        return variable => values[variable];
    }

    /// <summary>That site as messages show it.</summary>
    public string? DescribeOnFirstRank(int? site) => Ranks.First(site is int here ? Describe(here) : null);
}
