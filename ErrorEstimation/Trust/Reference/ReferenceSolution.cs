using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Marching;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Trust.Reference;

/// <summary>
/// A second solution, by Radau IIA. It shares neither the adjoint's steps nor its linearisation, and on the full rung
/// its space is richer than even the adjoint's, so its value of a quantity is an independent estimate. It follows the
/// forward solve step by step, so that it needs no pass of its own over a checkpointed run.
/// </summary>
internal sealed class ReferenceSolution : ISampledSolution
{
    // Its nodes are six times closer than the forward ones, so an eighth of the forward viscosity is enough.
    private const double MostViscosityShare = 1.0 / 8;
    private const double LeastViscosityShare = 1.0 / 32;

    // Physical diffusion replaces this many times its size of that, because it also damps the ripples far from the
    // shock.
    private const double WorthOfDiffusion = 4;

    // A part between two cuts of the data may have to be halved like any step, and a jump may start a layer.
    private const int AttemptsPerCut = 16;

    private const string NotRepeatable =
        "The check did not repeat from its checkpoint. The problem's functions must give the same result each time.";

    private readonly SplitSystem adjointSystem;
    private readonly TimeFeatures features;
    private readonly double[] values;
    private readonly bool[] neverHolds;
    private readonly double[] endTimes;
    private readonly Dictionary<int, SampleTime> sampleTimes;
    private readonly Dictionary<int, (double[] State, double[] Slope)> samples = [];
    private readonly List<double[]> cuts = [];
    private readonly List<double> stepCuts = [];
    private readonly List<ReferencePiece> stepPieces = [];
    private readonly List<Occurrence> happened = [];
    private QuantityMeter[] meters;
    private ReferenceMarch? march;
    private Trajectory trajectory = null!;
    private Replay<Position, ReferencePiece[]> pieces = null!;
    private double largestDistance;
    private (int Step, int Halvings) roughest;

    public ReferenceSolution(EstimationSetup setup)
    {
        Simulation simulation = setup.Simulation;
        adjointSystem = setup.Richer;
        features = setup.Features;
        Enrichment space = setup.AdjointSpace;
        SparseMatrix? restriction = null;
        if (!setup.IsLean && space.Further is { } enrichFurther)
            (space, restriction) = enrichFurther();
        space.System.UsesThreads = simulation.UsesThreads;

        AdjointData[] quantities = restriction is null
            ? setup.Quantities
            : [.. simulation.Qois.Select(qoi => qoi.On(space.System))];
        sampleTimes = setup.IsLean ? setup.SampleTimes : [];
        meters = Array.ConvertAll(quantities, quantity => new QuantityMeter(quantity, space.System));
        values = new double[quantities.Length];
        neverHolds = new bool[quantities.Length];
        endTimes = Array.ConvertAll(quantities, quantity => quantity.Time ?? simulation.Problem.EndTime);
        march = new ReferenceMarch(space, restriction, simulation.Scheme.Order, HasViscosity)
        {
            IsSearched = quantities.Any(quantity => quantity.Search is not null),
        };
        Degree = march.Degree;
        Budget = BudgetFor(setup);
        IsStored = NeedsStates(setup);
    }

    /// <summary>Whether the states are kept, which only a nonlinear problem or quantity needs.</summary>
    public bool IsStored { get; }

    /// <summary>Its state at the end time.</summary>
    public double[] FinalState { get; private set; } = [];

    /// <summary>The degree of its pieces.</summary>
    public int Degree { get; }

    /// <summary>Its share of the memory budget.</summary>
    public long Budget { get; }

    public long PeakBytes => pieces.Peak;

    /// <summary>Whether shocks can form, so that it would ring without a part of the forward viscosity.</summary>
    public bool HasViscosity => adjointSystem.Stabilization is { GuardsShocks: true };

    /// <summary>The time at which it gave up, if it did.</summary>
    public double? FailedAt { get; private set; }

