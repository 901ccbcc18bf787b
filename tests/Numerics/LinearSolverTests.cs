using System.Numerics;
using Adjoint.Forward;
using Adjoint.Numerics.Solvers;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Numerics;

public sealed class LinearSolverTests
{
    // An entry of this size outweighs the random ones beside it.
    private const double Dominant = 8;

    private readonly Random random = new(7);

    public static TheoryData<string> Names => [.. LinearSolver.All.Select(solver => solver.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Solve_RecoversAKnownSolution(string name)
    {
        Sparsity[] patterns =
        [
            Sparsity.Dense(1),
            Sparsity.Dense(9),
            Sparsity.Banded(9, 0),
            Sparsity.Banded(50, 2),
            Sparsity.Banded(51, 1, periodic: true),
            Scattered(80),
            // These are long enough to be cut into strips, some of which are a row short.
            Sparsity.Banded(203, 2),
            Sparsity.Banded(301, 3, periodic: true),
        ];
        foreach (Sparsity pattern in patterns)
        {
            Check(name, pattern, RealEntry);
            Check(name, pattern, (row, column) => new Complex(Draw(), RealEntry(row, column)));
        }

        double RealEntry(int row, int column) => Draw() + (row == column ? Dominant : 0);
    }

    /// <summary>The large entries lie beside the diagonal, so elimination fails without row swaps.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Solve_TinyDiagonal_RecoversAKnownSolution(string name)
    {
        Sparsity[] patterns =
        [
            Sparsity.Dense(8),
            Sparsity.Banded(40, 2),
            Sparsity.Banded(40, 1, periodic: true),
            Sparsity.Banded(200, 2),
        ];
        double[] diagonals = [0, 1e-14];
        foreach (Sparsity pattern in patterns)
        {
            foreach (double diagonal in diagonals)
            {
                Check(name, pattern, (row, column) => row == column ? diagonal : Draw() + Large(row, column));
                Check(name, pattern, (row, column) =>
                    row == column ? diagonal : new Complex(Draw(), Large(row, column))
                );
            }
        }

        static double Large(int row, int column) => (row ^ 1) == column ? Dominant : 0;
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Factor_RefusesASingularMatrix(string name) =>
        Assert.False(Create<double>(name, Sparsity.Dense(2)).Factor([1, 2, 2, 4]));

    /// <summary>The squares of these entries overflow or underflow.</summary>
    [Theory]
    [InlineData(1e170)]
    [InlineData(1e-170)]
    public void Solve_ComplexBandOfAnyScale_RecoversAKnownSolution(double scale) =>
        Check("banded", Sparsity.Banded(203, 2), (row, column) =>
            scale * new Complex(Draw(), row == column ? Dominant : Draw())
        );

    [Theory]
    [InlineData(new int[] { }, new int[] { }, "must rise from 0")]
    [InlineData(new[] { 0, 1, 3 }, new[] { 0, 1 }, "must rise from 0")]
    [InlineData(new[] { 0, 3, 2 }, new[] { 0, 1 }, "must rise from 0")]
    [InlineData(new[] { 0, 2, 3 }, new[] { 0, 2, 1 }, "The columns of row 0")]
    [InlineData(new[] { 0, 2, 4 }, new[] { 0, 1, 1, 0 }, "The columns of row 1")]
    [InlineData(new[] { 0, 2, 3 }, new[] { 0, 1, 1 }, "lacks the entry (1, 0)")]
    [InlineData(new[] { 0, 2, 3 }, new[] { 0, 1, 0 }, "lacks the entry (1, 1)")]
    public void Create_BadPattern_IsRefused(int[] rowStarts, int[] columns, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<ProblemException>(() => LinearSolver.Automatic.Create<double>(rowStarts, columns)).Message
        );

    /// <summary>Against an infinite size, any residual would count as solved.</summary>
    [Fact]
    public void RowSizes_PreconditionerThatOverflows_StayThoseOfTheRightHandSide()
    {
        SparseMatrix matrix = SparseMatrix.FromRows([2, 1, 0, 0], [1, 2, 1e-9, 0], [0, 1, 2, 1], [0, 0, 1, 2]);
        RowSizes<double> sizes = new(matrix.Sparsity);
        sizes.Load(at => matrix.Values[at]);

        double[] found = [.. sizes.For([1e-6, 0, 1, 0], (_, solution) => solution.Fill(double.PositiveInfinity))];

        Assert.Equal([1e-6, 1e-6, 1, 1], found);
    }

    [Fact]
    public void Banded_ReachBeyondTheSize_IsDense() => Assert.Equal(9, Sparsity.Banded(3, int.MaxValue).Count);

    private static IFactorization<T> Create<T>(string name, Sparsity pattern)
        where T : struct, INumberBase<T> =>
        LinearSolver.All.Single(solver => solver.Name == name).Create<T>(pattern.RowStarts, pattern.Columns);

    /// <summary>Solves for x[i] = cos(i) with two matrices in turn, since a factorization is used again.</summary>
    private static void Check<T>(string name, Sparsity pattern, Func<int, int, T> entry)
        where T : struct, INumberBase<T>
    {
        IFactorization<T> factors = Create<T>(name, pattern);
        for (int use = 0; use < 2; use++)
        {
            T[] values = [.. pattern.Entries().Select(at => entry(at.Row, at.Column))];
            T[] vector = new T[pattern.Size];
            foreach (((int row, int column), T value) in pattern.Entries().Zip(values))
                vector[row] += value * T.CreateChecked(Math.Cos(column));

            Assert.True(factors.Factor(values));
            factors.Solve(vector, 1e-13);

            for (int i = 0; i < vector.Length; i++)
                Close.Absolute(0, (Complex.CreateChecked(vector[i]) - Math.Cos(i)).Magnitude, 1e-10);
        }
    }

    private double Draw() => (2 * random.NextDouble()) - 1;

    /// <summary>Couples each row to two others at random.</summary>
    private Sparsity Scattered(int size)
    {
        IEnumerable<int> rows = Enumerable.Range(0, 2 * size).Select(i => i / 2);
        return Sparsity.FromEntries(size, rows.Select(row => (row, (row + 1 + random.Next(size - 1)) % size)));
    }
}
