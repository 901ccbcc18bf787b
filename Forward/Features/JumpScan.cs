using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Features;

/// <summary>
/// Finds the jumps of a curve that can only be sampled, because C# code computes it. A difference of high order falls
/// fast as a part of a smooth curve is halved, and slowly at a kink, but keeps the height of a jump. So the roughest
/// part is halved until none is rough, or one has become a sliver.
/// </summary>
internal sealed class JumpScan(int size, VectorSpace space)
{
    // Code in single precision, or with an iteration inside, has steps below this share of its values.
    private const double LeastHeight = 1e-5;

    // Values near underflow have few digits.
    private const double LeastValue = 1e-280;

    // A sliver has this share of the scanned range. That is far less than the shift of any difference quotient.
    private const double SliverShare = 1e-10;

    // A jump has most of its height within a sliver. A steep root has several times as much within this many.
    private const double SliversAround = 256;

    // A jump takes 34 halvings to find and a kink up to half as many, so this is enough for over a hundred of them.
    private const int MostHalvings = 4000;

    private static readonly double[] SixthDifference = [1, -6, 15, -20, 15, -6, 1];

    private readonly PriorityQueue<(double From, double To), double> rough = new();
    private readonly double[] largest = new double[size];
    private readonly double[] values = new double[size];
    private readonly double[] sum = new double[size];

    /// <summary>How much of each entry is round-off. The caller sets it.</summary>
    public double[] Noise { get; } = new double[size];

    /// <summary>The height of the latest jump. It is 0 in the entries that do not jump.</summary>
    public double[] Heights { get; } = new double[size];

    /// <summary>Whether the latest search has left rough parts, in which more jumps may lie.</summary>
    public bool IsUnfinished => rough.Count > 0;

    /// <summary>The slivers that hold a jump.</summary>
    /// <param name="curve">Writes the values at a position.</param>
    /// <param name="start">The first position.</param>
    /// <param name="end">The last position.</param>
    public IEnumerable<(double From, double To)> Find(Action<double, double[]> curve, double start, double end)
    {
        rough.Clear();
        Array.Clear(largest);
        Examine(curve, start, end);
        for (int halvings = 0; halvings < MostHalvings && IsUnfinished; halvings++)
        {
            (double from, double to) = rough.Dequeue();
            double reach = SliversAround * (to - from);
            if (to - from > SliverShare * (end - start))
            {
                Examine(curve, from, (from + to) / 2);
                Examine(curve, (from + to) / 2, to);
            }
            else if (Jumps(curve, (from, to), (Math.Max(start, from - reach), Math.Min(end, to + reach))))
            {
                yield return (from, to);
            }
        }
    }

    /// <summary>Whether another change across the latest sliver lacks some of its jump.</summary>
    public bool Lacks(double[] change)
    {
        // A slight change of the data changes a jump's height by less than this share.
        const double heightShare = 0.01;
        bool lacks = false;
        for (int i = 0; i < size; i++)
        {
            double allowed = Tolerance(i) + (heightShare * Math.Abs(Heights[i]));
            lacks |= Heights[i] != 0 && Math.Abs(change[i] - Heights[i]) > allowed;
        }

        return space.Max(lacks ? 1 : 0) > 0;
    }

    private double Tolerance(int entry) => (LeastHeight * largest[entry]) + Noise[entry] + LeastValue;

    private void Examine(Action<double, double[]> curve, double from, double to)
    {
        Array.Clear(sum);
        int last = SixthDifference.Length - 1;
        for (int k = 0; k <= last; k++)
            Add(curve, k == last ? to : from + ((to - from) * k / last), SixthDifference[k], sum);

        // An entry without a value fails the comparison, and so counts for nothing.
        double roughness = 0;
        for (int i = 0; i < size; i++)
        {
            if (Math.Abs(sum[i]) > roughness * Tolerance(i))
                roughness = Math.Abs(sum[i]) / Tolerance(i);
        }

        roughness = space.Max(roughness);
        if (roughness > 1)
            rough.Enqueue((from, to), -roughness);
    }

    private bool Jumps(Action<double, double[]> curve, (double, double) sliver, (double, double) around)
    {
        SetChange(curve, sliver, Heights);
        SetChange(curve, around, sum);
        for (int i = 0; i < size; i++)
        {
            if (!(Math.Abs(Heights[i]) > Math.Max(Tolerance(i), Math.Abs(sum[i]) / 2)))
                Heights[i] = 0;
        }

        return space.MaxNorm(Heights) > 0;
    }

    private void SetChange(Action<double, double[]> curve, (double From, double To) part, double[] change)
    {
        Array.Clear(change);
        Add(curve, part.From, -1, change);
        Add(curve, part.To, 1, change);
    }

    private void Add(Action<double, double[]> curve, double position, double weight, double[] total)
    {
        curve(position, values);
        Vectors.AddScaled(total, weight, values);
        for (int i = 0; i < size; i++)
        {
            if (double.IsFinite(values[i]))
                largest[i] = Math.Max(largest[i], Math.Abs(values[i]));
        }
    }
}
