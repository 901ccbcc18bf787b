using Adjoint.Forward;
using Adjoint.Forward.Odes;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Quantities;

/// <summary>
/// One part of a quantity of interest as the user gave it, ready to be bound to any discretisation of the problem.
/// </summary>
/// <param name="Bind">Gives it as a function of a system's states, taken at a location.</param>
internal sealed record Observable(Func<SplitSystem, Location, Functional> Bind)
{
    /// <summary>Its formula, unless it is given by weights or in C#.</summary>
    public Formula? Formula { get; private init; }

    public bool CallsCode => Formula?.CallsCode ?? true;

    public static Observable Of(Formula formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return new((system, location) => BindFormula(formula, system, location)) { Formula = formula };
    }

    public static Observable Of(IReadOnlyList<double> weights)
    {
        ArgumentNullException.ThrowIfNull(weights);
        double[] copy = [.. weights];
        return new((system, location) => BindWeights(copy, system, location));
    }

    public static Observable Of(StateFunction function, RateFunction? gradient)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new((system, location) => BindFunction(function, gradient, system, location));
    }

    private static Functional BindFormula(Formula formula, SplitSystem system, Location location)
    {
        Functional functional = system.Observe(formula, location);
        functional.Formula = location.Confine(formula);
        return functional;
    }

    private static CodedFunctional BindWeights(double[] weights, SplitSystem system, Location location)
    {
        RequirePlainStates(system, location);
        ProblemException.ThrowUnless(!system.HasGivenSpaces, $"{SystemMessages.NeedsFunctionOfAnyGrid}");
        ProblemException.ThrowUnless(
            weights.Length == system.Size,
            $"It has {weights.Length} weights, but the problem has {system.Size} unknowns. Give one weight for each."
        );
        return new CodedFunctional(WeightedSum, Gradient, system) { IsAffine = true, IsSmooth = true };

        double WeightedSum(double time, ReadOnlySpan<double> state) => system.VectorSpace.Dot(weights, state);

        void Gradient(double time, ReadOnlySpan<double> state, Span<double> gradient) => weights.CopyTo(gradient);
    }

    private static CodedFunctional BindFunction(
        StateFunction function,
        RateFunction? gradient,
        SplitSystem system,
        Location location
    )
    {
        RequirePlainStates(system, location);
        ProblemException.ThrowUnless(
            gradient is not null || !system.Ranks.AreSpread,
            $"{SystemMessages.NeedsGradientAcrossRanks}"
        );
        if (gradient is not null)
            DerivativeCheck.VerifyGradient(function.Invoke, gradient, system);
        return new CodedFunctional(function, gradient, system);
    }

    private static void RequirePlainStates(SplitSystem system, Location location) =>
        ProblemException.ThrowUnless(
            system.HasPlainStates && location.IsEverywhere,
            $"Weights and C# functions act on the state of an ODE. For a PDE, give a Formula."
        );
}
