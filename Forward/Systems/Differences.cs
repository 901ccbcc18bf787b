using Adjoint.Forward.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>Jacobians by differences. Columns that share no row get one colour, and are found by one evaluation.</summary>
internal sealed class Differences(Sparsity sparsity, IReadOnlyList<double> initial)
{
    private readonly double[] center = new double[sparsity.Size], shifted = new double[sparsity.Size], moved = new double[sparsity.Size];
    private readonly double typicalSize = initial.Max(Math.Abs) is double size and > 0 ? size : 1;
    private int[][]? colours;

    public Sparsity Sparsity => sparsity;

    public int[][] Colours => colours ??= Colour();

    /// <summary>The size against which a change of one entry is small or large.</summary>
    public double SizeOf(double entry) => Math.Max(Math.Abs(entry), 1e-3 * typicalSize);

    /// <summary>Adds one-sided differences. A linear function takes a long step, which leaves only round-off.</summary>
    public void AddJacobian(RateFunction rate, double time, ReadOnlySpan<double> state, bool isLinear, SparseMatrix jacobian)
    {
        Array.Clear(center);
        rate(time, state, center);
        state.CopyTo(moved);
        double longStep = isLinear ? Math.Max(typicalSize, Vectors.MaxNorm(state)) : 0;
        foreach (int[] columns in Colours)
        {
            foreach (int column in columns)
                moved[column] += isLinear ? longStep : 1.5e-8 * SizeOf(state[column]);
            Array.Clear(shifted);
            rate(time, moved, shifted);
            foreach (int column in columns)
            {
                double inverseStep = 1 / (moved[column] - state[column]);
                for (int at = sparsity.RowStarts[column]; at < sparsity.RowStarts[column + 1]; at++)
                    jacobian.Values[sparsity.Mirror[at]] += (shifted[sparsity.Columns[at]] - center[sparsity.Columns[at]]) * inverseStep;
                moved[column] = state[column];
            }
        }
    }

    private int[][] Colour()
    {
        int size = sparsity.Size;
        if (sparsity.Count > size * (size / 2.0))
            return [.. Enumerable.Range(0, size).Select(column => new[] { column })];
        int[] colourOf = new int[size], barredFor = new int[size];
        for (int column = 0; column < size; column++)
        {
            foreach (int row in sparsity.Row(column))
            {
                foreach (int other in sparsity.Row(row))
                {
                    if (other < column)
                        barredFor[colourOf[other]] = column + 1;
                }
            }

            while (barredFor[colourOf[column]] == column + 1)
                colourOf[column]++;
        }

        return [.. Enumerable.Range(0, size).GroupBy(column => colourOf[column]).Select(group => group.ToArray())];
    }
}