    /// <summary>
    /// The forward step in which the solution changes far faster than that step can follow, if there is one.
    /// </summary>
    public Interval? Layer =>
        FailedAt is null && roughest.Halvings >= adjointSystem.Accuracy.LayerHalvings
            ? trajectory.Intervals[roughest.Step]
            : null;

    private long StepBytes => stepPieces.Sum(piece => piece.Bytes);

    /// <summary>The share of the memory budget that it takes in a run.</summary>
    public static long BudgetFor(EstimationSetup setup) =>
        NeedsStates(setup) ? setup.Simulation.MemoryBudgetBytes / 2 : 0;

    /// <summary>The fractions of a forward step at which its pieces meet.</summary>
    public ReadOnlySpan<double> Cuts(int step) => cuts[step];

    /// <summary>The forward times, with its own in between.</summary>
    public double[] Times()
    {
        IEnumerable<double> starts = trajectory.Intervals.SelectMany(
            (interval, step) => cuts[step].Prepend(0).Select(cut => interval.Start + (cut * interval.Size))
        );
        return [.. starts.Append(trajectory.Times[^1]).Distinct()];
    }

    /// <summary>What it says of one quantity.</summary>
    /// <param name="quantity">The quantity's index.</param>
    /// <param name="viscosityError">The error that its own viscosity causes in that quantity.</param>
    public SecondOpinion OpinionOn(int quantity, double viscosityError) =>
        new(values[quantity], viscosityError, largestDistance, HasViscosity, Layer, FailedAt)
        {
            UnmatchedEvent = FailedAt is null ? FindUnmatchedEvent(endTimes[quantity]) : null,
            NeverHolds = neverHolds[quantity],
        };

    public double ValueOf(int quantity) => values[quantity];

    /// <summary>Its pieces on a forward step, if they are stored.</summary>
    public ReferencePiece[] PiecesOf(int step) => pieces[step];

    /// <summary>The fraction of a forward step's viscosity that it uses.</summary>
    public double ViscosityShare(TimeStep step)
    {
        if (!HasViscosity)
            return 0;
        double replaced =
            WorthOfDiffusion
            * adjointSystem.Stabilization!.LeastDiffusion
            / adjointSystem.VectorSpace.MaxNorm(step.Frozen);
        return double.MaxNumber(LeastViscosityShare, MostViscosityShare - replaced);
    }

    /// <summary>Crosses the next step of the forward solve.</summary>
    public void Follow(Trajectory forward, TimeStep step)
    {
        if (march is null)
            return;
        int steps = forward.Intervals.Length;
        if (cuts.Count == 0)
        {
            trajectory = forward;
            pieces = new(forward.SegmentLength, Budget, adjointSystem.Ranks, Repeat);
            march.AttemptsLeft = adjointSystem.Accuracy.MostAttempts(steps, adjointSystem.WholeSize);
            march.AttemptsLeft += AttemptsPerCut * features.CutCount;
        }

        if (IsStored && pieces.IsAtCheckpoint)
            BeginSegment(march);

        stepCuts.Clear();
        stepPieces.Clear();
        FailedAt = march.Cross(step, features.Cuts(cuts.Count), steps, ViscosityShare(step), Accept);
        cuts.Add([.. stepCuts]);
        largestDistance = Math.Max(largestDistance, march.Distance);
        if (IsStored)
            pieces.Add([.. stepPieces], StepBytes);
        if (cuts.Count == steps || FailedAt is not null)
            Finish(march);
    }

    /// <summary>
    /// Makes sure that a step is in memory. Computing it again uses the systems, so this comes before they are set up
    /// for it.
    /// </summary>
    public void Load(int step)
    {
        if (IsStored)
            _ = pieces[step];
    }

    /// <summary>The state at a fraction of a forward step, in the adjoint's space.</summary>
    public void Evaluate(int step, double fraction, Span<double> result)
    {
        int found = Array.BinarySearch(cuts[step], fraction);
        pieces[step][found >= 0 ? found : ~found].Evaluate(fraction, result);
    }

