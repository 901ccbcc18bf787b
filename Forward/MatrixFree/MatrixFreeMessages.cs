using static System.FormattableString;

namespace Adjoint.Forward.MatrixFree;

/// <summary>What a user is told about a matrix-free problem that is wrong, or is asked for what it lacks.</summary>
internal static class MatrixFreeMessages
{
    public const string CannotMove = "A term cannot change sides, since the problem brings its own implicit solve.";

    public const string NoMatrix =
        "This needs the Jacobian as a matrix, which a matrix-free problem does not have. Use a SplitOde.";

    public const string NoNames = "A formula needs a name for each unknown. Give weights or a C# function.";

    public const string NoNamesForEvents =
        "New values need a name for each unknown. Use a SplitOde, or end the run there and start another.";

    public const string SolveFails = $"{nameof(MatrixFreeOde.Solve)} does not solve y - shift * g(t, y) = known";

    public const string TransposedSolveFails =
        $"{nameof(MatrixFreeOde.SolveTransposed)} does not solve x - shift * transpose(J) x = known";

    public static string WrongSolution(string failure, double shift, int entry, double found, double expected) =>
        Invariant($"{failure}: with shift {shift:G3}, entry {entry} is {found:G8}, not {expected:G8}. Correct it.");

    public static string WrongProduct(MatrixFreeTerm term, int entry, double claimed, double measured)
    {
        string remedy = term.HasConstantJacobian
            ? "Correct the product, or unset HasConstantJacobian if it varies."
            : "Correct the product.";
        return Invariant($"Entry {entry} of the transposed product of term '{term.Name}' is {claimed:G6} ")
            + Invariant($"for a test vector, but differences give {measured:G6}. {remedy}");
    }
}
