using System.Numerics;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Matrices;

namespace Adjoint.Numerics.Solvers;

/// <summary>Picks the factorization for each solver in <see cref="LinearSolver.All"/>.</summary>
internal sealed class BuiltInSolver(string name) : LinearSolver
{
    // Up to this reach, the band's plain loops outweigh the zeros that it stores.
    private const int NarrowReach = 32;

    // A wider band still suits a matrix that fills much of it: one whose reach is at most this many mean row lengths.
    private const double WidestReachInRowLengths = 3;

    // Below this size, exact factors are too cheap for iterations to gain anything.
    private const int SmallestIterativeSize = 3000;
    private const int SmallestIterativeSolid = 500;

    public override string Name => name;

    public override IFactorization<T> Create<T>(ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columns) =>
        Create<T>(CompressedRows.ToSparsity(rowStarts.Span, columns.Span));

    internal override bool Iterates(Sparsity sparsity) => (this == Automatic ? Choose(sparsity) : this) == Iterative;

    internal override IFactorization<T> Create<T>(Sparsity sparsity)
    {
        LinearSolver chosen = this == Automatic ? Choose(sparsity) : this;
        if (chosen == Banded)
            return CreateBanded<T>(sparsity);
        if (chosen == Sparse)
            return new SparseFactorization<T>(sparsity);
        return new KrylovFactorization<T>(sparsity);
    }

    private static LinearSolver Choose(Sparsity sparsity)
    {
        double widestFilledReach = WidestReachInRowLengths * sparsity.Count / sparsity.Size;
        if (sparsity.Ordering.Reach <= Math.Max(NarrowReach, widestFilledReach))
            return Banded;
        int smallestIterative = sparsity.SolidFields is null ? SmallestIterativeSize : SmallestIterativeSolid;
        return sparsity.Size < smallestIterative ? Sparse : Iterative;
    }

    private static IFactorization<T> CreateBanded<T>(Sparsity sparsity)
        where T : struct, INumberBase<T>
    {
        StripLayout? strips = sparsity.Strips;
        if (strips is null)
            return new BandFactorization<T>(sparsity);
        if (typeof(T) == typeof(double))
            return new StripFactorization<T, RealLanes>(sparsity, strips);
        return new StripFactorization<T, ComplexLanes>(sparsity, strips);
    }
}
