using Adjoint.Forward;
using Adjoint.Numerics.Matrices;
using Adjoint.Petsc.Native;
using Adjoint.Petsc.Solving;

namespace Adjoint.Petsc;

/// <summary>
/// Solves linear systems with PETSc. By default it tries incomplete factors, then algebraic multigrid, then MUMPS. A
/// solve that does not converge throws a <see cref="ComputationException"/>.
/// </summary>
/// <param name="options">
/// PETSc's own options, such as "-pc_type hypre". They come after those in the variable PETSC_OPTIONS. The tolerance is
/// not among them, since each solve asks for its own.
/// </param>
/// <exception cref="ProblemException">A word is neither an option nor the value of one.</exception>
public sealed class PetscSolver(string options = "") : LinearSolver
{
    /// <summary>
    /// Whether a fitting PETSc is installed. It is looked for in the file that the variable ADJOINT_PETSC_LIBRARY
    /// names, or else under PETSC_DIR and by its usual names.
    /// </summary>
    public static bool IsInstalled => PetscLibrary.FindFault() is null;

    /// <inheritdoc/>
    public override string Name => "petsc";

    /// <summary>PETSc's options for this solver.</summary>
    public string Options { get; } = SolverOptions.Verified(options);

    /// <inheritdoc/>
    /// <exception cref="ProblemException">PETSc is missing or does not fit.</exception>
    public override IFactorization<T> Create<T>(ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columns) =>
        Create<T>(CompressedRows.ToSparsity(rowStarts.Span, columns.Span));

    internal override IFactorization<T> Create<T>(Sparsity sparsity) =>
        new PetscFactorization<T>(sparsity, new SolverOptions(Options));

    /// <summary>
    /// PETSc starts as a file is read. MPI waits for all of a launcher's processes to start it, even those that a sweep
    /// leaves nothing to do.
    /// </summary>
    internal override LinearSolver With(string? given)
    {
        _ = PetscLibrary.Self;
        return given is null ? this : new PetscSolver(given);
    }
}
