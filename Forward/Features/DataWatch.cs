using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Features;

/// <summary>Finds how far beyond their ends one call in a formula reads measured data. Not thread-safe.</summary>
internal sealed class DataWatch
{
    private readonly Formula formula;
    private readonly Formula call;
    private readonly MeasuredData data;
    private readonly Sites sites;
    private readonly int[] places;
    private readonly Tape argument;
    private DataReading? farthest;

    private DataWatch(KeyedFormula keyed, Formula call, Sites sites)
    {
        formula = keyed.Formula;
        this.call = call;
        this.sites = sites;
        data = ((TableCurve)call.Payload!).Data;
        argument = new Tape([call.Operands[0]]);
        UsesState = formula.Variables().Any(variable => variable.IsState);
        IsFixed = call.Variables().All(variable => variable.Kind == VariableKind.Position);

        IEnumerable<int> all = keyed.Point is null ? sites.NodesOf(keyed) : sites.SamplesOf(keyed);
        bool isUniform = call.Variables().All(variable => variable.Kind == VariableKind.Time);
        places = [.. isUniform && !formula.Nodes().Exists(CanSwitchOff) ? all.Take(1) : all];
    }

    /// <summary>Whether it has to see the solution.</summary>
    public bool UsesState { get; }

    /// <summary>Whether its argument is the same at all times.</summary>
    public bool IsFixed { get; }

    public static bool IsNeededFor(Formula formula) => formula.Nodes().Exists(IsCall);

    public static IEnumerable<DataWatch> Of(KeyedFormula keyed, Sites sites) =>
        keyed.Formula.Nodes().Where(IsCall).Select(call => new DataWatch(keyed, call, sites));

    public void See(Snapshot at)
    {
        foreach (int site in places)
        {
            DataReading reading = new(data, sites.Evaluate(argument, site, at.Time, at.State));
            if (reading.Excess > (farthest?.Excess ?? 0) && Counts(site, at))
                farthest = reading;
        }
    }

    /// <summary>The reading that lay farthest beyond an end, for each rank on which any did.</summary>
    public IEnumerable<DataReading> FarthestReadings() =>
        sites.Ranks.Gather(farthest is { } own ? [own.Argument] : []).Select(value => new DataReading(data, value));

    private static bool IsCall(Formula node) => node.Payload is TableCurve;

    private static bool CanSwitchOff(Formula node) => node.IsComparison() || node.Operation == Operation.If;

    /// <summary>A call counts unless it lies in a branch that is not taken, or a comparison switches it off.</summary>
    private bool Counts(int site, Snapshot at)
    {
        CarefulEvaluator values = new(variable => sites.Value(variable, site, at.Time, at.State));
        return formula.Fold<bool>(
            (node, holdsCall) =>
                node.Operation switch
                {
                    _ when node.Equals(call) => true,
                    _ when !holdsCall.Contains(true) => false,
                    Operation.If => holdsCall[0] || holdsCall[values.Value(node.Operands[0]) != 0 ? 1 : 2],
                    Operation.Multiply => !node.Operands.Where((_, i) => !holdsCall[i]).Any(IsOff),
                    _ => true,
                }
        );

        bool IsOff(Formula factor) => factor.Nodes().Exists(Calculus.IsComparison) && values.Value(factor) == 0;
    }
}
