using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Events;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Goes through a trajectory backwards, solving the adjoints and weighting the residual with them. No adjoint is
/// stored. The error is the integral of (f + g - M Y', phi). Adding and subtracting the scheme's own samples of f and g
/// splits it into an <see cref="ExactResidual"/> and a <see cref="DiscreteResidual"/>, which together give the parts.
/// </summary>
internal sealed class BackwardSweep : IAdjointObserver
{
    private readonly Simulation simulation;
    private readonly Trajectory trajectory;
    private readonly SplitSystem richer;
    private readonly ISweepExtension? extension;
    private readonly ISweepOnlooker? onlooker;
    private readonly SweptQuantity[] quantities;
    private readonly LiftedStep lifted;
    private readonly SpaceProjection projection;
    private readonly ResidualCuts cuts;
    private readonly ExactResidual exact;
    private readonly RateRounding rounding;
    private readonly DiscreteResidual discrete;
    private readonly AdjointSolver solver;
    private readonly JumpResidual? jumps;
    private readonly GradientSweep? gradients;
    private readonly double[] work;
    private bool hasJumped;

    private BackwardSweep(
        EstimationSetup setup,
        Trajectory trajectory,
        ISweepExtension? extension,
        ISweepOnlooker? onlooker
    )
    {
        simulation = setup.Simulation;
        richer = setup.Richer;
        this.trajectory = trajectory;
        this.extension = extension;
        this.onlooker = onlooker;

        quantities =
        [
            .. setup.Quantities.Zip(setup.MomentsOn(trajectory), (data, moment) =>
                new SweptQuantity(data, setup.Forward, richer, trajectory.StepCount) { Moment = moment }
            ),
        ];
        lifted = new LiftedStep(setup.AdjointSpace);
        gradients = simulation.Gradient ? new GradientSweep(setup, trajectory, lifted, quantities) : null;
        jumps = EventSet.Of(richer) is { } events
            ? new JumpResidual(setup, events, trajectory, quantities, extension, gradients)
            : null;
        projection = new SpaceProjection(setup.Forward, setup.AdjointSpace);
        cuts = new ResidualCuts(setup, lifted);
        exact = new ExactResidual(richer, lifted, quantities, extension);
        rounding = new RateRounding(setup, quantities);
        discrete = new DiscreteResidual(setup, projection, lifted, quantities);
        work = new double[richer.Size];

        int forwardDegree = simulation.ReconstructionDegree ?? simulation.Scheme.ReconstructionDegree;
        solver = new AdjointSolver(richer, setup.Quantities, simulation.Resolution, forwardDegree)
        {
            LinearizationPoint = extension?.LinearizationPoint,
        };
    }

    /// <summary>The value and the error of each quantity.</summary>
    /// <param name="setup">The systems and the quantities.</param>
    /// <param name="trajectory">The forward solution.</param>
    /// <param name="report">Told the fraction that is done.</param>
    /// <param name="extension">What rides along, if anything.</param>
    /// <param name="onlooker">Sees each piece of the adjoints last, if anything does.</param>
    /// <exception cref="ComputationException">An adjoint, a value or an error overflowed.</exception>
    public static ErrorBreakdown[] Run(
        EstimationSetup setup,
        Trajectory trajectory,
        Action<double> report,
        ISweepExtension? extension = null,
        ISweepOnlooker? onlooker = null
    )
    {
        setup.Richer.MakeRoom();
        BackwardSweep sweep = new(setup, trajectory, extension, onlooker);
        for (int index = trajectory.StepCount - 1; index >= 0; index--)
        {
            report(1 - ((index + 1.0) / trajectory.StepCount));
            sweep.Cross(index);
        }

        return sweep.Finish(setup);
    }

    void IAdjointObserver.Observe(AdjointPiece piece)
    {
        exact.Observe(piece);
        rounding.Observe(piece);
        gradients?.Observe(piece);
        onlooker?.Observe(piece, projection);
    }

    private void Cross(int index)
    {
        extension?.BeginStep(index);
        TimeStep step = trajectory[index];
        Load(step);
        bool endsInLayer = BeginAt(index, fraction: 1) || hasJumped;
        ReadOnlySpan<double> all = cuts.With(index, extension is null ? [] : extension.Cuts);
        for (double to = 1; to > 0; )
        {
            double from = LatestMomentBefore(index, to);
            solver.Solve(lifted, new StepPart(from, to), all, this);
            if (from > 0)
                BeginAt(index, from);
            to = from;
        }

        SmoothFinalLayers(index, step);
        discrete.AddStep(endsInLayer);
        BeginAt(index, fraction: 0);
        foreach ((int q, Impulse? impulse) in jumps?.Cross(index, lifted, solver.Values).Index() ?? [])
            AddImpulse(q, impulse, fraction: null);
        hasJumped = step.Jump is not null;
        if (hasJumped)
            solver.ExpectLayer();
        if (index == 0)
            discrete.AddInitialValues(solver.Values);
        gradients?.Close(index);
        Close(index);
    }

