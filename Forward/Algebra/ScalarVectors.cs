using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Adjoint.Forward.Algebra;

/// <summary>Operations on real or complex vectors. Complex entries are handled two at a time, with their parts side by side.</summary>
internal static class ScalarVectors
{
    /// <summary>The sum of conjugate(a) b.</summary>
    public static T Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(double))
            return (T)(object)Vectors.Dot(MemoryMarshal.Cast<T, double>(a), MemoryMarshal.Cast<T, double>(b));
        ReadOnlySpan<Vector256<double>> x = MemoryMarshal.Cast<T, Vector256<double>>(a), y = MemoryMarshal.Cast<T, Vector256<double>>(b)[..x.Length];
        Vector256<double> straight = default, crossed = default;
        for (int i = 0; i < x.Length; i++)
            (straight, crossed) = (Vector256.MultiplyAddEstimate(x[i], y[i], straight), Vector256.MultiplyAddEstimate(x[i], Swap(y[i]), crossed));
        T sum = (T)(object)new Complex(Vector256.Sum(straight), crossed[0] - crossed[1] + crossed[2] - crossed[3]);
        return a.Length % 2 == 0 ? sum : sum + (Scalars.Conjugate(a[^1]) * b[^1]);
    }

    /// <summary>target = origin + factor x. The target may be either of them.</summary>
    public static void AddScaled<T>(Span<T> target, ReadOnlySpan<T> origin, T factor, ReadOnlySpan<T> x)
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(double))
        {
            TensorPrimitives.MultiplyAddEstimate(MemoryMarshal.Cast<T, double>(x), (double)(object)factor, MemoryMarshal.Cast<T, double>(origin), MemoryMarshal.Cast<T, double>(target));
            return;
        }

        Complex scale = (Complex)(object)factor;
        Vector256<double> real = Vector256.Create(scale.Real), imaginary = Vector256.Create(-scale.Imaginary, scale.Imaginary, -scale.Imaginary, scale.Imaginary);
        Span<Vector256<double>> result = MemoryMarshal.Cast<T, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> start = MemoryMarshal.Cast<T, Vector256<double>>(origin)[..result.Length], step = MemoryMarshal.Cast<T, Vector256<double>>(x)[..result.Length];
        for (int i = 0; i < result.Length; i++)
            result[i] = Vector256.MultiplyAddEstimate(imaginary, Swap(step[i]), Vector256.MultiplyAddEstimate(real, step[i], start[i]));
        if (target.Length % 2 == 1)
            target[^1] = origin[^1] + (factor * x[^1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Swap(Vector256<double> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1L, 0, 3, 2));
}
