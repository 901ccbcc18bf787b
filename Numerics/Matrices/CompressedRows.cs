using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Numerics.Matrices;

/// <summary>
/// Checks the pattern that a caller hands to a linear solver. The solvers' inner loops check no bounds, and would
/// return wrong numbers for a pattern that is not as they expect.
/// </summary>
internal static class CompressedRows
{
    /// <summary>A copy of a square, symmetric pattern that includes the diagonal.</summary>
    /// <exception cref="ProblemException">The arrays hold no such pattern.</exception>
    public static Sparsity ToSparsity(ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columns)
    {
        ProblemException.ThrowUnless(
            rowStarts is [0, ..] && rowStarts[^1] == columns.Length && Rise(rowStarts),
            $"The row starts must rise from 0 to the number of entries, {columns.Length}. Every row needs its diagonal."
        );

        Sparsity pattern = new([.. rowStarts], [.. columns], columnCount: rowStarts.Length - 1);
        for (int row = 0; row < pattern.Size; row++)
        {
            ReadOnlySpan<int> own = pattern.Row(row);
            if (!Rise(own) || own[0] < 0 || own[^1] >= pattern.Size)
            {
                throw new ProblemException(
                    Invariant($"The columns of row {row} must rise, and lie from 0 to {pattern.Size - 1}.")
                );
            }
        }

        for (int row = 0; row < pattern.Size; row++)
        {
            Require(pattern, row, row);
            foreach (int column in pattern.Row(row))
                Require(pattern, column, row);
        }

        return pattern;
    }

    private static bool Rise(ReadOnlySpan<int> numbers)
    {
        for (int i = 1; i < numbers.Length; i++)
        {
            if (numbers[i] <= numbers[i - 1])
                return false;
        }

        return true;
    }

    private static void Require(Sparsity pattern, int row, int column)
    {
        if (pattern.Find(row, column) >= 0)
            return;
        throw new ProblemException(
            Invariant($"The pattern lacks the entry ({row}, {column}). ")
                + "It must be symmetric and include the diagonal, so add that entry with the value 0."
        );
    }
}
