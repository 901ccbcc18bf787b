using Adjoint.Forward;
using Adjoint.Petsc.Native;

namespace Adjoint.Petsc.Solving;

/// <summary>One way to solve, in PETSc's own options.</summary>
/// <param name="Options">The defaults, and after them the user's, which replace them.</param>
/// <param name="MostIterations">The limit for a complex system. That for a real one is among the options.</param>
internal sealed record Method(string Options, int MostIterations);

/// <summary>A user's options, and the methods that they leave to try in turn.</summary>
/// <param name="own">The options of this solver, which come after those in the variable PETSC_OPTIONS.</param>
internal sealed class SolverOptions(string own)
{
    // Incomplete factors give way once their iterations have cost about as much as setting up multigrid does.
    private const int IterationsOfFactors = 60;

    // A stronger method that has not converged by then is not expected to.
    private const int IterationsOfMultigrid = 200;
    private const int IterationsOfUser = 2000;

    // Above this size, exact factors of a solid mesh fill a machine.
    private const int LargestDirectSize = 300_000;

    // From the right, a preconditioner leaves the true residual to be measured.
    private const string Iteration = "-ksp_type bcgs -ksp_pc_side right";

    // These keep the coarse matrices of a solid mesh sparse: De Sterck, Falgout, Nolting and Yang, "Distance-two
    // interpolation for parallel algebraic multigrid".
    private const string BoomerAmg =
        "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "
        + "-pc_hypre_boomeramg_P_max 4 -pc_hypre_boomeramg_strong_threshold 0.5";

    private const string Mumps = "-pc_type lu -pc_factor_mat_solver_type mumps";

    private readonly string given = $"{Environment.GetEnvironmentVariable("PETSC_OPTIONS")} {own}";

    public bool HasOwnMethod => Has("-pc_type");

    /// <summary>
    /// The names of the options that PETSc has to use. It may have no use for those of multigrid's levels, if a matrix
    /// is small enough for one.
    /// </summary>
    public IEnumerable<string> Required =>
        Words(own).Where(word => IsName(word) && !word.StartsWith("-mg_", StringComparison.Ordinal));

    /// <summary>Returns the options if each word is a name or the value of one. PETSc would skip any other.</summary>
    /// <exception cref="ProblemException">A word is neither.</exception>
    public static string Verified(string options)
    {
        ArgumentNullException.ThrowIfNull(options);
        string[] words = Words(options);
        for (int i = 0; i < words.Length; i++)
        {
            bool isValue = i > 0 && IsName(words[i - 1]);
            if (!isValue && !IsName(words[i]))
                throw new ProblemException(PetscMessages.NoOption(words[i]));
        }

        return options;
    }

    /// <summary>The methods for a matrix of some size, from the cheapest to the surest.</summary>
    public Method[] MethodsFor(int size)
    {
        if (HasOwnMethod)
            return [With("", IterationsOfUser)];

        List<Method> methods =
        [
            With("-pc_type bjacobi", IterationsOfFactors),
            With(PetscLibrary.Has("hypre") ? BoomerAmg : "-pc_type gamg", IterationsOfMultigrid),
        ];
        if (size <= LargestDirectSize && PetscLibrary.Has("mumps"))
            methods.Add(With(Mumps, IterationsOfFactors));
        return [.. methods];
    }

    private static bool IsName(string word) => word is ['-', char letter, ..] && char.IsAsciiLetter(letter);

    private static string[] Words(string options) =>
        options.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private bool Has(string name) => Words(given).Contains(name);

    private Method With(string preconditioner, int mostIterations)
    {
        string iteration = Has("-ksp_type") ? "" : Iteration;
        string limit = FormattableString.Invariant($"-ksp_max_it {mostIterations}");
        return new Method($"{iteration} {limit} {preconditioner} {string.Join(' ', Words(given))}", mostIterations);
    }
}
