using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Adjoint.Numerics.Algebra;

/// <summary>
/// What real and complex solvers do differently. T is <see cref="double"/> or <see cref="Complex"/>. The compiler
/// removes the type tests and the casts through object, so nothing is boxed.
/// </summary>
internal static class Scalars
{
    /// <summary>Below this size, a few more products would turn a value subnormal, and arithmetic very slow.</summary>
    public const double Tiny = 1e-250;

    /// <summary>The real numbers that make up one scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PartCount<T>()
        where T : struct => typeof(T) == typeof(double) ? 1 : 2;

    /// <summary>The real and imaginary parts of some scalars, in turn, as one real vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Parts<T>(Span<T> vector)
        where T : struct => MemoryMarshal.Cast<T, double>(vector);

    /// <summary>|re| + |im|, which is within a factor 1.5 of the modulus and much cheaper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Size<T>(T value)
        where T : struct
    {
        if (typeof(T) == typeof(double))
            return Math.Abs((double)(object)value);
        Complex complex = (Complex)(object)value;
        return Math.Abs(complex.Real) + Math.Abs(complex.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Conjugate<T>(T value)
        where T : struct
    {
        if (typeof(T) == typeof(double))
            return value;
        return (T)(object)Complex.Conjugate((Complex)(object)value);
    }

    /// <summary>The product with a real factor, which is cheaper than that with a complex one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Scale<T>(T value, double factor)
        where T : struct
    {
        if (typeof(T) == typeof(double))
            return (T)(object)((double)(object)value * factor);
        return (T)(object)((Complex)(object)value * factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T FromReal<T>(double value)
        where T : struct
    {
        if (typeof(T) == typeof(double))
            return (T)(object)value;
        return (T)(object)new Complex(value, 0);
    }

    /// <summary>sum - a b, with fused multiplication and addition where the processor has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SubtractProduct<T>(T sum, T a, T b)
        where T : struct
    {
        if (typeof(T) == typeof(double))
            return (T)(object)double.MultiplyAddEstimate(-(double)(object)a, (double)(object)b, (double)(object)sum);

        Complex start = (Complex)(object)sum;
        Complex left = (Complex)(object)a;
        Complex right = (Complex)(object)b;
        double real = double.MultiplyAddEstimate(-left.Real, right.Real, start.Real);
        real = double.MultiplyAddEstimate(left.Imaginary, right.Imaginary, real);
        double imaginary = double.MultiplyAddEstimate(-left.Real, right.Imaginary, start.Imaginary);
        imaginary = double.MultiplyAddEstimate(-left.Imaginary, right.Real, imaginary);
        return (T)(object)new Complex(real, imaginary);
    }

    /// <summary>The value, or zero if it is smaller than <see cref="Tiny"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Flush<T>(T value)
        where T : struct => Size(value) < Tiny ? default : value;
}
