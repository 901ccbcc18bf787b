using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.ErrorEstimation.Estimating;
using Adjoint.Forward;
using Adjoint.Forward.Splittings;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Advising;

/// <summary>Advice for a run that is unstable or failed.</summary>
/// <param name="simulation">What was run.</param>
/// <param name="trajectory">The steps that were taken.</param>
/// <param name="stability">What their spectrum shows.</param>
/// <param name="schemes">The schemes that it may suggest.</param>
/// <param name="estimates">The run's estimates, or null if it failed.</param>
internal sealed class StabilityAdvice(
    Simulation simulation,
    Trajectory trajectory,
    StabilityDiagnosis stability,
    IReadOnlyList<Scheme> schemes,
    IReadOnlyList<QoiEstimate>? estimates
)
{
    // Each term that is tried alone costs a spectrum.
    private const int MostTerms = 8;

    // Advice has to stay cheap, so the recipes turn to sparse matrices sooner than they would on their own.
    private const int MostDenseUnknowns = 130;

    // Their factorizations may take this many multiplications for each unknown in each stage of the run, which last
    // about as long as the trials, and in any case a number that takes a second.
    private const double RecipeWorkPerEntry = 2e4;
    private const double FreeRecipeWork = 3e9;

    /// <summary>The highest order of the schemes that the recipes are for.</summary>
    public const int HighestRecipeOrder = 5;

    // An error of more than this many times the value leaves nothing that trials could be measured against.
    private const double LargestUsableError = 10;

    // Steps are first multiplied by at least the first factor if they are unstable, and by the second if a solve
    // failed. Each failed trial multiplies them by the third.
    private const double LeastStepFactor = 1.25;
    private const double StepFactorAfterFailure = 2;
    private const double StepFactorGrowth = 3;

    // The steps run past a blow-up before they fail, so an earlier end keeps only this share of the way.
    private const double ShareBeforeBlowUp = 0.75;

    private readonly Change none = Start(
        simulation,
        trajectory.Intervals.Length,
        estimates?[0].Run.Features.Breaks ?? []
    );
    private readonly Scheme scheme = simulation.Scheme;
    private readonly IReadOnlyList<QoiEstimate>? usableEstimates = estimates?.All(IsUsable) == true ? estimates : null;
    private readonly double longestStep = trajectory.Intervals.Max(interval => interval.Size);

    public IReadOnlyList<Advice> Find()
    {
        Trials trials = new(trajectory, usableEstimates);
        IEnumerable<Change> cures = stability.IsUnstable ? MovedTerms().Concat(StableSchemes()) : [];
        Change?[] tried = [MoreSteps(), Penalize()];
        Change[] found =
        [
            .. cures.OrderBy(change => change.Cost).Select(trials.Try).Where(Helps).Concat(tried).OfType<Change>(),
        ];
        if (found.Length == 0 && EndEarlier() is { } shorter)
            return [shorter.ToAdvice()];

        // Changes that were seen to work come first.
        IEnumerable<Change> ranked = found.OrderBy(change => change.Errors is null).ThenBy(Price);
        return [.. ranked.Take(Adviser.MostItems).Select(change => change.ToAdvice())];
    }

    /// <summary>
    /// A stable run that still misses its data would be no cure, so every change starts from the breaks that they need.
    /// </summary>
    private static Change Start(Simulation simulation, int steps, double[] breaks)
    {
        Change unchanged = new(simulation, steps);
        return breaks.Length > 0 && breaks.Length <= steps ? unchanged.Breaks(breaks) : unchanged;
    }

    private static bool IsUsable(QoiEstimate qoi) => qoi.BestError < LargestUsableError * Math.Abs(qoi.BestValue ?? 0);

    /// <summary>The error that a change of order 2 would have at the first run's work.</summary>
    private static double Price(Change change) => (change.Errors?.Max() ?? 1) * change.Cost * change.Cost;

    /// <summary>
    /// The spectrum gives the first guess. A nonlinear problem may need more, but once a trial has failed, only another
    /// trial can vouch for that.
    /// </summary>
    private Change? MoreSteps()
    {
        Trials trials = new(trajectory, usableEstimates);
        string afterFailure = trajectory.System[Side.Implicit].IsEmpty
            ? FailureMessages.ShorterSteps
            : Reasons.NearerStart;
        string reason = stability.IsUnstable ? Reasons.StableSteps : afterFailure;
        double first = stability.IsUnstable
            ? Math.Max(LeastStepFactor, longestStep / stability.LongestStep(scheme))
            : StepFactorAfterFailure;
        bool hasFailed = false;
        for (double factor = first; factor * none.Steps <= TimeGrid.MostSteps; factor *= StepFactorGrowth)
        {
            Change change = none.MoreSteps(factor).Because(reason);
            if (hasFailed && !trials.CanAfford(change))
                return null;

            Change? tried = trials.Try(change);
            if (tried is not null && Helps(tried))
                return tried;
            hasFailed |= tried is null;
        }

        return null;
    }

    /// <summary>The last resort, since it changes the question.</summary>
    private Change? EndEarlier()
    {
        double start = simulation.Problem.StartTime;
        double reached = trajectory.Times[^1];
        double end = Change.Round(start + (ShareBeforeBlowUp * (reached - start)));
        bool hasStopped = trajectory.StepCount < trajectory.Intervals.Length;
        bool isValidEnd =
            end > start
            && end < reached
            && simulation.Problem.Breaks.Concat(simulation.FieldTimes).All(time => time < end);
        if (!hasStopped || !isValidEnd || !simulation.Steps.IsUniform)
            return null;
        return new Trials(trajectory, null).Try(none.EndAt(end).Because(FailureMessages.NoFurther));
    }

    /// <summary>
    /// The cure for a stiff term that has to stay explicit. The recipes see only the initial state, so it counts only
    /// if a trial confirms it. A small delta can cost more accuracy than a high order gains, so the trials also choose
    /// the order.
    /// </summary>
    private Change? Penalize()
    {
        SplitSystem system = trajectory.System;
        bool hasImplicitPart = scheme.IsImplicit && !system[Side.Implicit].IsEmpty;
        if (
            !stability.IsUnstable
            || !hasImplicitPart
            || system.Algebraic is not null
            || system.Ranks.AreSpread
            || !simulation.Steps.IsUniform
        )
        {
            return null;
        }

        double entries = trajectory.Intervals.Length * scheme.Cost * system.Size;
        SplittingLimits limits = new(MostDenseUnknowns, FreeRecipeWork + (RecipeWorkPerEntry * entries));
        Splitting splitting = Splitting.Of(simulation.Problem, limits);
        Trials trials = new(trajectory, usableEstimates);
        return Enumerable
            .Range(1, Math.Clamp(scheme.Order, 2, HighestRecipeOrder))
            .Select(order => splitting.ChooseBoth(order).Choice)
            .OfType<SplitChoice>()
            .Select(choice => trials.Try(none.Penalize(choice).Because(Reasons.Penalty)))
            .Where(change => change?.Errors is not null && Helps(change))
            .MinBy(change => change!.Errors!.Max());
    }

    /// <summary>Each term that cures the run if it is made implicit alone; or else all of them together.</summary>
    private IEnumerable<Change> MovedTerms()
    {
        if (!scheme.IsImplicit)
            yield break;
        Term[] terms = [.. trajectory.System[Side.Explicit].Terms.Where(term => term.CanMove)];
        Term[] culprits = [.. terms.Take(MostTerms).Where(term => Cures([term]))];
        foreach (Term culprit in culprits)
            yield return MakeImplicit([culprit]);
        if (culprits.Length == 0 && terms.Length > 1 && Cures(terms))
            yield return MakeImplicit(terms);

        if (
            culprits.Any(term => term is Stabilization)
            && ProblemSpace.Of(simulation.Problem).Viscosity is { } viscosity
        )
        {
            double halvings = Math.Floor(Math.Log2(stability.LongestStep(scheme) / longestStep));
            yield return none.CapViscosity(viscosity.CMax * Math.Pow(2, halvings)).Because(Reasons.StiffViscosity);
        }
    }

    /// <summary>The cheapest scheme that is stable with these steps, if there is one.</summary>
    private IEnumerable<Change> StableSchemes()
    {
        Func<Scheme, double> longestStableStep = scheme.IsImplicit
            ? other => stability.LongestStep(other)
            : stability.LongestStepWithSplit;
        return schemes
            .Where(other => other.IsAdvisable && other.Order > 1 && other.Suits(trajectory.System))
            .OrderBy(other => other.Cost)
            .Where(other => longestStableStep(other) >= longestStep)
            .Take(1)
            .Select(other =>
                none.Use(other).Because(scheme.IsImplicit ? Reasons.StableScheme : Reasons.ImplicitScheme)
            );
    }

    private Change MakeImplicit(Term[] terms) =>
        terms.Aggregate(none, (change, term) => change.Move(term, Side.Implicit)).Because(Reasons.StiffTerm);

    /// <summary>
    /// A run that has not blown up may be inaccurate as well as unstable, and then stability alone is no cure.
    /// </summary>
    private bool Helps(Change? change) =>
        change?.Errors is null
        || usableEstimates is null
        || new Goal(usableEstimates).Gain(change.Errors) >= Goal.WantedGain;

    private bool Cures(Term[] moved) =>
        stability.LongestStepWithout([.. moved.Select(term => term.Name)]) >= longestStep;
}
