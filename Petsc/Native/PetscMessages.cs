using static System.FormattableString;

namespace Adjoint.Petsc.Native;

/// <summary>What a user is told about PETSc, and about ranks that fail.</summary>
internal static class PetscMessages
{
    public const string Package = "libpetsc-real3.18";
    public const string PathVariable = "ADJOINT_PETSC_LIBRARY";

    public const string OutOfStep =
        "The ranks are out of step. All must run the same simulation, and ask for the same results in the same order. "
        + "Make the report on every rank, and print it on one.";

    public const string OutOfMemory = "The run needs more memory than there is. Use more machines, or fewer cells.";

    private const string Install =
        $"On Debian 12, install the package {Package}. Elsewhere, set {PathVariable} to the file of such a library.";

    public static string NotFound(IEnumerable<string> names) =>
        $"PETSc was not found as {string.Join(" or ", names)}. {Install}";

    public static string Unfit(string file, string fault) =>
        $"{file} {fault}, but Adjoint needs PETSc 3.18 with real numbers in double precision and 32-bit indices. "
        + Install;

    public static string Refused(string text) => $"PETSc reports: {text}. Check the options of the linear solver.";

    public static string NoOption(string word) =>
        $"'{word}' is neither an option of PETSc nor the value of one. Each option starts with a hyphen and has one "
        + "word as its value at most, as in \"-pc_type hypre\".";

    public static string Unused(string option) =>
        $"PETSc has no use for the option {option}. Check its spelling, and that -ksp_type or -pc_type selects the "
        + "method that it belongs to. Options for all of PETSc, such as -log_view, go in the variable PETSC_OPTIONS.";

    public static string NotConverged(string outcome, bool hasOwnMethod) =>
        $"PETSc's linear solve did not converge: {outcome}. "
        + (
            hasOwnMethod
                ? "Choose a stronger preconditioner, such as -pc_type hypre, or leave the options out."
                : "Use smaller time steps, and check that the problem is well posed."
        );

    public static string NotJoined(string launch, int count) =>
        Invariant($"MPI has joined {count} process{(count == 1 ? "" : "es")}, although {launch}. ")
        + "Start the run with the mpirun of the MPI that PETSc was built with, or with srun --mpi=pmix.";

    public static string OwnSolver(string name) =>
        $"The linear solver '{name}' works within one process. Across ranks, use petsc or leave the choice automatic.";

    public static string OnRank(int rank, string message) => Invariant($"On rank {rank}: {message}");

    public static string HasLeft(int rank) =>
        Invariant($"Rank {rank} has ended while the others still work. All must run the same simulation.");
}
