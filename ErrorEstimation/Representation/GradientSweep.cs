using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Gathers the derivatives by the parameters during a backward sweep. The system's <see cref="Tangent"/> has the
/// equations' share. This adds that of the quantities' own formulas, and of the times at which events happen.
/// </summary>
internal sealed class GradientSweep : IAdjointObserver
{
    // A search finds an extreme on a kink far more closely than this share of the run.
    private const double KinkShare = 1e-6;

    private readonly SplitSystem system;
    private readonly Interval[] steps;
    private readonly IReadOnlyList<Qoi> qois;
    private readonly SweptQuantity[] quantities;
    private readonly LiftedStep lifted;
    private readonly ParameterSet parameters;
    private readonly Tangent tangent;
    private readonly Obstacles[] obstacles;
    private readonly HiddenJumps hidden;
    private readonly MovedJumps? moved;
    private readonly CrossingTies ties;
    private readonly (int Index, Functional Derivative)[][] integrands;
    private readonly Dictionary<int, (int Index, Functional Derivative)[]> margins = [];
    private readonly double[][] adjoints;
    private readonly double[] slope;

    public GradientSweep(EstimationSetup setup, Trajectory trajectory, LiftedStep lifted, SweptQuantity[] quantities)
    {
        this.lifted = lifted;
        this.quantities = quantities;
        system = setup.Richer;
        steps = trajectory.Intervals;
        qois = setup.Simulation.Qois;

        // Jumps are found by the adjoint's cuts at them. One in an algebraic equation would make the state jump.
        bool followsJumps =
            system.Algebraic is null
            && setup.Simulation.Resolution.Substeps is null
            && setup.Features.Unresolved is null;
        parameters = new ParameterSet(system.Problem, qois.SelectMany(qoi => qoi.Formulas), followsJumps);
        tangent = system.Problem.CreateTangent(system, parameters, quantities.Length);
        obstacles = [.. qois.Select(Screened)];
        hidden = new HiddenJumps(setup, lifted, quantities, tangent, obstacles);
        ties = new CrossingTies(system, trajectory, parameters);
        if (parameters.TimedJumps.Length > 0)
            moved = new MovedJumps(system, trajectory, lifted, quantities, parameters, tangent, obstacles);
        integrands =
        [
            .. qois.Select(qoi => Derivatives(qoi.IntegrandFormula, formula => qoi.Observe(system, formula))),
        ];
        adjoints = Vectors.Allocate(quantities.Length, system.Size);
        slope = new double[system.Size];
    }

    private Problem Problem => system.Problem;

    public void Observe(AdjointPiece piece)
    {
        if (parameters.All.Count == 0 || parameters.Obstacles.ToAll is not null)
            return;
        moved?.Observe(piece);
        tangent.Prepare(piece.Interval, piece.Rule.Stages - 1);
        for (int node = 0; node < piece.Rule.Stages; node++)
        {
            for (int q = 0; q < quantities.Length; q++)
            {
                piece.AtNode(q, node, adjoints[q]);
                if (piece.HasBegun[q])
                    Add(q, integrands[q], piece.Weight(node), piece.Time(node), piece.States[node]);
            }

            tangent.AddRates(piece.Time(node), piece.States[node], piece.Weight(node), adjoints);
            if (!tangent.ChangesMass)
                continue;
            Array.Clear(slope);
            for (int j = 0; j < lifted.Slopes.Length; j++)
                Vectors.AddScaled(slope, Legendre.Value(j, piece.Fraction(node)), lifted.Slopes[j]);
            tangent.AddMass(slope, -piece.Weight(node) / lifted.Step.Interval.Size, adjoints);
        }
    }

    /// <summary>Ends a step, once the adjoints have passed it.</summary>
    public void Close(int index) => hidden.Scan(index);

    /// <summary>
    /// Adds a quantity's final formula. The time of an extreme may move, which changes nothing to first order. That of
    /// a crossing moves by minus the margin's change over its rate.
    /// </summary>
    public void AddEnd(int q, double[] state)
    {
        Moment moment = quantities[q].Moment;
        double factor = 1;
        if (qois[q].Search is { Condition: not null })
        {
            if (moment.IsNever || !(moment.IsSudden || moment.Rate > 0))
                obstacles[q].AddToAll(GradientMessages.NoCrossing);
            factor = moment.Rate > 0 ? -1 / moment.Rate : 0;
        }
        else if (qois[q].Search is not null && IsOnKink(qois[q], moment, state))
        {
            obstacles[q].AddToAll(GradientMessages.ExtremeAtKink);
        }

        if (Problem.HasCrossings && EndsAt(q, moment.Time))
            ties.AtFixedTime(new(moment.Time, state, lifted.SlopeAt(moment.Fraction)), obstacles[q]);
        Add(q, Derivatives(qois[q].FinalFormula, one => qois[q].Observe(system, one)), factor, moment.Time, state);
    }

