using System.Diagnostics;
using System.Numerics.Tensors;
using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Algebra;
using Adjoint.Forward.Collocation;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>
/// A second solution, by Radau IIA and in a space that is richer than even the adjoint's. It halves each forward step until its own
/// error is small beside its distance from the forward solution. It shares neither the adjoint's discretisation nor its
/// linearisation, so its value of a quantity is an independent estimate.
/// </summary>
internal sealed class ReferenceSolution
{
    private const int DeepestHalving = 44;

    private readonly SplitSystem system;
    private readonly SparseMatrix? restriction;
    private readonly AdjointData[] quantities;
    private readonly LiftedStep lifted;
    private readonly RadauStepper stepper;
    private readonly FieldScales scales;
    private readonly double[] state, work, guess;
    private readonly List<double[]> cuts = [];
    private readonly Stack<(double From, double To, int Depth)> pending = new();
    private readonly List<double> stepCuts = [];
    private readonly List<Piece> stepPieces = [];
    private Trajectory trajectory = null!;
    private Replay<(double[] State, double Distance), Piece[]>? pieces;
    private long attemptsLeft;
    private double distance;
    private bool isFinished;

    public ReferenceSolution(Simulation simulation, Enrichment adjointSpace, AdjointData[] adjointData)
    {
        (Enrichment space, restriction) = adjointSpace.Further?.Invoke() ?? (adjointSpace, null!);
        (system, lifted) = (space.System, new LiftedStep(space));
        system.UsesThreads = simulation.UsesThreads;
        quantities = space.IsRicher ? [.. simulation.Qois.Select(qoi => qoi.On(system))] : adjointData;
        IsStored = system.Terms.Any(term => term.Variation == Variation.WithState)
            || quantities.Any(quantity => quantity.Final is { IsAffine: false } || quantity.Integrand is { IsAffine: false });
        int order = simulation.Scheme.Order;
        stepper = new RadauStepper(system, order > 6 ? 7 : order > 3 || system.Size <= 100 ? 5 : 3, withStabilization: HasViscosity);
        (state, work, guess, scales) = ([.. system.Initial], new double[system.Size], new double[system.Size], new FieldScales(system.Unknowns.Count));
        (Values, Budget) = (new double[quantities.Length], IsStored ? simulation.MemoryBudget / 2 : 0);
    }

    /// <summary>Its value of each quantity.</summary>
    public double[] Values { get; }

    /// <summary>Whether the states are kept, which only a nonlinear problem or quantity needs.</summary>
    public bool IsStored { get; }

    /// <summary>Its share of the memory budget.</summary>
    public long Budget { get; }

    public long PeakBytes => pieces?.Peak ?? 0;

    public Stopwatch Clock { get; } = new();

    /// <summary>Whether shocks can form, so that it would ring without a part of the forward viscosity.</summary>
    public bool HasViscosity => system.Stabilization is { GuardsShocks: true };

    /// <summary>The time at which it gave up, if it did.</summary>
    public double? FailedAt { get; private set; }

    /// <summary>The largest distance from the forward solution, relative to the size of the unknowns.</summary>
    public double LargestDistance { get; private set; }

    /// <summary>The forward step that it had to halve most often, with that number.</summary>
    public (int Step, int Depth) Roughest { get; private set; }

    /// <summary>Whether an ODE's solution changes far faster somewhere than the forward step there.</summary>
    public bool HasLayer => FailedAt is null && Roughest.Depth >= 6 && system.CellCount == 0;

    public ReadOnlySpan<double> Cuts(int step) => cuts[step];

    /// <summary>The forward times, with its own in between.</summary>
    public double[] Times() =>
        [.. trajectory.Intervals.Zip(cuts).SelectMany(step => step.Second.Prepend(0).Select(cut => step.First.Start + (cut * step.First.Size))).Append(trajectory.Times[^1]).Distinct()];

    /// <summary>
    /// The fraction of a step's viscosity that it uses. Its nodes are six times closer than the forward ones, so an eighth is enough.
    /// Physical diffusion replaces several times its size of that, because it also damps the ripples far from the shock.
    /// </summary>
    public double ViscosityShare(TimeStep step) => HasViscosity ? double.MaxNumber(1.0 / 32, (1.0 / 8) - (4 * system.Stabilization!.LeastDiffusion / Vectors.MaxNorm(step.Frozen))) : 0;

    /// <summary>Crosses the next step of the forward solve.</summary>
    public void Follow(Trajectory forward, TimeStep step)
    {
        if (FailedAt is not null)
            return;
        Clock.Start();
        if (pieces is null)
        {
            (trajectory, pieces) = (forward, new(forward.SegmentLength, Budget, Repeat));
            attemptsLeft = system.CellCount > 0 ? (16L * forward.Intervals.Length) + 300 : (40L * forward.Intervals.Length) + (2_000_000 / (system.Size + 20));
        }

        if (IsStored && pieces.IsAtCheckpoint)
        {
            stepper.Forget();
            pieces.Begin(([.. state], distance), 8L * state.Length, keep: (double)StepBytes() * (forward.Intervals.Length - cuts.Count - forward.SegmentLength) <= Budget);
        }

        if (TryCross(cuts.Count, step))
        {
            cuts.Add([.. stepCuts]);
            LargestDistance = Math.Max(LargestDistance, distance);
            if (IsStored)
                pieces.Add([.. stepPieces], StepBytes());
        }

        isFinished = cuts.Count == forward.Intervals.Length;
        for (int q = 0; isFinished && q < Values.Length; q++)
            Values[q] += quantities[q].Final?.Value(system.Problem.EndTime, state) ?? 0;
        Clock.Stop();
    }

