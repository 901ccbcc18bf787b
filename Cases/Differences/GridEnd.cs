using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>A boundary condition of one unknown at an end of a grid.</summary>
/// <param name="Condition">The condition.</param>
/// <param name="Field">The unknown's number.</param>
/// <param name="Node">The node at that end.</param>
/// <param name="Value">The condition's formula, with the position and the normal of that end.</param>
internal sealed record GridEnd(BoundaryCondition Condition, int Field, int Node, Formula Value)
{
    public bool IsPrescribed => Condition.IsDirichlet;

    /// <summary>Whether it prescribes a value that changes in time.</summary>
    public bool Moves => IsPrescribed && Value.Uses(VariableKind.Time);

    public static GridEnd[] All(DifferenceGrid grid, IReadOnlyList<Equation> equations) =>
        [.. equations.SelectMany((one, field) => one.Boundaries.Select(condition => Of(grid, condition, field)))];

    private static GridEnd Of(DifferenceGrid grid, BoundaryCondition condition, int field)
    {
        int node = grid.NodeAt(condition.Part);
        return new GridEnd(condition, field, node, condition.Value.Substitute(AtEnd));

        Formula? AtEnd(Variable variable)
        {
            if (variable.IsNormal)
                return node == 0 ? -1 : 1;
            return variable.Kind == VariableKind.Position ? grid.Position(node) : (Formula?)null;
        }
    }
}