    /// <summary>Adds what the parameters do to the algebraic equations at the time of an impulse.</summary>
    public void AddImpulse(int q, Impulse impulse)
    {
        foreach (double[] adjoint in adjoints)
            Array.Clear(adjoint);
        impulse.Weight.CopyTo(adjoints[q], 0);
        tangent.AddRates(impulse.Time, impulse.State, 1, adjoints);
    }

    /// <inheritdoc cref="Tangent.AddEvent"/>
    public void AddEvent(int q, int index, double time, double[] before, double[] gradient) =>
        tangent.AddEvent(q, index, time, before, gradient);

    /// <summary>Adds the delay of a crossing, given the quantity's change for each unit of its margin.</summary>
    public void AddCrossing(int q, int trigger, double time, double[] before, double perMargin)
    {
        if (!margins.TryGetValue(trigger, out (int, Functional)[]? derivatives))
        {
            derivatives = Derivatives(Problem.Events[trigger].Condition!.Margin, one => system.Observe(one, default));
            margins[trigger] = derivatives;
        }

        Add(q, derivatives, perMargin, time, before);
    }

    /// <summary>Blocks what would move the crossings of a jump against each other, or against anything else.</summary>
    public void AddTies(int q, int[]? triggers, int[] happened, CrossingTies.Approach before, bool meetsJump)
    {
        if (triggers is null)
            ties.AtFixedTime(before, obstacles[q]);
        else
            ties.AtJump(triggers, happened, before, meetsJump || EndsAt(q, before.Time), obstacles[q]);
    }

    /// <summary>A threshold that is only touched may be missed after any change, so nothing has a derivative.</summary>
    public void AddGrazing(int q, double time) => obstacles[q].AddToAll(GradientMessages.Grazes(time));

    /// <summary>Blocks all that moves some events, at which the solution's slope is not known.</summary>
    public void AddUnknownSlope(int q, int[] happened, double time, bool isCrossing)
    {
        if (isCrossing)
            obstacles[q].AddToAll(GradientMessages.Unresolved(time));
        foreach (Formula formula in TimesOf(happened, time))
            obstacles[q].Add(formula, GradientMessages.Unresolved(time));
    }

    /// <summary>Whether parameters set the time of any of these events.</summary>
    public bool Moves(int[] happened, double time) => TimesOf(happened, time).Any(formula => formula.HasParameters);

    /// <summary>Adds the delay of events whose time is given.</summary>
    /// <param name="q">The quantity.</param>
    /// <param name="happened">The events.</param>
    /// <param name="time">Their time.</param>
    /// <param name="perDelay">
    /// The quantity's change for each unit of delay, or null if that differs from its change for an advance.
    /// </param>
    public void AddDelay(int q, int[] happened, double time, double? perDelay)
    {
        double end = quantities[q].Data.Time ?? Problem.EndTime;
        if (time > end + Problem.TimeSlack)
            return;

        Formula[] times = [.. TimesOf(happened, time)];
        bool isFree = perDelay is not null && time < end - Problem.TimeSlack && !Problem.Breaks.Contains(time);
        StateEvent? timed = happened
            .Select(index => Problem.Events[index])
            .FirstOrDefault(one => one.Changes.Any(change => change.Formula.Uses(VariableKind.Time)));
        foreach (int index in times.SelectMany(formula => parameters.Derivatives(formula).Keys).Distinct())
        {
            double[] shifts = [.. times.Select(formula => parameters.Derivative(formula, index).Number).Distinct()];
            if (!isFree || shifts.Length > 1)
                obstacles[q].Add(parameters.All[index].Name, GradientMessages.Coincides(time));
            else if (timed is not null && !system.HasPlainStates)
                obstacles[q].Add(parameters.All[index].Name, GradientMessages.TimedChange(timed.Name));
            else
                tangent.Sums[q][index] += perDelay!.Value * shifts[0];
        }
    }

