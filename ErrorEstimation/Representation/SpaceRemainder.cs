using Adjoint.Backward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// What the adjoint's space misses of each error. A second solution in that same space shares the fault, so their gap
/// cannot show it. This weights a solution's residual beyond the space at a few times, as the adjoints pass. Only
/// magnitudes are added.
/// </summary>
internal sealed class SpaceRemainder(EstimationSetup setup, ISampledSolution solution, INextSpace next) : ISweepOnlooker
{
    // The samples stand for the run if they see at least this share of the E1x that arises in it.
    private const double LeastSeenShare = 0.25;

    // The recovered weight of a smooth adjoint gives the remainder to within the first factor. Much of what the space
    // misses of a rough one does not show in its cells: on random problems of transport and diffusion with points and
    // windows as weights, the remainder was up to half the second factor times its guess.
    private const double SmoothFactor = 3;
    private const double RoughFactor = 16;

    // An adjoint is wholly rough if the next degree adds the first share of what the forward space lacks of it, or if
    // that lack is the second share of the adjoint itself.
    private const double RoughSurplus = 0.2;
    private const double RoughLack = 0.02;

    private readonly double[] adjoint = new double[setup.Richer.Size];
    private readonly Tally[] tallies = [.. setup.Quantities.Select(_ => new Tally(setup.Richer.Size))];
    private int step = setup.Steps.Length - 1;

    private bool IsInLastStep => step == setup.Steps.Length - 1;

    public void Observe(AdjointPiece piece, SpaceProjection projection)
    {
        if (IsInLastStep)
            ObserveLastStep(piece, projection);
        else if (setup.SampleTimes.TryGetValue(step, out SampleTime time) && time.IsBetween(piece.From, piece.To))
            ObserveSample(piece, time, projection);
        if (step == 0 && piece.From == 0)
            ObserveStart(piece, projection);
        if (piece.From == 0)
            step--;
    }

    /// <summary>For one quantity. It is unknown if the samples have missed the times at which E1x arises.</summary>
    public Remainder Of(int quantity, ErrorBreakdown estimate)
    {
        double all = estimate.ByStep.Sum(parts => Math.Abs(parts.Space));
        double seen = setup.SampleTimes.Sum(time =>
            Math.Abs(estimate.ByStep[time.Key].Space) * time.Value.Span / setup.Steps[time.Key].Size
        );
        double noise = setup.Forward.Accuracy.QuantityNoise * estimate.Scale;
        if (seen + noise < LeastSeenShare * all)
            return Remainder.Unknown;

        // A point's adjoint that nothing smooths breaks up into the shortest waves, from which no weight is recovered.
        Tally tally = tallies[quantity];
        double fromShortWaves = tally.LargestLack * tally.LargestLack * Math.Abs(estimate.Parts.Space);
        return tally.AtEnds
            + (double.MaxNumber(1, all / (seen + noise)) * tally.OverTime)
            + (fromShortWaves * new Remainder(1, SmoothFactor));
    }

    /// <summary>
    /// A sample would miss the adjoint's layer in the last step, so its mean over that step is taken.
    /// </summary>
    private void ObserveLastStep(AdjointPiece piece, SpaceProjection projection)
    {
        foreach ((int q, Tally tally) in tallies.Index())
        {
            if (piece.To == 1 && setup.Quantities[q].Final is { } final)
            {
                double guess = next.FinalError(final, solution.FinalState, piece.Later[q]);
                tally.AtEnds += Bounded(guess, piece.Later[q], projection).Remainder;
            }

            for (int node = 0; node < piece.Rule.Stages; node++)
            {
                piece.AtNode(q, node, adjoint);
                Vectors.AddScaled(tally.LastMean, piece.Weight(node) / setup.Steps[step].Size, adjoint);
            }

            if (piece.From == 0)
                tally.OverTime += Bounded(Weigh(tally.LastMean), tally.LastMean, projection).Remainder;
        }
    }

    private void ObserveSample(AdjointPiece piece, SampleTime time, SpaceProjection projection)
    {
        foreach ((int q, Tally tally) in tallies.Index())
        {
            piece.Evaluate(q, time.Fraction, adjoint);
            (Remainder remainder, double lack) = Bounded(Weigh(adjoint), adjoint, projection);
            tally.OverTime += remainder;
            tally.LargestLack = double.MaxNumber(tally.LargestLack, lack);
        }
    }

    private void ObserveStart(AdjointPiece piece, SpaceProjection projection)
    {
        foreach ((int q, Tally tally) in tallies.Index())
        {
            piece.Evaluate(q, 0, adjoint);
            tally.AtEnds += Bounded(next.InitialError(adjoint), adjoint, projection).Remainder;
        }
    }

    /// <summary>The guess for the stretch that the current step's sample stands for.</summary>
    private double Weigh(double[] weight)
    {
        SampleTime time = setup.SampleTimes[step];
        (double[] state, double[] slope) = solution.SampleIn(step);
        return time.Span * next.ErrorRate(setup.Steps[step].Time(time.Fraction), state, slope, weight);
    }

    /// <summary>A guess with its bound, and the share of its weight that the forward space lacks.</summary>
    private (Remainder Remainder, double Lack) Bounded(double guess, double[] weight, SpaceProjection projection)
    {
        double unresolved = projection.UnresolvedSize(weight);
        double lack = unresolved == 0 ? 0 : Math.Min(1, unresolved / projection.FreeSize(weight));

        // A weight that the forward space holds whole gives 0 / 0, which then does not count.
        double roughness = double.MaxNumber(next.SurplusSize(weight) / (RoughSurplus * unresolved), lack / RoughLack);
        double factor = double.Lerp(SmoothFactor, RoughFactor, double.MinNumber(1, roughness * roughness));
        return (Math.Abs(guess) * new Remainder(1, factor), lack);
    }

    /// <summary>What has been found for one quantity.</summary>
    private sealed class Tally(int size)
    {
        public Remainder AtEnds { get; set; }

        public Remainder OverTime { get; set; }

        /// <summary>The largest share of the adjoint that the forward space lacks, before the last step.</summary>
        public double LargestLack { get; set; }

        /// <summary>The adjoint's mean over the last step.</summary>
        public double[] LastMean { get; } = new double[size];
    }
}