    private ErrorBreakdown[] Finish(EstimationSetup setup)
    {
        Stiffness stiffness = Stiffness.Of(rounding.FastestRate ?? 0, setup.Steps);
        ErrorBreakdown[] estimates = [.. quantities.Zip(simulation.Qois, Complete)];
        return gradients?.Finish(estimates, solver.Values, projection) ?? estimates;

        ErrorBreakdown Complete(SweptQuantity quantity, Qoi qoi)
        {
            quantity.AddDataRounding(setup.Features.RoundingShare);
            if (setup.Forward.HasGivenSpaces)
            {
                setup.AdjointSpace.Prolong(trajectory.Before(quantity.Moment.Time), work);
                quantity.Restate(qoi.ValueOn(trajectory), work);
            }

            return quantity.Finish(qoi, stiffness);
        }
    }

    private void Load(TimeStep step)
    {
        lifted.Load(step);
        richer.Stabilization?.Freeze(step.Frozen!);
        trajectory.System.Stabilization?.Freeze(step.Frozen!);
        foreach (SweptQuantity quantity in quantities)
            quantity.Adjoint.Reset(step);
    }

    private double LatestMomentBefore(int index, double fraction)
    {
        double latest = 0;
        foreach (SweptQuantity quantity in quantities)
        {
            if (quantity.Moment.Step == index && quantity.Moment.Fraction < fraction)
                latest = Math.Max(latest, quantity.Moment.Fraction);
        }

        return latest;
    }

    /// <summary>Starts the adjoints of the quantities that end here, and returns whether there are any.</summary>
    private bool BeginAt(int index, double fraction)
    {
        bool begins = false;
        for (int q = 0; q < quantities.Length; q++)
        {
            if (quantities[q].Moment.Step == index && quantities[q].Moment.Fraction == fraction)
            {
                Begin(q, quantities[q]);
                begins = true;
            }

            if (simulation.FrameCount > 0 && index == trajectory.StepCount - 1 && fraction == 1)
                quantities[q].AddFrame(trajectory.StepCount, solver.Values[q], projection);
        }

        return begins;
    }

    private void Begin(int index, SweptQuantity quantity)
    {
        double time = quantity.Moment.Time;
        double[] state = new double[richer.Size];
        lifted.Evaluate(quantity.Moment.Fraction, state);
        Functional? final = quantity.Data.Search?.Condition is null ? quantity.Data.Final : CrossingOf(quantity, state);

        quantity.Value = final?.Value(time, state) ?? 0;
        Array.Clear(work);
        final?.AddGradient(time, state, work);
        quantity.FinalSensitivity = richer.VectorSpace.DotOfMagnitudes(work, state);
        quantity.Sensitivities.Add(quantity.FinalSensitivity);
        double fraction = quantity.Moment.Fraction;
        AddImpulse(index, solver.Begin(index, work, state, lifted.Step.Interval.Time(fraction)), fraction);
        gradients?.AddEnd(index, state);
        quantity.Layer = new FinalLayer(projection.UnresolvedSize(solver.Values[index]));
        if (final is not null)
            extension?.ObserveEnd(index, quantity, final, state);
    }

    /// <summary>
    /// Weights the residual at a fraction of the step, or without one, just before the step's events.
    /// </summary>
    private void AddImpulse(int index, Impulse? impulse, double? fraction)
    {
        if (impulse is null)
            return;
        TimeStep step = lifted.Step;
        double[] computed = [.. step.Jump?.Before ?? step.Start];
        if (fraction is not null)
            step.Evaluate(fraction.Value, computed);
        discrete.AddImpulse(index, impulse, computed);
        gradients?.AddImpulse(index, impulse);
        extension?.ObserveImpulse(impulse, fraction, quantities[index]);
        quantities[index].Cancellation +=
            Vectors.Epsilon * richer.VectorSpace.DotOfMagnitudes(impulse.Gradient, impulse.State);
    }

    private CrossingTime CrossingOf(SweptQuantity quantity, double[] state)
    {
        Functional margin = quantity.Data.Final!;
        Moment moment = quantity.Moment;
        if (moment is { IsSudden: false, IsNever: false })
        {
            double rate = richer.RateOf(margin, moment.Time, state, lifted.SlopeAt(moment.Fraction));
            quantity.Moment = moment with { Rate = rate };
        }

        return new CrossingTime(margin, quantity.Moment, state);
    }

    private void SmoothFinalLayers(int index, TimeStep step)
    {
        for (int q = 0; q < quantities.Length; q++)
        {
            // No stage can stand for an adjoint that begins inside its step.
            if (quantities[q].Moment is { Fraction: < 1 } moment && moment.Step == index)
            {
                quantities[q].Adjoint.ProjectInTime(step);
                continue;
            }

            FinalLayer layer = quantities[q].Layer;
            if (layer.IsOver)
                continue;
            layer.Cross(projection.UnresolvedSize(solver.Values[q]));
            if (!layer.IsOver)
                quantities[q].Adjoint.ProjectInTime(step);
        }
    }

    private void Close(int index)
    {
        richer.MultiplyMass(lifted.Start, work);
        for (int q = 0; q < quantities.Length; q++)
        {
            double[] adjoint = solver.Values[q];
            quantities[q].Contributions.CloseStep(index);
            quantities[q].Sensitivities.Add(richer.VectorSpace.DotOfMagnitudes(work, adjoint));
            if (HasFrame(index))
                quantities[q].AddFrame(index, adjoint, projection);
        }
    }

    private bool HasFrame(int index) =>
        simulation.FrameCount > 0 && index % (((trajectory.StepCount - 1) / simulation.FrameCount) + 1) == 0;
}
