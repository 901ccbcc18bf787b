using System.Numerics;

namespace Adjoint.Forward.Algebra;

/// <summary>A subspace for the smooth part of a solution: its basis by columns, and the pattern of matrices restricted to it.</summary>
internal sealed record CoarseSpace(SparseMatrix Basis, Sparsity Sparsity);

/// <summary>Incomplete LU factors without fill, which remove rough errors, and on demand an exact solve for the smooth ones.</summary>
internal sealed class TwoLevelPreconditioner<T>(Sparsity sparsity)
    where T : struct, INumberBase<T>
{
    private readonly int[] diagonals = [.. Enumerable.Range(0, sparsity.Size).Select(row => sparsity.Find(row, row))];
    private readonly int[] positions = new int[sparsity.Size];
    private readonly T[] factors = new T[sparsity.Count];
    private readonly T[] coarseVector = new T[sparsity.Coarse?.Sparsity.Size ?? 0];
    private readonly T[] rest = new T[sparsity.Coarse is null ? 0 : sparsity.Size];
    private T[] matrix = [];
    private SparseFactorization<T>? coarse;

    public bool CanAddCoarseLevel => coarse is null && sparsity.Coarse is not null;

    public bool Factor(T[] values)
    {
        (matrix, coarse) = (values, null);
        values.CopyTo(factors, 0);
        int[] starts = sparsity.RowStarts, columns = sparsity.Columns;
        Array.Fill(positions, -1);
        for (int row = 0; row < diagonals.Length; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
                positions[columns[at]] = at;
            for (int at = starts[row]; at < diagonals[row]; at++)
            {
                int pivot = columns[at];
                T factor = factors[at] *= factors[diagonals[pivot]];
                for (int above = diagonals[pivot] + 1; above < starts[pivot + 1]; above++)
                {
                    if (positions[columns[above]] is int target && target >= starts[row])
                        factors[target] = Scalars.SubtractProduct(factors[target], factor, factors[above]);
                }
            }

            if (!T.IsFinite(factors[diagonals[row]] = T.One / factors[diagonals[row]]))
                return false;
        }

        return true;
    }

    /// <summary>Factors the matrix restricted to the coarse space.</summary>
    public bool AddCoarseLevel()
    {
        (SparseMatrix basis, Sparsity pattern) = sparsity.Coarse!;
        int[] starts = basis.Sparsity.RowStarts, columns = basis.Sparsity.Columns;
        T[] restricted = new T[pattern.Count];
        for (int row = 0; row < diagonals.Length; row++)
        {
            for (int at = sparsity.RowStarts[row]; at < sparsity.RowStarts[row + 1]; at++)
            {
                int column = sparsity.Columns[at];
                for (int i = starts[row]; i < starts[row + 1]; i++)
                {
                    for (int j = starts[column]; j < starts[column + 1]; j++)
                        restricted[pattern.Find(columns[i], columns[j])] += Scalars.Scale(matrix[at], basis.Values[i] * basis.Values[j]);
                }
            }
        }

        // Constrained unknowns have no basis vector.
        for (int row = 0; row < pattern.Size; row++)
        {
            if (restricted[pattern.Find(row, row)] == T.Zero)
                restricted[pattern.Find(row, row)] = T.One;
        }

        SparseFactorization<T> factorization = new(pattern);
        coarse = factorization.Factor(restricted) ? factorization : null;
        return coarse is not null;
    }

    public void Apply(ReadOnlySpan<T> residual, Span<T> result)
    {
        if (coarse is null)
        {
            Smooth(residual, result);
            return;
        }

        SolveCoarse(residual, result);
        SparseRows.Multiply(sparsity, matrix, result, rest);
        for (int i = 0; i < rest.Length; i++)
            rest[i] = residual[i] - rest[i];
        Smooth(rest, rest);
        for (int i = 0; i < rest.Length; i++)
            result[i] += rest[i];
    }

    private void SolveCoarse(ReadOnlySpan<T> residual, Span<T> result)
    {
        SparseMatrix basis = sparsity.Coarse!.Basis;
        int[] starts = basis.Sparsity.RowStarts, columns = basis.Sparsity.Columns;
        Array.Clear(coarseVector);
        for (int row = 0; row < result.Length; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
                coarseVector[columns[at]] += Scalars.Scale(residual[row], basis.Values[at]);
        }

        coarse!.Solve(coarseVector, 0);
        result.Clear();
        for (int row = 0; row < result.Length; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
                result[row] += Scalars.Scale(coarseVector[columns[at]], basis.Values[at]);
        }
    }

    private void Smooth(ReadOnlySpan<T> residual, Span<T> x)
    {
        (int[] starts, int[] middles) = (sparsity.RowStarts, diagonals);
        ref T entries = ref factors[0], known = ref x[..middles.Length][0];
        ref int columns = ref sparsity.Columns[0];
        for (int row = 0; row < middles.Length; row++)
            x[row] = Scalars.Flush(residual[row] - SparseRows.Dot(ref entries, ref columns, ref known, starts[row], middles[row]));
        for (int row = middles.Length - 1; row >= 0; row--)
            x[row] = Scalars.Flush((x[row] - SparseRows.Dot(ref entries, ref columns, ref known, middles[row] + 1, starts[row + 1])) * factors[middles[row]]);
    }
}
