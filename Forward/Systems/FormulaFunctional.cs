using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>A formula in the entries of an ODE's state.</summary>
internal sealed class FormulaFunctional : Functional
{
    // Up to this degree in the state, a formula along a step is a polynomial that a fixed rule integrates.
    private const int HighestSmoothDegree = 2;

    private readonly StateTape value;

    // A derivative by a parameter is only evaluated, and a C# function inside it has no further derivative.
    private readonly Lazy<StateTape> derivatives;

    public FormulaFunctional(Formula formula, IReadOnlyList<string> names)
    {
        Dictionary<string, int> indices = StateTape.Index(names);
        value = new StateTape([(0, formula)], indices);
        derivatives = new(() =>
            new StateTape(formula.Gradient().Select(entry => (indices[entry.Variable.Name], entry.Derivative)), indices)
        );

        IsAffine = formula.IsAffine();
        IsSmooth = formula.Degree(variable => variable.IsState ? 1 : Calculus.Transcendental) <= HighestSmoothDegree;
    }

    public override double Value(double time, ReadOnlySpan<double> state)
    {
        Span<double> result = [0];
        value.AddTo(time, state, result);
        return result[0];
    }

    public override void AddGradient(double time, ReadOnlySpan<double> state, Span<double> gradient) =>
        derivatives.Value.AddTo(time, state, gradient);
}
