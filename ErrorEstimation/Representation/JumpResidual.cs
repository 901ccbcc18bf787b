using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Events;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Takes the adjoints backwards across the events at the start of a step, and adds the errors that arise there. With
/// lambda = M^T phi, a jump y+ = s(t, y-) gives lambda- = s_y^T lambda+. If the crossing of a margin h causes it, an
/// error also moves its time by -(h + h_y e) / h'. The quantity changes by c for each unit of that delay:
/// <code>
/// c = lambda+ . (s_t + s_y y'- - y'+) + integrand- - integrand+,      lambda- = s_y^T lambda+ - c h_y / h'.
/// </code>
/// </summary>
internal sealed class JumpResidual(
    EstimationSetup setup,
    EventSet events,
    Trajectory trajectory,
    SweptQuantity[] quantities,
    ISweepExtension? extension,
    GradientSweep? gradients
)
{
    private readonly SplitSystem system = setup.Richer;
    private readonly TermSum terms = new(setup.Richer.Terms);

    /// <summary>Replaces each adjoint at the start of the lifted step by that just before it.</summary>
    /// <returns>The impulses of the adjoints, where the events read algebraic unknowns.</returns>
    public List<Impulse?> Cross(int index, LiftedStep lifted, double[][] adjoints)
    {
        TimeStep step = lifted.Step;
        if (step.Jump is null && extension is not { JumpsAtStart: true })
            return [];

        int[] happened = step.Jump?.Events ?? [];
        double time = step.Interval.First;
        double[] before = new double[system.Size];
        setup.AdjointSpace.Prolong(step.Jump?.Before ?? step.Start, before);
        double[][] states = StatesThrough(happened, time, before);
        double[] missed = new double[system.Size];
        system.MultiplyMass([.. states[^1].Zip(lifted.Start, (exact, computed) => exact - computed)], missed);
        bool isMoved = gradients?.Moves(happened, step.Interval.Start) == true;
        bool mayTie = gradients is not null && events.HasCrossings && step.Jump is not null && index > 0;
        Passage? passage =
            step.Interval.Triggers is [_, ..] || (isMoved && index > 0) || mayTie
                ? PassageOf(index, lifted, before)
                : null;
        Crossing? crossing = step.Interval.Triggers is [int first, ..] ? CrossingOf(first, passage!) : null;

        List<Impulse?> impulses = [];
        foreach ((int q, (SweptQuantity quantity, double[] adjoint)) in quantities.Zip(adjoints).Index())
        {
            if (setup.AdjointSpace.IsRicher)
                quantity.Contributions.AddRicher(Part.Space, 1, missed, adjoint);

            double[] later = new double[system.Size];
            system.MultiplyMass(adjoint, later, transposed: true);
            double[] earlier = [.. later];
            double byTime = 0;
            for (int i = happened.Length - 1; i >= 0; i--)
            {
                gradients?.AddEvent(q, happened[i], time, states[i], earlier);
                byTime += events.Changes[happened[i]].PullBack(time, states[i], earlier);
            }

            double perDelay = passage is null ? 0 : PerDelay(passage, quantity, byTime, adjoint, earlier);
            if (isMoved)
            {
                double? change = crossing is null ? PerFreeDelay(passage, quantity, byTime, adjoint, earlier) : null;
                gradients!.AddDelay(q, happened, step.Interval.Start, change);
            }

            if (crossing is { Rate: > 0 })
                gradients?.AddCrossing(q, crossing.Trigger, step.Interval.Start, before, -perDelay / crossing.Rate);
            else if (crossing is not null && quantity.Reaches(index))
                gradients?.AddGrazing(q, step.Interval.Start);
            if (mayTie && quantity.Reaches(index))
            {
                bool meetsJump = crossing is not null && MeetsJump(passage!, quantity, adjoint, earlier);
                CrossingTies.Approach approach = new(passage!.Time, before, passage.Slope);
                gradients!.AddTies(q, step.Interval.Triggers, happened, approach, meetsJump);
            }

            bool isShifted = gradients is not null && passage is not null && (isMoved || crossing is not null);
            if (isShifted && MissesSlope(passage!, step.Interval.Before, quantity, adjoint))
                gradients!.AddUnknownSlope(q, happened, step.Interval.Start, isCrossing: crossing is not null);
            double counted = crossing is null ? 0 : Delay(crossing, quantity, perDelay, earlier);

            JumpNode node = new(before, states[^1], state => StatesThrough(happened, time, state)[^1], earlier, later);
            extension?.ObserveJump(node, counted, quantity);
            earlier.CopyTo(adjoint, 0);
            impulses.Add(system.ToAdjoint(step.Interval.Before, before, adjoint));
        }

        return impulses;
    }

    private static bool EndsJustAfter(Passage passage, SweptQuantity quantity) =>
        quantity.Moment is { Fraction: 0 } && quantity.Moment.Step == passage.Index;

    /// <summary>The state before each event, and after the last.</summary>
    private double[][] StatesThrough(int[] happened, double time, double[] before)
    {
        List<double[]> states = [before];
        foreach (int index in happened)
            states.Add(events.Changes[index].Apply(time, states[^1]));
        return [.. states];
    }

    /// <summary>The slope before it is the polynomial's, since a stiff rate would multiply the state's error.</summary>
    private Passage PassageOf(int index, LiftedStep lifted, double[] before)
    {
        Interval interval = lifted.Step.Interval;
        double[] slope = new double[system.Size];
        setup.AdjointSpace.Prolong(trajectory[index - 1].SlopeAt(1), slope);
        double[] laterRate = new double[system.Size];
        terms.Evaluate(interval.First, lifted.Start, laterRate);
        return new Passage(index, interval.Start, before, lifted.Start, slope, lifted.SlopeAt(0), laterRate);
    }

    private Crossing CrossingOf(int trigger, Passage passage)
    {
        Functional margin = events.Triggers[trigger]!.Margin;
        double[] gradient = new double[system.Size];
        margin.AddGradient(passage.Time, passage.Before, gradient);
        double rate = system.RateOf(margin, passage.Time, passage.Before, passage.Slope);
        return new Crossing(trigger, margin.Value(passage.Time, passage.Before), gradient, rate);
    }

    /// <summary>
    /// An extreme just after the events moves with them, so y'+ has to cancel from c. It does only if both of its
    /// places take it from the polynomial, which in a stiff step is far from the terms.
    /// </summary>
    private Passage Following(Passage passage, SweptQuantity quantity)
    {
        if (!EndsJustAfter(passage, quantity))
            return passage;
        double[] rate = new double[system.Size];
        system.MultiplyMass(passage.LaterSlope, rate);
        return passage with { LaterRate = rate };
    }

    /// <summary>
    /// c for events that a parameter moves, or null if a delay and an advance differ: at the start of the run, and
    /// where the terms or the integrand jump at that very time.
    /// </summary>
    private double? PerFreeDelay(
        Passage? passage,
        SweptQuantity quantity,
        double byTime,
        double[] adjoint,
        double[] earlier
    ) =>
        passage is null || MeetsJump(passage, quantity, adjoint, earlier)
            ? null
            : PerDelay(passage, quantity, byTime, adjoint, earlier);

    /// <summary>
    /// c takes y'- from the polynomial and y'+ from the terms, so it shows a delay's effect where there is none if the
    /// two disagree, as on a noisy log. On a mesh they also differ by the residual in space.
    /// </summary>
    private bool MissesSlope(Passage passage, double time, SweptQuantity quantity, double[] adjoint)
    {
        if (!system.HasPlainStates || EndsJustAfter(passage, quantity))
            return false;
        double[] rate = new double[system.Size];
        terms.Evaluate(time, passage.Before, rate);
        return CoarseSteps.MissSlope(system, adjoint, passage.Before, passage.Slope, rate);
    }

    /// <summary>An event can hide a jump of the data from one of its sides, so both are tried.</summary>
    private bool MeetsJump(Passage passage, SweptQuantity quantity, double[] adjoint, double[] earlier) =>
        DataJump(passage.Time, passage.Before, earlier, quantity)
        || DataJump(passage.Time, passage.After, adjoint, quantity);

    /// <summary>Whether the weighted terms or the integrand jump at a time, while the state is held.</summary>
    private bool DataJump(double time, double[] state, double[] weight, SweptQuantity quantity)
    {
        double[] earlyRate = new double[system.Size];
        double[] change = new double[system.Size];
        Functional? integrand = quantity.Data.Integrand;
        return Instant.HoldsJump(system.Problem, time, ChangeOfTerms)
            || (integrand is not null && Instant.HoldsJump(system.Problem, time, ChangeOfIntegrand));

        double ChangeOfTerms(double early, double late)
        {
            terms.Evaluate(early, state, earlyRate);
            terms.Evaluate(late, state, change);
            Vectors.AddScaled(change, -1, earlyRate);
            return system.VectorSpace.DotOfMagnitudes(weight, change);
        }

        double ChangeOfIntegrand(double early, double late) =>
            Math.Abs(integrand.Value(late, state) - integrand.Value(early, state));
    }

    /// <summary>c, the quantity's change for each unit by which the events are delayed.</summary>
    private double PerDelay(
        Passage passage,
        SweptQuantity quantity,
        double byTime,
        double[] adjoint,
        double[] earlier
    ) =>
        byTime
        + system.VectorSpace.Dot(earlier, passage.Slope)
        - system.VectorSpace.Dot(adjoint, Following(passage, quantity).LaterRate)
        + OwnChange(passage, quantity);

    /// <summary>Adds what the crossing's delay does to the gradient, and to the error. It returns the latter.</summary>
    private static double Delay(Crossing crossing, SweptQuantity quantity, double perDelay, double[] earlier)
    {
        // At a crossing that only grazes there is no delay of first order, and the check sees the rest.
        if (!(crossing.Rate > 0))
            return 0;

        Vectors.AddScaled(earlier, -perDelay / crossing.Rate, crossing.Gradient);
        double error = -perDelay * crossing.Margin / crossing.Rate;
        quantity.Contributions.Spread(Part.Time, error, crossing.Gradient);
        return error;
    }

    /// <summary>What a delay does to the quantity itself: to its integral, or to its moment if that is here.</summary>
    private double OwnChange(Passage passage, SweptQuantity quantity)
    {
        double time = passage.Time;
        AdjointData data = quantity.Data;
        if (data.Search is null)
        {
            return quantity.Reaches(passage.Index) && data.Integrand is { } integrand
                ? integrand.Value(time, passage.Before) - integrand.Value(time, passage.After)
                : 0;
        }

        bool isAfter = EndsJustAfter(passage, quantity);
        bool isBefore = quantity.Moment is { Fraction: 1 } && quantity.Moment.Step == passage.Index - 1;
        if (data.Search.Condition is not null)
            return isAfter ? 1 : 0;
        if (isAfter)
            return system.RateOf(data.Final!, time, passage.After, passage.LaterSlope);
        return isBefore ? system.RateOf(data.Final!, time, passage.Before, passage.Slope) : 0;
    }

    /// <summary>The solution on both sides of some events, in the richer space.</summary>
    /// <param name="Index">The index of the step after them.</param>
    /// <param name="Time">Their time.</param>
    /// <param name="Before">y-.</param>
    /// <param name="After">y+.</param>
    /// <param name="Slope">y'-.</param>
    /// <param name="LaterSlope">y'+.</param>
    /// <param name="LaterRate">M y'+, from the terms.</param>
    private sealed record Passage(
        int Index,
        double Time,
        double[] Before,
        double[] After,
        double[] Slope,
        double[] LaterSlope,
        double[] LaterRate
    );

    /// <param name="Trigger">The event whose condition turned true.</param>
    /// <param name="Margin">h, which is 0 but for round-off and for a crossing beside a step's end.</param>
    /// <param name="Gradient">h_y.</param>
    /// <param name="Rate">h'.</param>
    private sealed record Crossing(int Trigger, double Margin, double[] Gradient, double Rate);
}
