using System.Numerics;
using Adjoint.Forward;
using FftFlat;

namespace Adjoint.Applications.PorousMedium;

/// <summary>A Fourier grid on the periodic unit cube, with its Laplacian. In a field, x varies fastest.</summary>
internal sealed class PeriodicCube
{
    private const int MostPoints = 512;

    // A transform has work space of its own, and runs on several threads may share a problem.
    [ThreadStatic]
    private static FastFourierTransform?[]? transforms;

    private readonly int[] counts;
    private readonly double[][] squaredWaveNumbers;

    public PeriodicCube(int alongX, int alongY, int alongZ)
    {
        counts = [alongX, alongY, alongZ];
        if (!counts.All(count => count is >= 4 and <= MostPoints && BitOperations.IsPow2(count)))
        {
            throw new ProblemException(
                $"The FFT cannot take a grid of {this} points. "
                    + $"Use a power of two from 4 to {MostPoints} along each axis."
            );
        }

        squaredWaveNumbers = Array.ConvertAll(counts, count =>
            Enumerable.Range(0, count).Select(j => Math.Pow(Math.Tau * Math.Min(j, count - j), 2)).ToArray()
        );
    }

    public int Size => counts[0] * counts[1] * counts[2];

    public override string ToString() => string.Join(" x ", counts);

    public double[] Sample(Func<double, double, double, double> function) =>
        [
            .. Enumerable
                .Range(0, Size)
                .Select(i =>
                    function(
                        (double)(i % counts[0]) / counts[0],
                        (double)(i / counts[0] % counts[1]) / counts[1],
                        (double)(i / counts[0] / counts[1]) / counts[2]
                    )
                ),
        ];

    /// <summary>The weights that pick a field's value at a grid point.</summary>
    public double[] WeightsAt(double atX, double atY, double atZ)
    {
        double[] weights = Sample((x, y, z) => (x, y, z) == (atX, atY, atZ) ? 1 : 0);
        if (weights.Contains(1))
            return weights;
        throw new ProblemException($"The point lies between the {this} grid points. Move it, or refine the grid.");
    }

    /// <summary>Adds a multiple of the Laplacian, which is a symmetric matrix.</summary>
    public void AddLaplacian(double factor, ReadOnlySpan<double> field, Span<double> sum)
    {
        for (int axis = 0; axis < counts.Length; axis++)
            AddSecondDerivative(axis, factor, field, sum);
    }

    /// <summary>Solves <c>solution - shift * laplace(solution) = known</c>.</summary>
    public void SolveHelmholtz(double shift, ReadOnlySpan<double> known, Span<double> solution)
    {
        // The symbol is even in each wave number, so the real Hartley transform of each axis makes it diagonal.
        known.CopyTo(solution);
        for (int axis = 0; axis < counts.Length; axis++)
            Hartley(axis, solution);
        int i = 0;
        double size = Size;
        foreach (double z in squaredWaveNumbers[2])
        {
            foreach (double y in squaredWaveNumbers[1])
            {
                foreach (double x in squaredWaveNumbers[0])
                    solution[i++] /= size * (1 + (shift * (x + y + z)));
            }
        }

        for (int axis = 0; axis < counts.Length; axis++)
            Hartley(axis, solution);
    }

    private static FastFourierTransform TransformOf(int count)
    {
        transforms ??= new FastFourierTransform?[BitOperations.Log2(MostPoints) + 1];
        ref FastFourierTransform? transform = ref transforms[BitOperations.Log2((uint)count)];
        transform ??= new FastFourierTransform(count);
        return transform;
    }

    /// <summary>
    /// The operators are real, so two neighbouring lines share a transform as its real and its imaginary part.
    /// </summary>
    private static void TransformPair(
        ReadOnlySpan<double> field,
        int start,
        int stride,
        int partner,
        Span<Complex> line,
        FastFourierTransform transform
    )
    {
        for (int j = 0, i = start; j < line.Length; j++, i += stride)
            line[j] = new Complex(field[i], field[i + partner]);
        transform.Forward(line);
    }

    /// <summary>The distances between the points of a line, and between the two lines of a pair.</summary>
    private (int Stride, int Partner) Layout(int axis) =>
        axis switch
        {
            0 => (1, counts[0]),
            1 => (counts[0], 1),
            _ => (counts[0] * counts[1], 1),
        };

    private static int StartOf(int line, int count, int stride) => (line / stride * stride * count) + (line % stride);

    private void AddSecondDerivative(int axis, double factor, ReadOnlySpan<double> field, Span<double> sum)
    {
        (int stride, int partner) = Layout(axis);
        int count = counts[axis];
        double[] squares = squaredWaveNumbers[axis];
        FastFourierTransform transform = TransformOf(count);
        int lines = Size / count;
        Span<Complex> line = stackalloc Complex[count];
        for (int first = 0; first < lines; first += 2)
        {
            int start = StartOf(first, count, stride);
            TransformPair(field, start, stride, partner, line, transform);
            for (int j = 0; j < line.Length; j++)
                line[j] = new Complex(line[j].Real * squares[j], line[j].Imaginary * squares[j]);
            transform.Inverse(line);
            for (int j = 0, i = start; j < line.Length; j++, i += stride)
            {
                sum[i] -= factor * line[j].Real;
                sum[i + partner] -= factor * line[j].Imaginary;
            }
        }
    }

    /// <summary>Transforms with cos + sin along an axis. Doing so twice multiplies by the number of points.</summary>
    private void Hartley(int axis, Span<double> field)
    {
        (int stride, int partner) = Layout(axis);
        int count = counts[axis];
        FastFourierTransform transform = TransformOf(count);
        int lines = Size / count;
        Span<Complex> line = stackalloc Complex[count];
        for (int first = 0; first < lines; first += 2)
        {
            int start = StartOf(first, count, stride);
            TransformPair(field, start, stride, partner, line, transform);
            for (int j = 0, i = start; j < line.Length; j++, i += stride)
            {
                // H(j) = ((1 + i) F(j) + (1 - i) F(-j)) / 2.
                Complex own = line[j];
                Complex mirror = line[-j & (count - 1)];
                field[i] = 0.5 * (own.Real - own.Imaginary + mirror.Real + mirror.Imaginary);
                field[i + partner] = 0.5 * (own.Real + own.Imaginary - mirror.Real + mirror.Imaginary);
            }
        }
    }
}
