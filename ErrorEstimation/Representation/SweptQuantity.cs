using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>One quantity while the backward sweep gathers its value and its error.</summary>
internal sealed class SweptQuantity(AdjointData data, SplitSystem forward, SplitSystem richer, int steps)
{
    // Rounding errors of the state in each step, and of the sum that gives the quantity, in units of the precision.
    private const double RoundingsInStep = 4;
    private const double RoundingsInValue = 8;

    private readonly List<Frame> frames = [];

    public AdjointData Data => data;

    /// <summary>The quantity, computed from the forward solution.</summary>
    public double Value { get; set; }

    /// <summary>Where it ends, and so where its adjoint begins.</summary>
    public required Moment Moment { get; set; }

    /// <summary>
    /// How much the quantity changes if every entry of the state at its moment changes by its own size.
    /// </summary>
    public double FinalSensitivity { get; set; }

    /// <summary>The same at its moment and at the start of each step.</summary>
    public List<double> Sensitivities { get; } = [];

    public Contributions Contributions { get; } = new(forward, richer, steps);

    /// <summary>Its adjoint over the current step.</summary>
    public StepAdjoint Adjoint { get; } = new(richer.Size);

    public FinalLayer Layer { get; set; } = new(0);

    /// <summary>What the rounding of the summands in the rates may change the quantity by.</summary>
    public double Cancellation { get; set; }

    /// <summary>What the rounding of the times at which the data are read may change it by.</summary>
    public double TimeRounding { get; set; }

    /// <inheritdoc cref="ErrorBreakdown.UnresolvedIntegral"/>
    public double UnresolvedIntegral { get; set; }

    /// <summary>Whether it lasts at least until just after the events at the start of a step.</summary>
    public bool Reaches(int step) => Moment.Step >= step;

    /// <summary>
    /// The data may cause all of the quantity, so a share of their integrals that is open counts as that share of its
    /// size. That of a crossing time is counted from the start.
    /// </summary>
    public void AddDataRounding(double share)
    {
        double origin = data.Search?.Condition is null ? 0 : richer.Problem.StartTime;
        TimeRounding += RoundingsInStep * share * Math.Max(Math.Abs(Value - origin), Sensitivities.Max());
    }

    /// <summary>
    /// Takes the value that the forward space gives. What the richer one adds to it counts to E1x, at the entries that
    /// the quantity reads at its moment.
    /// </summary>
    public void Restate(double forwardValue, double[] state)
    {
        double[] gradient = new double[richer.Size];
        (data.Final ?? data.Integrand)!.AddGradient(Moment.Time, state, gradient);
        if (!richer.VectorSpace.IsFinite(gradient))
            Array.Clear(gradient);
        Contributions.Spread(Part.Space, Value - forwardValue, gradient);
        Contributions.CloseStep(Moment.Step);
        Value = forwardValue;
    }

    /// <summary>Keeps an adjoint, with the errors that have arisen on each cell after its time.</summary>
    public void AddFrame(int step, double[] adjoint, SpaceProjection projection) =>
        frames.Add(
            new Frame(
                step,
                projection.ForDisplay(adjoint),
                [.. Contributions.ByCell().Select(parts => parts.Space + parts.Viscosity)]
            )
            {
                Sensitivity = projection.Sensitivity(adjoint),
            }
        );

    /// <exception cref="ComputationException">The value or its error is not finite.</exception>
    public ErrorBreakdown Finish(Qoi qoi, Stiffness stiffness)
    {
        Parts parts = Contributions.ByStep.Aggregate((sum, step) => sum + step);
        if (!double.IsFinite(Value + parts.Total))
        {
            throw new ComputationException(
                $"Quantity '{qoi.Name}' or its error is not finite: between its steps, the computed solution overflows "
                    + "or leaves the range of a formula. Use more steps."
            );
        }

        double roundOff = RoundOff();
        return new ErrorBreakdown
        {
            Qoi = qoi,
            Value = Value,
            Moment = Moment,
            Parts = parts,
            ByStep = Contributions.ByStep,
            ByCell = Contributions.ByCell(),
            ByUnknown = Contributions.ByUnknown(),
            ByTerm = Contributions.ByTerm(parts, roundOff),
            Frames = FramesInTimeOrder(),
            Stiffness = stiffness,
            RoundOff = roundOff,
            Cancellation = FiniteOrZero(Cancellation),
            TimeRounding = FiniteOrZero(TimeRounding),
            UnresolvedIntegral = UnresolvedIntegral,
            Entries = richer.WholeSize,
            FinalSensitivity = FinalSensitivity,
            LargestSensitivity = Sensitivities.Max(),
        };
    }

    private static double FiniteOrZero(double size) => double.IsFinite(size) ? size : 0;

    /// <summary>Each step rounds the state, and the roundings add like a random walk.</summary>
    private double RoundOff()
    {
        double fromSteps = RoundingsInStep * Sensitivities.Aggregate(double.Hypot);
        double fromValue = RoundingsInValue * (Math.Abs(Value) + FinalSensitivity);
        return FiniteOrZero(Vectors.Epsilon * (fromSteps + fromValue));
    }

    /// <summary>
    /// Each frame was taken with the cell errors of all later times, so differences give those in between.
    /// </summary>
    private Frame[] FramesInTimeOrder()
    {
        Frame[] rising = [.. Enumerable.Reverse(frames)];
        return [.. rising.Select((frame, i) => Since(rising[Math.Max(0, i - 1)], frame))];

        static Frame Since(Frame earlier, Frame frame) =>
            frame with
            {
                CellErrors = [.. earlier.CellErrors.Zip(frame.CellErrors, (all, later) => all - later)],
            };
    }
}
