using System.Numerics;
using Adjoint.ErrorEstimation.Advising;
using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation;

/// <summary>The linear stability of a simulation's split at its initial state. Nothing is solved.</summary>
public sealed class SplitAnalysis
{
    /// <summary>Analyses a simulation.</summary>
    /// <exception cref="ProblemException">The problem is invalid, or its rates are not finite at the start.</exception>
    public SplitAnalysis(Simulation simulation)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        Simulation = simulation;
        Problem problem = simulation.Problem;
        SplitSystem system = problem.Discretize();
        SplitSystem ownSplit = problem.Sigma == 1 ? system : (problem with { Sigma = 1 }).Discretize();
        HasExplicitPart = !ownSplit[Side.Explicit].IsEmpty;
        Spectrum spectrum = SpectrumAtStart(system);
        Modes = [.. spectrum.Modes.OrderByDescending(mode => mode.Explicit.Magnitude)];
        Step = simulation.Steps.IsControlled
            ? null
            : simulation.Steps.Intervals(problem).Max(interval => interval.Size);

        double span = problem.EndTime - problem.StartTime;
        double longest = spectrum.LongestStep(simulation.Scheme, span, scale: 1);
        LongestStep = longest < span ? longest : null;
        Splitting = Splitting.Of(problem);
        Recipes = [.. Enumerable.Range(1, StabilityAdvice.HighestRecipeOrder).Select(RecipesFor)];
    }

    /// <summary>What was analysed.</summary>
    public Simulation Simulation { get; }

    /// <summary>
    /// Whether the problem has explicit terms, apart from what its sigma moves there. Without any, the
    /// <see cref="Recipes"/> have nothing to stabilise, and would only add error.
    /// </summary>
    public bool HasExplicitPart { get; }

    /// <summary>
    /// Estimates of the explicit part's outer eigenvalues in the upper half plane, largest first, each with the
    /// implicit part's rate on its eigenvector.
    /// </summary>
    public IReadOnlyList<(Complex Explicit, Complex Implicit)> Modes { get; }

    /// <summary>The simulation's longest step, or null under error control.</summary>
    public double? Step { get; }

    /// <summary>
    /// The longest step at which none of the <see cref="Modes"/> doubles over the run, or null if every step is stable.
    /// </summary>
    public double? LongestStep { get; }

    /// <summary>The sets behind the recipes.</summary>
    public Splitting Splitting { get; }

    /// <summary>The recipes for the orders 1 to 5.</summary>
    public IReadOnlyList<OrderRecipes> Recipes { get; }

    private static Spectrum SpectrumAtStart(SplitSystem system)
    {
        double time = Splitting.PrepareStart(system);
        double[] rate = new double[system.Size];
        new TermSum(system.Terms).Evaluate(time, system.Initial, rate);
        if (!system.VectorSpace.IsFinite(rate))
        {
            throw new ProblemException(
                "The rates at the initial state are not finite. "
                    + "Look for a division by zero, or a root or logarithm of a negative number."
            );
        }

        return Spectrum.Of(system, time, system.Initial, term => term.Side == Side.Explicit);
    }

    private OrderRecipes RecipesFor(int order) =>
        new(
            order,
            Splitting.ChooseDelta(order, Simulation.Problem.Sigma),
            Splitting.ChooseSigma(order),
            Splitting.ChooseBoth(order)
        );
}

/// <summary>The three recipes of a <see cref="Splitting"/> for one order.</summary>
/// <param name="Order">The order.</param>
/// <param name="Delta">Recipe 1, for the problem's own sigma.</param>
/// <param name="Sigma">Recipe 2, for SBDF.</param>
/// <param name="Both">Recipe 3.</param>
public sealed record OrderRecipes(int Order, SplitFinding Delta, SplitFinding Sigma, SplitFinding Both);
