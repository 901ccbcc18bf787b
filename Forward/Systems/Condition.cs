using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>A comparison as a continuous formula, which is positive where the comparison holds.</summary>
/// <param name="Margin">That formula.</param>
/// <param name="IsInclusive">Whether it also holds where the margin is 0.</param>
/// <param name="IsSingle">Whether it is one comparison, and no chain or combination of several.</param>
internal sealed record Condition(Formula Margin, bool IsInclusive, bool IsSingle)
{
    /// <exception cref="ProblemException">The formula is no comparison.</exception>
    public static Condition Of(Formula comparison)
    {
        Condition condition = OfPlain(comparison);
        if (!comparison.HasParameters)
            return condition;

        // Where only the values of its parameters make it a comparison, it counts as the jump that it is.
        Formula margin = IsComparison(comparison.Symbolic) ? OfPlain(comparison.Symbolic).Margin : comparison.Symbolic;
        return condition with { Margin = condition.Margin.WithSymbolic(margin) };
    }

    /// <summary>A value of the margin, made positive exactly if the condition holds.</summary>
    public double Level(double margin) => IsInclusive && margin == 0 ? double.Epsilon : margin;

    private static bool IsComparison(Formula formula) =>
        formula.Operation is Operation.Multiply or Operation.Min or Operation.Add or Operation.Max
            ? Array.TrueForAll(formula.Operands, IsComparison)
            : formula.IsComparison();

    private static Condition OfPlain(Formula comparison) =>
        comparison.Operation switch
        {
            Operation.Less or Operation.LessOrEqual => new(
                comparison.Operands[1] - comparison.Operands[0],
                IsInclusive: comparison.Operation == Operation.LessOrEqual,
                IsSingle: true
            ),
            Operation.Multiply or Operation.Min => Join(comparison, Formula.Min),
            Operation.Add or Operation.Max => Join(comparison, Formula.Max),
            _ => throw new ProblemException(
                "A condition must be a comparison that can change, such as h < 0. "
                    + "Join two with * if both must hold, or with + if either may."
            ),
        };

    private static Condition Join(Formula both, Func<Formula, Formula, Formula> combine) =>
        new(
            combine(StrictMargin(both.Operands[0]), StrictMargin(both.Operands[1])),
            IsInclusive: false,
            IsSingle: false
        );

    /// <summary>
    /// A joined margin of 0 does not tell which part gave it. So a part that holds at 0, as on &gt;= 1 does for a
    /// switch that is 1, is raised by a number that changes no other value.
    /// </summary>
    private static Formula StrictMargin(Formula comparison)
    {
        Condition part = Of(comparison);
        return part.IsInclusive ? part.Margin + Scalars.Tiny : part.Margin;
    }
}