    /// <summary>Completes the estimates, given the adjoints at the start.</summary>
    public ErrorBreakdown[] Finish(ErrorBreakdown[] estimates, double[][] atStart, SpaceProjection projection)
    {
        tangent.Finish(atStart);
        hidden.Finish();
        return [.. estimates.Select((estimate, q) => estimate with { Gradient = GradientOf(estimate, q) })];

        QoiGradient GradientOf(ErrorBreakdown estimate, int q)
        {
            // An event at the end time does not happen, but would if it were any earlier.
            if (estimate.Moment.Time >= Problem.EndTime - Problem.TimeSlack && qois[q].Search?.Condition is null)
                AddDelay(q, [.. Enumerable.Range(0, Problem.Events.Count)], Problem.EndTime, perDelay: null);
            if (CoarseSteps.MissMoment(estimate, steps))
                obstacles[q].AddToAll(GradientMessages.Unresolved(estimate.Moment.Time));
            if (CoarseSteps.MissCrossings(estimate, steps))
                obstacles[q].AddToAll(GradientMessages.UnresolvedCrossings);
            bool isKnown = (obstacles[q].ToAll ?? parameters.Obstacles.ToAll) is null;
            return new QoiGradient(
                parameters.All.Select((parameter, index) => Describe(q, parameter, index, estimate.Error)),
                isKnown ? projection.Sensitivity(atStart[q]) : null
            );
        }
    }

    private static Obstacles Screened(Qoi qoi)
    {
        Obstacles found = new();
        foreach (Formula formula in qoi.Formulas)
            found.Screen(formula);
        return found;
    }

    private ParameterDerivative Describe(int q, NamedParameter parameter, int index, double error)
    {
        double derivative = tangent.Sums[q][index];
        string? reason = obstacles[q].ToAll
            ?? parameters.Obstacles.To(parameter.Name)
            ?? obstacles[q].To(parameter.Name)
            ?? (double.IsFinite(derivative) ? null : GradientMessages.NotFinite);
        if (reason is not null)
            return new ParameterDerivative(parameter.Name, parameter.Value, Derivative: null, reason, null);
        double share = Math.Abs(error / (parameter.Value * derivative));
        return new(parameter.Name, parameter.Value, derivative, Reason: null, double.IsFinite(share) ? share : null);
    }

    /// <summary>Whether a quantity ends at a time, and is a value that an event there could change.</summary>
    private bool EndsAt(int q, double time) =>
        qois[q].Search?.Condition is null
        && Math.Abs((quantities[q].Data.Time ?? Problem.EndTime) - time) < Instant.Of(Problem);

    private IEnumerable<Formula> TimesOf(int[] happened, double time) =>
        happened.Select(index => Problem.Events[index].TimeFormula(Problem, time)).OfType<Formula>();

    /// <summary>
    /// There the two branches have other derivatives, and the extreme's is a mixture of them. Algebraic unknowns pass
    /// on the kinks of their equations, which the polynomial of a step rounds off.
    /// </summary>
    private bool IsOnKink(Qoi qoi, Moment moment, double[] state)
    {
        double[] rate = lifted.SlopeAt(moment.Fraction);
        bool passesKinks = system is { Algebraic: not null, HasPlainStates: true };
        IEnumerable<Formula> equations = passesKinks
            ? Problem
                .Formulas.Where(keyed => system.Algebraic!.Determines(keyed.Unknown))
                .Select(keyed => keyed.Formula)
            : [];
        return SwitchesWithin(qoi.Formulas, KinkShare * (Problem.EndTime - Problem.StartTime))
            || SwitchesWithin(equations, lifted.Step.Interval.Size);

        bool SwitchesWithin(IEnumerable<Formula> formulas, double reach) =>
            formulas
                .SelectMany(Calculus.Nodes)
                .Select(Calculus.Switch)
                .OfType<Formula>()
                .Select(change => qoi.Observe(system, change))
                .Any(change =>
                    Math.Abs(change.Value(moment.Time, state))
                    < reach * Math.Abs(system.RateOf(change, moment.Time, state, rate))
                );
    }

    private (int, Functional)[] Derivatives(Formula? formula, Func<Formula, Functional> bind) =>
        formula is null ? [] : [.. parameters.Derivatives(formula).Select(entry => (entry.Key, bind(entry.Value)))];

    private void Add(int q, (int, Functional)[] derivatives, double weight, double time, double[] state)
    {
        foreach ((int index, Functional derivative) in derivatives)
            tangent.Sums[q][index] += weight * derivative.Value(time, state);
    }
}
