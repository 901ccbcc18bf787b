using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// All that the estimator sees of a problem: a system, a richer one with the map between them, and the quantities.
/// </summary>
/// <param name="Simulation">What was asked for.</param>
/// <param name="Forward">The system that the scheme solves.</param>
/// <param name="AdjointSpace">The richer system, in which the adjoint is solved.</param>
/// <param name="Quantities">The quantities, as functions of the richer states.</param>
/// <param name="Steps">The steps of the forward run.</param>
internal sealed record EstimationSetup(
    Simulation Simulation,
    SplitSystem Forward,
    Enrichment AdjointSpace,
    AdjointData[] Quantities,
    Interval[] Steps
)
{
    // They depend on the forward solution alone, so the copy for the upper rung shares them.
    private readonly Moment?[] moments = new Moment?[Quantities.Length];

    /// <summary>What the equations and the quantities do in time between the steps.</summary>
    public TimeFeatures Features { get; } =
        new(
            Forward,
            [
                .. Simulation.Problem.Formulas,
                .. Simulation.Qois.SelectMany(qoi => qoi.FormulasOverTime),
                .. (Forward as IFitsFeatures)?.Features?.AtPoints() ?? [],
                .. Simulation.Gradient ? DormantFactors(Simulation) : [],
            ],
            Steps
        );

    /// <summary>What they do in space between the nodes, if they have a space.</summary>
    public ISpaceFeatures? SpaceFeatures { get; } = (Forward as IFitsFeatures)?.Features;

    /// <summary>Whether it is the lower rung of a <see cref="Ladder"/>.</summary>
    public bool IsLean { get; private init; }

    /// <summary>The times at which the lean rung looks beyond its space, by step.</summary>
    public Dictionary<int, SampleTime> SampleTimes { get; } = SampleTime.Over(Steps);

    /// <summary>
    /// Whether stages of the estimate may run side by side. Each needs a system of its own, since a system holds
    /// scratch space, and a user's C# functions are never called from two threads.
    /// </summary>
    public bool OverlapsStages =>
        Simulation.UsesThreads
        && Richer != Forward
        && !Forward.Ranks.AreSpread
        && !Simulation.Problem.HasCode
        && !Simulation.Qois.Any(qoi => qoi.CallsCode);

    public SplitSystem Richer => AdjointSpace.System;

    /// <param name="simulation">What was asked for.</param>
    /// <param name="forward">Its problem's system.</param>
    /// <param name="findSteps">
    /// Gives the steps. Error control takes a run for that, so a mistake in a quantity shows first.
    /// </param>
    /// <exception cref="ProblemException">A quantity does not fit the problem.</exception>
    public static EstimationSetup Of(Simulation simulation, SplitSystem forward, Func<Interval[]> findSteps)
    {
        int? halvings = simulation.Resolution.MeshHalvings;
        Enrichment plain = forward.Enrich(simulation.Resolution.ExtraSpaceDegree, halvings);
        AdjointData[] quantities = QuantitiesOn(plain);
        IEnumerable<ObservedPart> observed = simulation.Qois.Zip(quantities, PartsOf).SelectMany(parts => parts);
        Enrichment space = (forward as IFitsFeatures)?.Fit(plain, halvings, observed) ?? plain;
        if (space.System != plain.System)
            quantities = QuantitiesOn(space);

        space.System.UsesThreads = simulation.UsesThreads;
        return new EstimationSetup(simulation, forward, space, quantities, findSteps())
        {
            IsLean = space.System == plain.System && plain.IsRicher,
        };

        AdjointData[] QuantitiesOn(Enrichment richer) => [.. simulation.Qois.Select(qoi => qoi.On(richer.System))];
    }

    /// <summary>The same run on the upper rung.</summary>
    public EstimationSetup Climb()
    {
        if (AdjointSpace.Finer?.Invoke() is not { } finer)
            return this with { IsLean = false };

        finer.System.UsesThreads = Simulation.UsesThreads;
        return this with
        {
            AdjointSpace = finer,
            Quantities = [.. Simulation.Qois.Select(qoi => qoi.On(finer.System))],
            IsLean = false,
        };
    }

    /// <summary>Where each quantity is taken on the run's forward solution. It is sought only once.</summary>
    public Moment[] MomentsOn(Trajectory trajectory) =>
        [.. Enumerable.Range(0, moments.Length).Select(q => moments[q] ??= FindMoment(q, trajectory))];

    /// <summary>
    /// A pulse whose height is a parameter of the value 0 still has to be integrated for the gradient.
    /// </summary>
    private static IEnumerable<KeyedFormula> DormantFactors(Simulation simulation) =>
        simulation
            .Problem.OwnFormulas.Concat(simulation.Qois.SelectMany(qoi => qoi.Formulas))
            .SelectMany(formula => formula.DormantFactors())
            .Select(factor => new KeyedFormula("parameters", Unknown: "", factor));

    private static IEnumerable<ObservedPart> PartsOf(Qoi qoi, AdjointData data)
    {
        if (data.Final is not null)
        {
            yield return new ObservedPart(qoi.PathOf(qoi.FinalKey), data.Final, IsFinal: data.EndsWithRun)
            {
                IsInstant = true,
                IsSought = data.Search is not null,
                Until = data.Time,
            };
        }

        if (data.Integrand is not null)
        {
            yield return new ObservedPart(qoi.PathOf(Qoi.IntegralKey), data.Integrand, IsFinal: false)
            {
                Until = data.Time,
            };
        }
    }

    private Moment FindMoment(int quantity, Trajectory trajectory)
    {
        if (Quantities[quantity].Search is not null)
            return QuantityMeter.Along(trajectory, Simulation.Qois[quantity].On(Forward), Features).Moment!;
        if (Quantities[quantity].Time is not double time)
            return new Moment(Steps.Length - 1, Fraction: 1, Forward.Problem.EndTime);

        int last = Array.FindIndex(Steps, step => step.End >= time - Forward.Problem.TimeSlack);
        return new Moment(last, Fraction: 1, time);
    }
}
