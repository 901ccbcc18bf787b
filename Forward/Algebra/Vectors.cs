using System.Numerics.Tensors;

namespace Adjoint.Forward.Algebra;

/// <summary>Vector operations in the forms that the solvers need.</summary>
internal static class Vectors
{
    /// <summary>The spacing of doubles near 1.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public static double[][] Allocate(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    /// <summary>target += scale * x.</summary>
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> x)
    {
        if (scale != 0)
            TensorPrimitives.MultiplyAdd(x, scale, target, target);
    }

    /// <summary>target = sum of weights[i] * vectors[i].</summary>
    public static void Combine(Span<double> target, ReadOnlySpan<double> weights, ReadOnlySpan<double[]> vectors)
    {
        TensorPrimitives.Multiply(vectors[0], weights[0], target);
        for (int i = 1; i < weights.Length; i++)
            AddScaled(target, weights[i], vectors[i]);
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public static double MaxNorm(ReadOnlySpan<double> x) => Math.Abs(TensorPrimitives.MaxMagnitude(x));

    public static bool IsFinite(ReadOnlySpan<double> x) => double.IsFinite(MaxNorm(x));
}