    /// <summary>Makes sure that a step is in memory. Computing it again uses the systems, so this comes before they are set up for the step.</summary>
    public void Load(int step) => _ = IsStored ? pieces![step] : null;

    /// <summary>The state at a fraction of a forward step, in the adjoint's space.</summary>
    public void Evaluate(int step, double fraction, Span<double> result)
    {
        int found = Array.BinarySearch(cuts[step], fraction);
        Piece piece = pieces![step][found >= 0 ? found : ~found];
        stepper.Rule.Evaluate(piece.Start, piece.Changes, (fraction - piece.From) / (piece.To - piece.From), result);
    }

    private long StepBytes() => stepPieces.Count == 0 ? 0 : stepPieces.Count * (stepper.Rule.Stages + 1) * ((8L * stepPieces[0].Start.Length) + 64);

    private IEnumerable<(Piece[], long)> Repeat((double[] State, double Distance) checkpoint, int first, int count)
    {
        checkpoint.State.CopyTo(state, 0);
        (distance, attemptsLeft) = (checkpoint.Distance, long.MaxValue);
        stepper.Forget();
        for (int n = first; n < first + count; n++)
        {
            if (!TryCross(n, trajectory[n]))
                throw new ComputationException("The check did not repeat from its checkpoint. The problem's functions must give the same result each time.");
            yield return ([.. stepPieces], StepBytes());
        }
    }

    private bool TryCross(int index, TimeStep step)
    {
        Interval whole = step.Interval;
        lifted.Load(step);
        system.Stabilization?.Freeze(step.Frozen!, ViscosityShare(step));
        stepCuts.Clear();
        stepPieces.Clear();
        pending.Push((0, 1, 0));
        while (pending.TryPop(out (double From, double To, int Depth) next))
        {
            Interval interval = whole.Part(next.From, next.To);
            bool isShortest = next.Depth >= DeepestHalving || interval.Size < 1e-13 * Math.Abs(interval.Start);
            bool isSolved = TryStep(interval, next.From, next.To, next.Depth);
            if (attemptsLeft-- < 0 || (!isSolved && isShortest))
            {
                FailedAt = interval.Start;
                return false;
            }

            if (isSolved && (IsAccurate(next.To, next.Depth) || isShortest))
            {
                Accept(interval, next.From, next.To);
                Roughest = next.Depth > Roughest.Depth ? (index, next.Depth) : Roughest;
                continue;
            }

            pending.Push(((next.From + next.To) / 2, next.To, next.Depth + 1));
            pending.Push((next.From, (next.From + next.To) / 2, next.Depth + 1));
        }

        return true;
    }

    private bool TryStep(in Interval interval, double from, double to, int depth)
    {
        // The forward solution predicts the middle of a whole step, unless it is far off.
        state.CopyTo(guess, 0);
        if (depth == 0 && system.CellCount > 0)
        {
            lifted.Evaluate((from + to) / 2, work);
            Vectors.AddScaled(guess, 1, work);
            Vectors.AddScaled(guess, -1, lifted.Start);
        }

        scales.Reset(state);
        
        // In a PDE, what the iteration leaves sits where the solution is rough, and adds up over the steps like a random walk.
        double tolerance = Math.Min(distance, 0.1) * (to - from) * (system.CellCount > 0 ? 1e-2 / Math.Sqrt(trajectory.Intervals.Length) : 1e-5 / trajectory.Intervals.Length);
        return stepper.TryStep(interval, state, guess, scales, Math.Max(tolerance, system.CellCount > 0 ? 1e-13 : 1e-15));
    }

    private bool IsAccurate(double to, int depth)
    {
        lifted.Evaluate(to, work);
        Vectors.AddScaled(work, -1, state);
        Vectors.AddScaled(work, -1, stepper.Changes[^1]);
        distance = scales.Norm(work);

        // Inside a step the forward polynomial may be far worse than at its ends, where the error that counts is.
        double allowed = (system.CellCount > 0 ? 0.2 : 0.01 / (1 + depth)) * Math.Min(distance, system.CellCount > 0 ? 0.5 : 1e-3);
        return stepper.LocalError(state, scales) <= Math.Max(allowed, 1e-13);
    }

    private void Accept(in Interval interval, double from, double to)
    {
        CollocationRule rule = stepper.Rule;
        for (int q = 0; !isFinished && q < Values.Length; q++)
        {
            for (int stage = 0; quantities[q].Integrand is { } integrand && stage < rule.Stages; stage++)
            {
                TensorPrimitives.Add(state, stepper.Changes[stage], work);
                Values[q] += rule.Weights[stage] * interval.Size * integrand.Value(interval.Time(rule.Nodes[stage]), work);
            }
        }

        if (to < 1)
            stepCuts.Add(to);
        if (IsStored)
            stepPieces.Add(new Piece(from, to, Restrict(state), Array.ConvertAll(stepper.Changes, Restrict)));
        Vectors.AddScaled(state, 1, stepper.Changes[^1]);
    }

    private double[] Restrict(double[] vector)
    {
        if (restriction is null)
            return [.. vector];
        double[] result = new double[restriction.Sparsity.Size];
        restriction.Multiply(vector, result);
        return result;
    }

    private sealed record Piece(double From, double To, double[] Start, double[][] Changes);
}
