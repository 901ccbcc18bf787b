using System.Numerics;
using Adjoint.Numerics.Solvers;

namespace Adjoint.Forward;

/// <summary>
/// A way to solve the linear systems of implicit stages and adjoint steps. Derive from it to plug in another.
/// </summary>
public abstract class LinearSolver
{
    /// <summary>
    /// Chooses by structure: banded if a reordering gives a narrow band, iterative if large, else sparse.
    /// </summary>
    public static LinearSolver Automatic { get; } = new BuiltInSolver("automatic");

    /// <summary>
    /// Elimination inside the band, after reordering. A periodic band folds to twice its width; a dense matrix is the
    /// widest band.
    /// </summary>
    public static LinearSolver Banded { get; } = new BuiltInSolver("banded");

    /// <summary>Sparse LU factors in a minimum degree order.</summary>
    public static LinearSolver Sparse { get; } = new BuiltInSolver("sparse");

    /// <summary>
    /// BiCGStab with incomplete factors. It changes to sparse LU factors once they would have been cheaper. On
    /// tetrahedra it adds algebraic multigrid instead.
    /// </summary>
    public static LinearSolver Iterative { get; } = new BuiltInSolver("iterative");

    /// <summary>Every built-in solver.</summary>
    public static IReadOnlyList<LinearSolver> All { get; } = [Automatic, Banded, Sparse, Iterative];

    /// <summary>The name by which a problem file selects this solver.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// Creates a factorization for square matrices with a symmetric pattern that includes the diagonal.
    /// </summary>
    /// <typeparam name="T"><see cref="double"/> or <see cref="Complex"/>.</typeparam>
    /// <param name="rowStarts">
    /// Where each row begins in <paramref name="columns"/>, and last the number of entries.
    /// </param>
    /// <param name="columns">The column of each entry. Those of one row rise.</param>
    /// <exception cref="ProblemException">A built-in solver is given no such pattern.</exception>
    public abstract IFactorization<T> Create<T>(ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columns)
        where T : struct, INumberBase<T>;

    /// <summary>The solver with the options of a problem file, if that has any.</summary>
    /// <exception cref="ProblemException">It takes no options, or cannot be used on this machine.</exception>
    internal virtual LinearSolver With(string? options) =>
        options is null
            ? this
            : throw new ProblemException(
                $"The linear solver '{Name}' takes no options. Remove them, or set linear_solver = \"petsc\"."
            );

    /// <summary>Whether it is the built-in iteration for this pattern, for which multigrid may stand in.</summary>
    internal virtual bool Iterates(Sparsity sparsity) => false;

    /// <summary>Lets the built-in solvers share the orderings and layouts that a pattern keeps.</summary>
    internal virtual IFactorization<T> Create<T>(Sparsity sparsity)
        where T : struct, INumberBase<T> => Create<T>(sparsity.RowStarts, sparsity.Columns);
}
