using System.Numerics;
using Adjoint.Forward.Odes;
using Adjoint.Forward.Splittings;
using Adjoint.Forward.Systems;
using MathNet.Numerics.LinearAlgebra;

namespace Adjoint.Forward;

/// <summary>
/// Chooses delta and sigma that make M y' = A y + B y stable at every step size, with sigma A implicit and the rest
/// explicit. A must be symmetric and negative definite. The recipes are those of Seibold, Shirokoff and Zhou,
/// "Unconditional stability for multistep ImEx schemes: Practice".
/// </summary>
public sealed class Splitting
{
    // The relative noise in the entries of a matrix that is given, and of one that comes from finite differences.
    private const double RoundOff = 1e-13;
    private const double DifferenceError = 1e-7;

    // On the very edge of stability the worst mode would not decay, so a choice stays this share inside.
    private const double DefaultGap = 0.05;

    // Higher powers of the ratios of A's eigenvalues could overflow.
    private const double LargestPower = 10;

    // Every scheme of the family takes an explicit decay up to this step times its rate. SBDF5 has the least, 0.55.
    private const double LeastDecayLimit = 0.5;

    // Null if an assumption is violated.
    private readonly SplitSearch? search;

    private Splitting(PencilReduction reduction, double noise = RoundOff)
    {
        LongestProvenStep =
            noise > RoundOff && reduction.HiddenRate > 0 ? LeastDecayLimit / reduction.HiddenRate : null;
        Violation = reduction.Violation;
        search = reduction.Pencil is null ? null : new SplitSearch(reduction.Pencil);
    }

    /// <summary>
    /// The most unknowns for which all eigenvalues and every numerical range are found, at a cost that grows with their
    /// cube. Larger matrices are kept sparse, and the recipes then rest on W_1.
    /// </summary>
    public static int MostUnknowns => SplittingLimits.Default.MostDenseUnknowns;

    /// <summary>
    /// Why the theory does not apply, or null if it does. The recipes then find no choice, and the sets are empty.
    /// </summary>
    public string? Violation { get; }

    /// <summary>
    /// The step up to which a choice holds, if differences leave open what acts on an undamped mode. Null if it holds
    /// for all.
    /// </summary>
    internal double? LongestProvenStep { get; }

    /// <summary>
    /// Analyses the implicit matrix A, the explicit matrix B and a mass matrix, which is the identity by default.
    /// </summary>
    /// <exception cref="ProblemException">The sizes differ.</exception>
    public static Splitting Of(SparseMatrix implicitPart, SparseMatrix explicitPart, SparseMatrix? mass = null)
    {
        ArgumentNullException.ThrowIfNull(implicitPart);
        ArgumentNullException.ThrowIfNull(explicitPart);
        int size = implicitPart.Sparsity.Size;
        ProblemException.ThrowUnless(
            size > 0 && explicitPart.Sparsity.Size == size && (mass?.Sparsity.Size ?? size) == size,
            $"The matrices must have one size, and at least one row."
        );
        return Of(implicitPart, explicitPart, mass, SplittingLimits.Default);
    }

    /// <summary>
    /// Analyses the Jacobians of a problem's sides at its initial state. Its own <see cref="Problem.Sigma"/> is left
    /// out.
    /// </summary>
    /// <exception cref="ProblemException">The problem is invalid.</exception>
    public static Splitting Of(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Of(problem, SplittingLimits.Default);
    }

    /// <summary>
    /// The generalised eigenvalues of the explicit matrix against minus the implicit one. Stability needs them in the
    /// <see cref="UnconditionalDiagram"/>. Beyond <see cref="MostUnknowns"/> they are only the least and the
    /// largest, to four digits, and the list is empty unless the matrices are symmetric.
    /// </summary>
    /// <exception cref="ProblemException">Sigma is not positive.</exception>
    public IReadOnlyList<Complex> Eigenvalues(double sigma = 1)
    {
        Complex[] eigenvalues = search?.Eigenvalues ?? [];
        return Penalize(eigenvalues.OrderBy(value => value.Real).ThenBy(value => value.Imaginary), sigma);
    }

    /// <summary>
    /// A closed polygon around the numerical range W_p. If it lies in the <see cref="UnconditionalDiagram"/> for some
    /// p, every step size is stable. Beyond <see cref="MostUnknowns"/> it is known only for p = 1. For any other p it
    /// is empty, which proves nothing.
    /// </summary>
    /// <exception cref="ProblemException">An argument is out of its range.</exception>
    public IReadOnlyList<Complex> NumericalRange(double p = 1, double sigma = 1)
    {
        ProblemException.ThrowUnless(
            Math.Abs(p) <= LargestPower,
            $"The power p must be from {-LargestPower} to {LargestPower}, not {p}."
        );
        Complex[] upperHalf = search?.Corners(p) ?? [];
        IEnumerable<Complex> lowerHalf = Enumerable.Reverse(upperHalf).Skip(1).Select(Complex.Conjugate);
        return Penalize(upperHalf.Concat(lowerHalf), sigma);
    }

    /// <summary>Recipe 1: the largest delta for a given sigma, less the share gap.</summary>
    /// <exception cref="ProblemException">An argument is out of its range.</exception>
    public SplitFinding ChooseDelta(int order, double sigma = 1, double gap = DefaultGap)
    {
        VerifySigma(sigma);
        return Find(order, gap, "delta", recipes => recipes.ChooseDelta(sigma));
    }

