using static System.FormattableString;

namespace Adjoint.Forward.Splittings;

/// <summary>
/// What a <see cref="Splitting"/> tells its user: a violated assumption, a proof, or why there is none.
/// </summary>
internal static class SplitSentences
{
    public const string NotFinite = "The matrices have entries that are not finite. Look for a division by zero.";

    public const string NoImplicitPart =
        "The implicit part does not depend on the state. "
        + "Put a damping term, such as a diffusion, on the implicit side.";

    public const string SingularMass =
        "The mass matrix is singular, and a penalised split cannot take algebraic equations.";

    public const string NotSymmetric =
        "The implicit part is not symmetric, as the recipes assume. "
        + "Keep only symmetric terms, such as diffusion, on the implicit side.";

    public const string GrowingMode =
        "The implicit part lets a mode grow, but the recipes assume that it is negative definite. "
        + "Move the growing term to the explicit side.";

    public const string UndampedMode =
        "The explicit part acts on a mode that the implicit part does not damp. "
        + "Add a decay term to the implicit side, and subtract it on the explicit side.";

    public const string ProvenByEigenvalues = "The sides commute, and the eigenvalues lie in the diagram.";

    public const string NoMatrices =
        "The recipes need matrices, and this problem has only products. Pass its matrices to Splitting.Of.";

    public const string IndefiniteMass =
        "The mass matrix is not symmetric and positive definite, as the recipes assume of a large problem. "
        + CoarserMesh;

    public const string OtherNullSpace =
        "A mode other than a constant is not damped by the implicit part, or by less than the noise in its entries. "
        + "Add a decay term to the implicit side and subtract it on the explicit side, or give exact Jacobians. "
        + CoarserMesh;

    public const string TooLarge = "The factors of these matrices would be too large. " + CoarserMesh;

    public const string NotConverged =
        "The search for the numerical range did not converge. Look for entries of extremely different sizes.";

    public const string Spread =
        "The recipes need the whole matrices in one process. Analyse the problem before it is spread.";

    private const string CoarserMesh =
        "A coarser mesh may serve: if both sides have derivatives of one order, the choice changes little with it.";

    private static int MostDense => SplittingLimits.Default.MostDenseUnknowns;

    public static string ProvenByRange(double p) => Invariant($"The numerical range W_{p} lies in the diagram.");

    public static string ProvenUpTo(double step) =>
        Invariant($"That holds only for steps up to about {step:G2}: the implicit part leaves a mode undamped, ")
        + "and the noise of differences could hide a slow explicit term that acts on it. "
        + "Exact Jacobians would show it.";

    public static string NoDecay(string sought) => $"No {sought} exists: a mode of the whole system does not decay.";

    public static string EigenvalueOutside(string sought) =>
        $"No {sought} exists: a generalised eigenvalue stays outside the diagram.";

    public static string NotProven(string sought) =>
        $"No {sought} is proven stable: the eigenvalues fit into the diagram, but W_0, W_1 and W_2 do not.";

    public static string NotProvenByOneRange(string sought) =>
        Invariant($"No {sought} is proven stable: beyond {MostDense} unknowns only W_1 is tried, and it does not fit.");
}
