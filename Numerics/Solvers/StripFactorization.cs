using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Matrices;
using static Adjoint.Numerics.Matrices.StripLayout;

namespace Adjoint.Numerics.Solvers;

/// <summary>
/// A partitioned band solver. It eliminates the interiors of the eight strips of a <see cref="StripLayout"/> side by
/// side in vector registers, and then solves the Schur complement for their separators. Plain elimination waits for
/// each row before the next, and is several times slower. The strips do not pivot, so a matrix with a small pivot goes
/// to <see cref="BandFactorization{T}"/>.
/// </summary>
internal sealed class StripFactorization<T, TLanes>(Sparsity sparsity, StripLayout layout) : IFactorization<T>
    where T : struct, INumberBase<T>
    where TLanes : struct, ILanes<TLanes>
{
    // How far an entry may exceed the pivot of its row. This bounds the growth of round-off in one step.
    private const double LargestRatio = 30;

    private readonly LaneArray<T, TLanes> entries = new(layout.Rows * (layout.LeftWidth + layout.RightWidth));

    // What each strip's elimination adds to the diagonal block of the separator before it.
    private readonly LaneArray<T, TLanes> corner = new(layout.Reach * layout.Reach);

    // The right-hand side, then the solution: in each strip's own rows, and in those of the separator before it.
    private readonly LaneArray<T, TLanes> work = new(layout.Rows);
    private readonly LaneArray<T, TLanes> workBefore = new(layout.Reach);

    private readonly T[] separatorMatrix = new T[layout.Separators.Count];
    private readonly T[] separatorVector = new T[layout.Separators.Size];
    private readonly BandFactorization<T> separatorFactors = new(layout.Separators);

    private BandFactorization<T>? pivoting;
    private bool needsPivoting;

    public bool Factor(T[] values)
    {
        entries.Clear();
        corner.Clear();
        entries.Scatter(values, layout.Slots);
        foreach (int strip in layout.Padding)
            entries[layout.BandSlot(strip, 0, 0)] = T.One;

        needsPivoting = !(EliminateInteriors() && FactorSeparators());
        if (!needsPivoting)
            return true;
        pivoting ??= new BandFactorization<T>(sparsity);
        return pivoting.Factor(values);
    }

    public void Solve(Span<T> vector, double tolerance)
    {
        if (needsPivoting)
        {
            pivoting!.Solve(vector, tolerance);
            return;
        }

        // The first row may hold padding, which the vector does not fill.
        work.Lanes[0] = default;
        work.Scatter(vector, layout.Positions);
        SubstituteForward();
        SolveSeparators();
        SubstituteBackward();
        work.Gather(layout.Positions, vector);
    }

    /// <summary>target -= a b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(ref TLanes target, TLanes a, TLanes b) =>
        target = TLanes.SubtractProduct(target, a, b);

    /// <summary>Leaves each pivot inverted, and the band and spike to its right divided by it.</summary>
    /// <returns>False if a pivot was too small, or could not be inverted.</returns>
    private bool EliminateInteriors()
    {
        int reach = layout.Reach;
        int width = layout.LeftWidth;
        int interiorRows = layout.InteriorRows;
        ref TLanes corners = ref corner.Lanes[0];
        Vector512<long> isSafe = Vector512<long>.AllBitsSet;
        for (int row = 0; row < interiorRows; row++)
        {
            ref TLanes pivot = ref entries.Lanes[layout.Diagonal(row)];
            ref TLanes right = ref entries.Lanes[layout.RightPart(row)];
            TLanes inverse = pivot.Inverse;
            pivot = inverse;

            // The square of a huge complex pivot overflows, which leaves 0 for its inverse.
            if (typeof(T) == typeof(Complex))
                isSafe &= Vector512.GreaterThan(inverse.Size, Vector512<double>.Zero).AsInt64();
            for (int j = 0; j < 2 * reach; j++)
            {
                TLanes ratio = (Unsafe.Add(ref right, j) * inverse).Flushed;
                Unsafe.Add(ref right, j) = ratio;
                isSafe &= Vector512.LessThanOrEqual(ratio.Size, Vector512.Create(LargestRatio)).AsInt64();
            }

            // The pivot's column has entries in the rows below it (lower) and in the separator before the strip (side).
            // Its row has them in the columns after it (upper) and in that separator (spike).
            // Each pair of them updates one entry.
            for (int i = 1; i <= reach; i++)
            {
                ref TLanes diagonalBelow = ref Unsafe.Add(ref pivot, i * width);
                TLanes lower = Unsafe.Add(ref diagonalBelow, -i);
                ref TLanes rightBelow = ref Unsafe.Add(ref right, i * 2 * reach);
                TLanes side = Unsafe.Add(ref pivot, i).Flushed;
                Unsafe.Add(ref pivot, i) = side;
                for (int j = 0; j < reach; j++)
                {
                    TLanes upper = Unsafe.Add(ref right, j);
                    TLanes spike = Unsafe.Add(ref right, reach + j);
                    ref TLanes bandBelow = ref j < i ? ref Unsafe.Add(ref diagonalBelow, 1) : ref rightBelow;
                    Subtract(ref Unsafe.Add(ref bandBelow, j - i), lower, upper);
                    Subtract(ref Unsafe.Add(ref rightBelow, reach + j), lower, spike);
                    Subtract(ref Unsafe.Add(ref pivot, ((j + 1) * width) + i), side, upper);
                    Subtract(ref Unsafe.Add(ref corners, ((i - 1) * reach) + j), side, spike);
                }
            }
        }

        return isSafe == Vector512<long>.AllBitsSet;
    }

    /// <summary>Each strip gives four blocks, which couple its own separator and the one before it.</summary>
    private bool FactorSeparators()
    {
        int reach = layout.Reach;
        Array.Clear(separatorMatrix);
        for (int strip = 0; strip < Strips; strip++)
        {
            int own = strip * reach;
            int before = (strip + Strips - 1) % Strips * reach;
            for (int i = 0; i < reach; i++)
            {
                int row = layout.InteriorRows + i;
                for (int j = 0; j < reach; j++)
                {
                    AddToSeparators(own + i, own + j, entries[layout.BandSlot(strip, row, layout.InteriorRows + j)]);
                    AddToSeparators(own + i, before + j, entries[layout.SpikeSlot(strip, row, j)]);
                    AddToSeparators(before + j, own + i, entries[layout.SideSlot(strip, j, row)]);
                    AddToSeparators(before + i, before + j, corner[Position((i * reach) + j, strip)]);
                }
            }
        }

        return separatorFactors.Factor(separatorMatrix);
    }

    private void AddToSeparators(int row, int column, T value) =>
        separatorMatrix[layout.Separators.Find(row, column)] += value;

    /// <summary>Repeats the elimination of the interiors on the right-hand side.</summary>
    private void SubstituteForward()
    {
        int reach = layout.Reach;
        int width = layout.LeftWidth;
        int interiorRows = layout.InteriorRows;
        workBefore.Clear();
        ref TLanes inversePivot = ref entries.Lanes[reach];
        ref TLanes x = ref work.Lanes[0];
        ref TLanes before = ref workBefore.Lanes[0];
        for (int row = 0; row < interiorRows; row++)
        {
            TLanes value = (x * inversePivot).Flushed;
            x = value;
            for (int i = 1; i <= reach; i++)
            {
                ref TLanes lower = ref Unsafe.Add(ref inversePivot, i * (width - 1));
                ref TLanes side = ref Unsafe.Add(ref inversePivot, i);
                Subtract(ref Unsafe.Add(ref x, i), lower, value);
                Subtract(ref Unsafe.Add(ref before, i - 1), side, value);
            }

            inversePivot = ref Unsafe.Add(ref inversePivot, width);
            x = ref Unsafe.Add(ref x, 1);
        }
    }

    /// <summary>
    /// A separator takes its right-hand side from the strips on both sides, and gives both its solution.
    /// </summary>
    private void SolveSeparators()
    {
        for (int at = 0; at < separatorVector.Length; at++)
            separatorVector[at] = work[InOwnStrip(at)] + workBefore[InNextStrip(at)];
        separatorFactors.Solve(separatorVector, tolerance: 0);
        for (int at = 0; at < separatorVector.Length; at++)
        {
            work[InOwnStrip(at)] = separatorVector[at];
            workBefore[InNextStrip(at)] = separatorVector[at];
        }

        int InOwnStrip(int at) => Position(layout.InteriorRows + (at % layout.Reach), at / layout.Reach);

        int InNextStrip(int at) => Position(at % layout.Reach, ((at / layout.Reach) + 1) % Strips);
    }

    /// <summary>Finds the interiors from the separators at their two ends.</summary>
    private void SubstituteBackward()
    {
        int reach = layout.Reach;
        ref TLanes before = ref workBefore.Lanes[0];
        Span<TLanes> rightParts = entries.Lanes[layout.RightPart(0)..];
        Span<TLanes> solution = work.Lanes;
        for (int row = layout.InteriorRows - 1; row >= 0; row--)
        {
            ref TLanes right = ref rightParts[row * 2 * reach];
            ref TLanes x = ref solution[row];
            TLanes sum = x;
            for (int j = reach; j > 0; j--)
            {
                ref TLanes spike = ref Unsafe.Add(ref right, reach + j - 1);
                ref TLanes upper = ref Unsafe.Add(ref right, j - 1);
                sum = TLanes.SubtractProduct(sum, spike, Unsafe.Add(ref before, j - 1));
                sum = TLanes.SubtractProduct(sum, upper, Unsafe.Add(ref x, j));
            }

            x = sum.Flushed;
        }
    }
}
