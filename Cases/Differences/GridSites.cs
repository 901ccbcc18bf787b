using Adjoint.Fem;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>The nodes of a grid, which are the only places at which differences evaluate a formula.</summary>
internal sealed class GridSites(DifferenceGrid grid, IReadOnlyList<Equation> equations)
    : Sites([.. equations.Select(equation => equation.Unknown)])
{
    private readonly Dictionary<(int Node, int Field), Tape> prescribed = GridEnd
        .All(grid, equations)
        .Where(end => end.IsPrescribed)
        .ToDictionary(end => (end.Node, end.Field), end => new Tape([end.Value]));

    public override IEnumerable<int> NodesOf(KeyedFormula formula)
    {
        if (formula.Point is [double x])
            return grid.At(x).Where(one => one.Weight != 0).Select(one => one.Node);
        return formula.Part is string part ? [grid.NodeAt(part)] : Enumerable.Range(0, grid.Nodes);
    }

    public override IEnumerable<int> SamplesOf(KeyedFormula formula) => NodesOf(formula);

    public override double Value(Variable variable, int site, double time, ReadOnlySpan<double> state) =>
        variable.Kind switch
        {
            VariableKind.Position => grid.Position(site),
            _ when variable.IsNormal => site == 0 ? -1 : 1,
            VariableKind.Unknown when prescribed.TryGetValue((site, FieldOf(variable)), out Tape? data) => Evaluate(
                data,
                site,
                time,
                state
            ),
            _ => base.Value(variable, site, time, state),
        };
}
