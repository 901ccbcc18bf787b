using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.Forward.Events;

/// <summary>
/// Lists the values of a function of the state along a piece of a solution, so that it only rises or only falls between
/// any two. The list holds its peaks and dips, also those that an enclosure finds between the samples.
/// </summary>
/// <param name="function">The function.</param>
/// <param name="enclosure">Its enclosure, if it can hide anything.</param>
/// <param name="size">The length of a state.</param>
internal sealed class PathScan(Func<double, double[], double> function, PathEnclosure? enclosure, int size)
    : IHiddenEffect
{
    // A sample this near to each end of a part tells whether the function turns beside that end.
    private const double Inset = 1e-5;

    // A quadratic function of a polynomial turns fewer than twice its degree times.
    private const int SamplesPerDegree = 2;

    // Enough for twenty kinks or switches in one piece.
    private const long MostHalvings = 1000;

    // What may stay hidden, as a share of the largest value so far.
    private const double NegligibleShare = 1e-11;

    // A change by this many roundings is no noise.
    private const double Roundings = 8;

    private readonly double[] state = new double[size];
    private readonly List<StepPart> parts = [];
    private readonly List<Probe> samples = [];
    private readonly List<Probe> turns = [];
    private Interval interval;
    private IPath path = null!;
    private double largest;

    /// <summary>The values at rising fractions, from 0 to 1. The next scan overwrites them.</summary>
    /// <exception cref="ComputationException">The function has no value somewhere, or too many features.</exception>
    public List<Probe> Of(in Interval piece, IPath solution)
    {
        interval = piece;
        path = solution;
        samples.Clear();
        Add(0);

        parts.Clear();
        long halvingsLeft = MostHalvings;
        if (!StepCutter.TryHalve(piece, new StepPart(0, 1), this, parts, ref halvingsLeft))
            throw new ComputationException(EventMessages.TooManyTurns(piece.Start));
        foreach (StepPart part in parts)
            Sample(part);
        AddTurns();
        return samples;
    }

    /// <summary>The value at a fraction of the latest piece.</summary>
    public double At(double fraction)
    {
        path.Evaluate(fraction, state);
        double value = function(interval.GaplessTime(fraction), state);
        return double.IsNaN(value)
            ? throw new ComputationException(EventMessages.NoValue(interval.Time(fraction)))
            : value;
    }

    public double On(StepPart part)
    {
        Span<double> hidden = [0];
        if (enclosure is null || !enclosure.FindHidden(interval, path, part, hidden))
            return 0;
        largest = Math.Max(largest, Math.Abs(At(part.To)));
        return double.IsFinite(hidden[0])
            ? Math.Min(double.MaxValue, hidden[0] / (NegligibleShare * largest))
            : hidden[0];
    }

    private void Add(double fraction)
    {
        samples.Add(new Probe(fraction, At(fraction)));
        largest = Math.Max(largest, Math.Abs(samples[^1].Value));
    }

    private void Sample(StepPart part)
    {
        int count = SamplesPerDegree * (path.Degree + 1);
        Add(double.Lerp(part.From, part.To, Inset));
        for (int i = 1; i < count; i++)
            Add(double.Lerp(part.From, part.To, (double)i / count));
        Add(double.Lerp(part.From, part.To, 1 - Inset));
        Add(part.To);
    }

    private void AddTurns()
    {
        turns.Clear();
        for (int i = 1; i < samples.Count - 1; i++)
        {
            double change = samples[i].Value - samples[i - 1].Value;
            double sign = Math.Sign(double.IsNaN(change) ? 0 : change);
            bool isNoise = Math.Abs(change) <= Roundings * Vectors.Epsilon * Math.Abs(samples[i].Value);
            if (!isNoise && sign * samples[i + 1].Value <= sign * samples[i].Value)
                turns.Add(Brackets.Peak(At, sign, samples[i - 1].Place, samples[i], samples[i + 1].Place));
        }

        if (turns.Count == 0)
            return;
        samples.AddRange(turns);
        samples.Sort((a, b) => a.Place.CompareTo(b.Place));
    }
}
