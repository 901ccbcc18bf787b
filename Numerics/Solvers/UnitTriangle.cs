using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Numerics.Solvers;

/// <summary>
/// A sparse triangular matrix with ones on its diagonal, and the substitution that solves with it. A large solve is
/// bound by memory, so the entries are stored in single precision, which is ample for a preconditioner.
/// </summary>
/// <param name="pattern">The entries off the diagonal.</param>
internal readonly struct UnitTriangle<T>(Sparsity pattern)
    where T : struct, INumberBase<T>
{
    private const int Downward = 1;
    private const int Upward = -1;

    private readonly float[] parts = new float[Scalars.PartCount<T>() * pattern.Count];

    public Sparsity Pattern { get; } = pattern;

    public bool IsFinite => TensorPrimitives.IsFiniteAll<float>(parts);

    /// <summary>The entry at a position of the pattern.</summary>
    public T this[int at]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (typeof(T) == typeof(double))
                return (T)(object)(double)parts[at];
            return (T)(object)new Complex(parts[2 * at], parts[(2 * at) + 1]);
        }
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (typeof(T) == typeof(double))
            {
                parts[at] = (float)(double)(object)value;
                return;
            }

            Complex complex = (Complex)(object)value;
            parts[2 * at] = (float)complex.Real;
            parts[(2 * at) + 1] = (float)complex.Imaginary;
        }
    }

    /// <summary>Solves L x = known, for a lower triangle. The two vectors may be the same.</summary>
    public void SubstituteForward(ReadOnlySpan<T> known, Span<T> x) => Substitute(known, [], x, 0, Downward);

    /// <summary>Scales each entry of x, and then solves with an upper triangle in place.</summary>
    public void SubstituteBackward(ReadOnlySpan<T> scales, Span<T> x) => Substitute(x, scales, x, x.Length - 1, Upward);

    /// <summary>The sum minus the products of a row's real entries with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SubtractRow(
        double sum,
        ref float parts,
        ref int columns,
        ref double x,
        nint at,
        nint end,
        nint direction
    )
    {
        for (; at != end; at += direction)
        {
            // Widened as a vector, because the scalar instruction waits for whatever its register held before.
            double entry = Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.Add(ref parts, at))).ToScalar();
            sum = double.MultiplyAddEstimate(-entry, Indexed.At(ref x, ref columns, at), sum);
        }

        return Scalars.Flush(sum);
    }

    /// <summary>
    /// The same for complex entries. The result stays in one register: the next row reads it whole, and would stall on
    /// two separate stores.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> SubtractRow(
        Complex start,
        ref float parts,
        ref int columns,
        ref Complex x,
        nint at,
        nint end,
        nint direction
    )
    {
        // The two parts of an entry are loaded together, as if they were one double.
        ref double pairs = ref Unsafe.As<float, double>(ref parts);

        // The start minus the entries times the real parts of x, and the entries times the imaginary parts of x.
        Vector128<double> straight = Vector128.Create(start.Real, start.Imaginary);
        Vector128<double> crossed = default;
        for (; at != end; at += direction)
        {
            Vector128<float> narrow = Vector128.CreateScalarUnsafe(Unsafe.Add(ref pairs, at)).AsSingle();
            Vector128<double> entry = Vector128.WidenLower(narrow);
            ref double real = ref Unsafe.As<Complex, double>(ref Indexed.At(ref x, ref columns, at));
            straight = Vector128.MultiplyAddEstimate(-entry, Vector128.Create(real), straight);
            crossed = Vector128.MultiplyAddEstimate(entry, Vector128.Create(Unsafe.Add(ref real, 1)), crossed);
        }

        // sum = straight - i crossed.
        Vector128<double> swapped = Vector128.Shuffle(crossed, Vector128.Create(1L, 0));
        Vector128<double> sum = Vector128.MultiplyAddEstimate(swapped, Vector128.Create(1.0, -1), straight);
        return Vector128.LessThanAll(Vector128.Abs(sum), Vector128.Create(Scalars.Tiny)) ? default : sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Substitute(ReadOnlySpan<T> known, ReadOnlySpan<T> scales, Span<T> x, int firstRow, int direction)
    {
        int[] starts = Pattern.RowStarts;
        ref float entries = ref MemoryMarshal.GetArrayDataReference(parts);
        ref int columns = ref MemoryMarshal.GetArrayDataReference(Pattern.Columns);
        ref T solved = ref MemoryMarshal.GetReference(x);

        // The unsigned comparison ends the loop at either end of the vector.
        for (int row = firstRow; (uint)row < (uint)x.Length; row += direction)
        {
            // The latest unknowns come last in the sum, so that most of it need not wait for them.
            nint at = starts[row];
            nint end = starts[row + 1];
            if (direction == Upward)
                (at, end) = (end - 1, at - 1);

            T start = scales.IsEmpty ? known[row] : known[row] * scales[row];
            if (typeof(T) == typeof(double))
            {
                ref double reals = ref Unsafe.As<T, double>(ref solved);
                double value = SubtractRow(
                    (double)(object)start,
                    ref entries,
                    ref columns,
                    ref reals,
                    at,
                    end,
                    direction
                );
                x[row] = (T)(object)value;
            }
            else
            {
                ref Complex values = ref Unsafe.As<T, Complex>(ref solved);
                ref Vector128<double> target = ref Unsafe.As<T, Vector128<double>>(ref x[row]);
                target = SubtractRow((Complex)(object)start, ref entries, ref columns, ref values, at, end, direction);
            }
        }
    }
}