    public (double[] State, double[] Slope) SampleIn(int step) => samples[step];

    private static bool NeedsStates(EstimationSetup setup) =>
        setup.Richer.Problem.Events.Count > 0
        || setup.Richer.Terms.Any(term => term.Variation == Variation.WithState)
        || setup.Quantities.Any(NeedsStates);

    private static bool NeedsStates(AdjointData quantity) =>
        quantity.Search is not null
        || quantity.Final is { IsAffine: false }
        || quantity.Integrand is { IsAffine: false } or { IsSmooth: false };

    private EventCounts? FindUnmatchedEvent(double end)
    {
        Problem problem = adjointSystem.Problem;
        return problem
            .Events.Select(one => new EventCounts(one.Name, Count(trajectory.Events, one), Count(happened, one)))
            .FirstOrDefault(counts => counts.Computed != counts.Reference);

        int Count(IEnumerable<Occurrence> all, StateEvent stateEvent) =>
            all.Count(one => one.Name == stateEvent.Name && one.Time < end - problem.TimeSlack);
    }

    private void BeginSegment(ReferenceMarch march)
    {
        march.Resume(march.State, march.Distance, march.Triggers);

        // Steps that would be dropped before the end are not kept in the first place.
        int laterSteps = trajectory.Intervals.Length - cuts.Count - trajectory.SegmentLength;
        bool fitsToEnd = (double)StepBytes * laterSteps <= Budget;
        pieces.Begin(
            new Position([.. march.State], march.Distance, march.Triggers),
            (long)sizeof(double) * march.State.Length,
            fitsToEnd
        );
    }

    private void Accept(Interval interval, StepPart part)
    {
        foreach (QuantityMeter meter in meters)
            meter.Add(cuts.Count, part, interval, march!);
        foreach (int index in march!.Jump?.Events ?? [])
            happened.Add(new Occurrence(adjointSystem.Problem.Events[index].Name, interval.Start));

        if (sampleTimes.TryGetValue(cuts.Count, out SampleTime time) && time.IsBetween(part.From, part.To))
            samples[cuts.Count] = march!.Sample(interval, (time.Fraction - part.From) / part.Share);
        if (part.To < 1)
            stepCuts.Add(part.To);
        if (IsStored)
            stepPieces.Add(march!.Record(part));
        if (part.Halvings > roughest.Halvings)
            roughest = (cuts.Count, part.Halvings);
    }

    private void Finish(ReferenceMarch finished)
    {
        for (int q = 0; q < meters.Length && FailedAt is null; q++)
        {
            values[q] = meters[q].Value;
            neverHolds[q] = meters[q].Moment is { IsNever: true };
        }

        FinalState = [.. finished.State];

        // Its matrices are the largest of the run. Unless steps have to be computed again, they make room for the
        // adjoint's.
        meters = [];
        if (FailedAt is not null || pieces.HoldsAll)
            march = null;
    }

    private IEnumerable<(ReferencePiece[], long)> Repeat(Position checkpoint, int first, int count)
    {
        march!.Resume(checkpoint.State, checkpoint.Distance, checkpoint.Triggers);
        march.AttemptsLeft = long.MaxValue;
        for (int n = first; n < first + count; n++)
        {
            stepPieces.Clear();
            TimeStep step = trajectory[n];
            if (march.Cross(step, features.Cuts(n), trajectory.StepCount, ViscosityShare(step), Keep) is not null)
                throw new ComputationException(NotRepeatable);
            yield return ([.. stepPieces], StepBytes);
        }

        void Keep(Interval interval, StepPart part) => stepPieces.Add(march.Record(part));
    }

    /// <summary>All that the march needs to go on from the end of a forward step.</summary>
    private sealed record Position(double[] State, double Distance, int[]? Triggers);
}
