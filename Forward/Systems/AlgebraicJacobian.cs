using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>
/// G = L J N^T, the derivative of the algebraic equations by the algebraic unknowns, with its factors.
/// </summary>
internal sealed class AlgebraicJacobian
{
    // With rows and columns of size 1, a solution this large comes from a pivot that is round-off. Poisson's equation
    // on a million nodes in a row stays below it.
    private const double LargestSolution = 1e13;

    // Only the size of that solution matters.
    private const double TestTolerance = 1e-3;

    private readonly LinearSolver solver;
    private readonly SparseMatrix matrix;
    private readonly double[] freshValues;

    // Each entry of G is a weighted sum of entries of J.
    private readonly (int From, int To, double Weight)[] summands;
    private readonly IFactorization<double> factors;
    private IFactorization<double>? transposedFactors;
    private bool? isRegular;

    public AlgebraicJacobian(NullSpaces spaces, Sparsity pattern, LinearSolver solver)
    {
        this.solver = solver;
        List<(int Row, int Column, int From, double Weight)> products = Products(spaces, pattern);
        Sparsity own = Sparsity.FromEntries(spaces.Count, products.Select(product => (product.Row, product.Column)));
        summands =
        [
            .. products.Select(product => (product.From, own.Find(product.Row, product.Column), product.Weight)),
        ];
        matrix = new SparseMatrix(own);
        freshValues = new double[own.Count];
        factors = solver.Create<double>(own);
    }

    /// <summary>
    /// Returns false if G is singular. Many equations are linear in their unknowns, and keep their factors.
    /// </summary>
    public bool TryFactor(SparseMatrix jacobian)
    {
        Array.Clear(freshValues);
        foreach ((int from, int to, double weight) in summands)
            freshValues[to] += weight * jacobian.Values[from];
        if (isRegular is null || !freshValues.AsSpan().SequenceEqual(matrix.Values))
        {
            freshValues.CopyTo(matrix.Values, 0);
            transposedFactors = null;
            isRegular = VectorSpace.Local.IsFinite(freshValues) && factors.Factor(matrix.Values);
        }

        return isRegular.Value;
    }

    /// <summary>Solves with G or its transpose. A failure leaves NaN.</summary>
    public void Solve(Span<double> vector, bool transposed, double tolerance)
    {
        if (!vector.ContainsAnyExcept(0.0))
            return;
        if (
            VectorSpace.Local.IsFinite(vector)
            && (transposed ? transposedFactors ??= FactorTransposed() : factors) is { } chosen
        )
        {
            chosen.Solve(vector, tolerance);
        }
        else
        {
            vector.Fill(double.NaN);
        }
    }

    /// <summary>
    /// Whether G only got its factors through round-off, as that of Poisson's equation on a ring does.
    /// </summary>
    public bool IsNearlySingular()
    {
        Sparsity pattern = matrix.Sparsity;
        double[] test = new double[pattern.Size];
        double[] columnSizes = new double[pattern.Size];
        Random random = new(1);
        for (int row = 0; row < test.Length; row++)
        {
            double size = VectorSpace.Local.MaxNorm(
                matrix.Values.AsSpan(pattern.RowStarts[row]..pattern.RowStarts[row + 1])
            );
            foreach (int column in pattern.Row(row))
                columnSizes[column] = Math.Max(columnSizes[column], Math.Abs(matrix[row, column]) / size);
            test[row] = size * (1 + random.NextDouble());
        }

        Solve(test, transposed: false, TestTolerance);
        return !test.Zip(columnSizes).All(pair => Math.Abs(pair.First) * pair.Second < LargestSolution);
    }

    private static List<(int Row, int Column, int From, double Weight)> Products(NullSpaces spaces, Sparsity pattern)
    {
        SparseMatrix unknownsOfEntries = spaces.Right.Transposed();
        List<(int, int, int, double)> products = [];
        foreach ((int equation, int row) in spaces.Left.Sparsity.Entries())
        {
            for (int at = pattern.RowStarts[row]; at < pattern.RowStarts[row + 1]; at++)
            {
                int column = pattern.Columns[at];
                foreach (int unknown in unknownsOfEntries.Sparsity.Row(column))
                {
                    products.Add(
                        (equation, unknown, at, spaces.Left[equation, row] * unknownsOfEntries[column, unknown])
                    );
                }
            }
        }

        return products;
    }

    private IFactorization<double>? FactorTransposed()
    {
        IFactorization<double> created = solver.Create<double>(matrix.Sparsity);
        return created.Factor(matrix.Mirrored().Values) ? created : null;
    }
}
