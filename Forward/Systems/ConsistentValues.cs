using System.Numerics.Tensors;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>
/// Newton's method for the algebraic unknowns alone. A user's first guess may be far off, so each correction is halved
/// until the one after it is smaller. Each unknown is measured against its own size, and against its feed: how far it
/// would move if all summands of its equations changed by their own size. That is found by a solve, since far from the
/// solution single entries of J can be huge, and would excuse any error.
/// </summary>
internal sealed class ConsistentValues(SplitSystem system, AlgebraicPart algebraic)
{
    // A relative correction below the first size is round-off. One below the second is noise if it no longer halves.
    private const double RoundOffLevel = 1e-12;
    private const double NoiseLevel = 1e-9;

    // Against this share of a feed, the rounding of the summands is below the level of round-off.
    private const double ShareOfFeed = 1e-3;

    // From a guess that is too large, an exponential such as a diode's gains only a factor e in each iteration.
    private const int MostIterations = 200;

    // Armijo's rule: a damped step must gain this share of what it would gain in a linear problem.
    private const double SufficientDecrease = 0.25;

    // From a guess that is too small, that exponential sends the first correction many digits too far.
    private const double LeastStepLength = 1e-15;

    // With these factors on its entries, the summands of J y do not cancel.
    private readonly double[] signs = RandomSigns(system.Size);
    private readonly double[] rate = new double[system.Size];
    private readonly double[] feed = new double[system.Size];
    private readonly double[] direction = new double[system.Size];
    private readonly double[] correction = new double[system.Size];
    private readonly double[] trial = new double[system.Size];

    // For each field.
    private readonly double[] sizes = new double[system.Unknowns.Count];
    private readonly double[] moves = new double[system.Unknowns.Count];

    /// <summary>Improves a state until it is consistent, or returns false.</summary>
    public bool TryFind(double time, Span<double> state)
    {
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (!algebraic.TryLinearize(time, state))
                return false;
            FindCorrection(time, state, direction);
            FindFeed(state);
            MeasureAgainst(state);
            TensorPrimitives.Add(state, direction, trial);
            Fields.Include(sizes, trial, system.VectorSpace);
            double size = Norm(direction);

            // A state that is consistent stays the same to the last bit, and so on its side of an event's threshold.
            if (size <= RoundOffLevel)
                return true;
            if (!double.IsFinite(size))
                return false;
            if (SearchLine(time, state, size) is not double left)
                break;

            trial.CopyTo(state);
            MeasureAgainst(state);
            if ((size <= NoiseLevel && left > size / 2) || Norm(correction) <= RoundOffLevel)
            {
                Vectors.AddScaled(state, 1, correction);
                return true;
            }
        }

        return IsNoiseOfData(state);
    }

    private static double[] RandomSigns(int count)
    {
        Random random = new(1);
        return [.. Enumerable.Range(0, count).Select(_ => (random.Next(2) - 0.5) * (1 + random.NextDouble()))];
    }

    /// <summary>Finds a better trial state along the direction, and returns the size of its correction.</summary>
    private double? SearchLine(double time, ReadOnlySpan<double> state, double size)
    {
        // An unknown that this direction leaves at 0 finds its size in the next iteration.
        sizes.AsSpan().Replace(0, double.PositiveInfinity);
        for (double length = 1; length >= LeastStepLength; length /= 2)
        {
            TensorPrimitives.MultiplyAdd(direction, length, state, trial);
            FindCorrection(time, trial, correction);
            double next = Norm(correction);
            if (next < (1 - (SufficientDecrease * length)) * size || Math.Max(size, next) <= NoiseLevel)
                return next;
        }

        return null;
    }

    /// <summary>
    /// Where data take an unknown through 0, only their values at other times tell what their rounding is.
    /// </summary>
    private bool IsNoiseOfData(ReadOnlySpan<double> state)
    {
        MeasureAgainst(state);
        foreach (double time in EntrySizes.SampleTimes(system.Problem))
        {
            FindCorrection(time, state, correction);
            TensorPrimitives.Multiply(correction, ShareOfFeed, correction);
            if (system.VectorSpace.IsFinite(correction))
                Fields.Include(sizes, correction, system.VectorSpace);
        }

        return Norm(direction) <= RoundOffLevel;
    }

    private void FindCorrection(double time, ReadOnlySpan<double> state, double[] result)
    {
        algebraic.Terms.Evaluate(time, state, rate);
        algebraic.Cancel(rate, result);
    }

    private void FindFeed(ReadOnlySpan<double> state)
    {
        TensorPrimitives.Multiply(state, signs, feed);
        algebraic.Jacobian.Multiply(feed, rate);
        algebraic.Cancel(rate, feed);
        TensorPrimitives.Multiply(feed, ShareOfFeed, feed);
    }

    private void MeasureAgainst(ReadOnlySpan<double> state)
    {
        Fields.Measure(sizes, state, system.VectorSpace);
        Fields.Include(sizes, feed, system.VectorSpace);
    }

    private double Norm(double[] change)
    {
        if (!system.VectorSpace.IsFinite(change))
            return double.NaN;
        Fields.Measure(moves, change, system.VectorSpace);
        double norm = 0;
        for (int field = 0; field < moves.Length; field++)
            norm = Math.Max(norm, moves[field] == 0 ? 0 : moves[field] / sizes[field]);
        return norm;
    }
}
