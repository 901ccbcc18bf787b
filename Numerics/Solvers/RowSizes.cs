using System.Numerics;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Numerics.Solvers;

/// <summary>
/// The sizes against which an iteration measures the rows of its residual, so that a field of small numbers is solved
/// as well as one of large numbers. Rows that act on each other both ways, with entries not far from their diagonals,
/// are of one kind and share a size: the largest of their right-hand sides, and of what other kinds feed into them.
/// Across ranks, where no process sees all rows, each field is a kind.
/// </summary>
internal sealed class RowSizes<T>(Sparsity sparsity)
    where T : struct, INumberBase<T>
{
    // Each of two rows of one kind takes at least this share of its diagonal from the other.
    private const double LeastShareOfKind = 1e-4;

    // Kinds that differ by less than this can share the size of the largest.
    private const double HarmlessSpread = 100;

    // A row that takes nothing from others is solved exactly by any preconditioner, and belongs to no kind.
    private const int NoKind = -1;

    private readonly int[] kindOf = new int[sparsity.Size];
    private Func<int, double> sizeAt = _ => 0;
    private int kinds;
    private double[] kindSizes = [];
    private double[] sizes = [];
    private T[] roughSolution = [];

    private Ranks Ranks => sparsity.RowSpace.Ranks;

    /// <summary>Sorts the rows of a new matrix into kinds.</summary>
    /// <param name="entrySizes">The magnitude of the entry at each position of the pattern.</param>
    public void Load(Func<int, double> entrySizes)
    {
        sizeAt = entrySizes;
        kinds = 0;
        Array.Fill(kindOf, NoKind);
        if (Ranks.AreSpread)
            SortByField();
        else
            SortByEntries();
        kindSizes = new double[kinds];
    }

    /// <summary>The size of each row for one right-hand side, or nothing if one size serves them all.</summary>
    public ReadOnlySpan<double> For(ReadOnlySpan<T> known, Action<ReadOnlySpan<T>, Span<T>> solveRoughly)
    {
        Array.Clear(kindSizes);
        double largest = 0;
        for (int row = 0; row < kindOf.Length; row++)
        {
            double size = Scalars.Size(known[row]);
            largest = double.MaxNative(largest, size);
            if (kindOf[row] != NoKind)
                kindSizes[kindOf[row]] = double.MaxNative(kindSizes[kindOf[row]], size);
        }

        largest = Ranks.Max(largest);
        Ranks.Max(kindSizes);
        if (AreAllNear(largest))
            return [];

        IncludeFeeds(known, solveRoughly);
        Ranks.Max(kindSizes);
        largest = Math.Max(largest, Vectors.MaxNorm(kindSizes));
        if (AreAllNear(largest))
            return [];

        for (int row = 0; row < sizes.Length; row++)
        {
            double size = kindOf[row] == NoKind ? 0 : kindSizes[kindOf[row]];
            sizes[row] = size > Scalars.Tiny ? size : largest;
        }

        return sizes;
    }

    private void SortByField()
    {
        kinds = sparsity.Fields;
        for (int row = 0; row < sparsity.OwnRows; row++)
            kindOf[row] = TakesFromOthers(row) ? row % kinds : NoKind;
    }

    private void SortByEntries()
    {
        double[] leastEntries = new double[kindOf.Length];
        for (int row = 0; row < kindOf.Length; row++)
            leastEntries[row] = LeastShareOfKind * sizeAt(sparsity.Find(row, row));

        Stack<int> open = new();
        for (int row = 0; row < kindOf.Length; row++)
        {
            if (kindOf[row] != NoKind || !TakesFromOthers(row))
                continue;
            kindOf[row] = kinds;
            open.Push(row);
            while (open.TryPop(out int member))
                AddNeighbours(member, leastEntries, open);
            kinds++;
        }
    }

    private bool AreAllNear(double largest)
    {
        foreach (double size in kindSizes)
        {
            if (HarmlessSpread * size < largest)
                return false;
        }

        return true;
    }

    private bool TakesFromOthers(int row)
    {
        for (int at = sparsity.RowStarts[row]; at < sparsity.RowStarts[row + 1]; at++)
        {
            if (sparsity.Columns[at] != row && sizeAt(at) != 0)
                return true;
        }

        return false;
    }

    private void AddNeighbours(int row, double[] leastEntries, Stack<int> open)
    {
        for (int at = sparsity.RowStarts[row]; at < sparsity.RowStarts[row + 1]; at++)
        {
            int other = sparsity.Columns[at];
            if (kindOf[other] != NoKind || sizeAt(at) <= leastEntries[row])
                continue;
            if (sizeAt(sparsity.Mirror[at]) <= leastEntries[other])
                continue;
            kindOf[other] = kinds;
            open.Push(other);
        }
    }

    private void IncludeFeeds(ReadOnlySpan<T> known, Action<ReadOnlySpan<T>, Span<T>> solveRoughly)
    {
        if (sizes.Length == 0)
        {
            sizes = new double[kindOf.Length];
            roughSolution = new T[kindOf.Length];
        }

        solveRoughly(known, roughSolution);
        for (int row = 0; row < kindOf.Length; row++)
        {
            int kind = kindOf[row];
            if (kind == NoKind)
                continue;
            for (int at = sparsity.RowStarts[row]; at < sparsity.RowStarts[row + 1]; at++)
            {
                int column = sparsity.Columns[at];
                if (kindOf[column] == kind)
                    continue;

                // A preconditioner that fails gives infinities, against which any residual would count as solved.
                double feed = sizeAt(at) * Scalars.Size(roughSolution[column]);
                if (double.IsFinite(feed))
                    kindSizes[kind] = Math.Max(kindSizes[kind], feed);
            }
        }
    }
}