    /// <summary>
    /// Recipe 2: the least sigma for a given delta, which could then be larger by the share gap. The default delta is
    /// that of SBDF.
    /// </summary>
    /// <exception cref="ProblemException">An argument is out of its range.</exception>
    public SplitFinding ChooseSigma(int order, double delta = 1, double gap = DefaultGap)
    {
        UnconditionalDiagram.Verify(order, delta);
        return Find(order, gap, "sigma", recipes => recipes.ChooseSigma(delta));
    }

    /// <summary>
    /// Recipe 3: the largest delta that any sigma admits, less the share gap, and a small sigma for it.
    /// </summary>
    /// <exception cref="ProblemException">An argument is out of its range.</exception>
    public SplitFinding ChooseBoth(int order, double gap = DefaultGap) =>
        Find(order, gap, "pair of delta and sigma", recipes => recipes.ChooseBoth());

    internal static Splitting Of(Problem problem, SplittingLimits limits)
    {
        if (problem.Ranks.AreSpread)
            return Violates(SplitSentences.Spread);
        SplitSystem system = (problem with { Sigma = 1 }).Discretize();
        if (!system.HasMatrices)
            return Violates(SplitSentences.NoMatrices);
        if (system.Algebraic is not null)
            return Violates(SplitSentences.SingularMass);
        if (system.Sparsity.Count > SparseReduction.MostMatrixEntries)
            return Violates(SplitSentences.TooLarge);

        double time = PrepareStart(system);
        SparseMatrix implicitPart = new(system.Sparsity);
        SparseMatrix explicitPart = new(system.Sparsity);
        system[Side.Implicit].Linearize(time, system.Initial, implicitPart, system);
        system[Side.Explicit].Linearize(time, system.Initial, explicitPart, system);
        double noise = UsesFiniteDifferences(system) ? DifferenceError : RoundOff;
        return Of(implicitPart, explicitPart, system.Mass, limits, noise);
    }

    internal static Splitting Of(
        SparseMatrix implicitPart,
        SparseMatrix explicitPart,
        SparseMatrix? mass,
        SplittingLimits limits,
        double noise = RoundOff
    )
    {
        int size = implicitPart.Sparsity.Size;
        if (size > limits.MostDenseUnknowns)
        {
            SparseReduction reduction = new(noise, limits.MostWork);
            return new Splitting(reduction.Of(implicitPart, explicitPart, mass), noise);
        }

        Matrix<double> denseMass = mass is null ? Matrix<double>.Build.DenseIdentity(size) : Dense(mass);
        return new Splitting(DenseReduction.Of(Dense(implicitPart), Dense(explicitPart), denseMass, noise), noise);

        Matrix<double> Dense(SparseMatrix matrix) => Matrix<double>.Build.Dense(size, size, (i, j) => matrix[i, j]);
    }

    /// <summary>
    /// Readies a system for evaluations at its start, and returns their time. An explicit viscosity counts with its
    /// cap.
    /// </summary>
    internal static double PrepareStart(SplitSystem system)
    {
        // The coarsest grid that the breaks allow will do, since only its start is used.
        TimeGrid grid = TimeGrid.Uniform(TimeGrid.Stops(system.Problem).Length);
        Interval firstStep = grid.Intervals(system.Problem)[0];
        double time = firstStep.First;
        system.Prepare(firstStep, exactDegree: 0);
        if (system.Stabilization is { } viscosity)
        {
            // The worst case: all of an explicit viscosity, and no help from an implicit one.
            bool isExplicit = viscosity.Side == Side.Explicit;
            Snapshot start = new(time, system.Initial);
            viscosity.Freeze(isExplicit ? viscosity.Cap(start) : new double[system.CellCount]);
        }

        return time;
    }

    private static bool UsesFiniteDifferences(SplitSystem system) =>
        system.Terms.Any(term => term is CodedTerm { Definition.Jacobian: null });

    private static Splitting Violates(string violation) => new(PencilReduction.Violates(violation));

    private static void VerifySigma(double sigma) =>
        ProblemException.ThrowUnless(
            sigma > 0 && double.IsFinite(sigma),
            $"sigma must be a positive number, not {sigma}."
        );

    /// <summary>
    /// Takes points of L = A + B against -A to those of the explicit part L - sigma A against -sigma A.
    /// </summary>
    private static Complex[] Penalize(IEnumerable<Complex> points, double sigma)
    {
        VerifySigma(sigma);
        return [.. points.Select(point => 1 + (point / sigma))];
    }

    private SplitFinding Find(int order, double gap, string sought, Func<Recipes, SplitChoice?> recipe)
    {
        UnconditionalDiagram.Verify(order);
        SplitChoice.VerifyGap(gap);
        if (search is null)
            return new SplitFinding(null, Violation!);
        SplitFinding finding = search.Find(sought, points => recipe(new Recipes(order, points, gap)));
        if (finding.Choice is null || LongestProvenStep is not double step)
            return finding;
        return finding with { Reason = $"{finding.Reason} {SplitSentences.ProvenUpTo(step)}" };
    }
}
