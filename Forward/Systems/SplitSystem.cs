using System.Numerics;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>
/// The system <c>M y' = sum of terms</c> that a problem becomes for one run. This class is an ODE with matrices; a PDE
/// and a matrix-free ODE override what differs. It holds scratch space, so it serves one thread.
/// </summary>
internal class SplitSystem
{
    // A solve with M is part of a step's formula, so an iterative solver has to reach round-off.
    private const double MassTolerance = 1e-14;

    // The factors, tables and work space of a stage take about as much memory as so many matrices.
    private const int MatricesDroppedByStage = 6;

    // A difference over this share of the run keeps seven digits, and follows all but very short pulses.
    private const double TimeShiftShare = 1e-9;

    private readonly TermSum[] sides;
    private readonly MassOperator? massOperator;
    private readonly MassOperator? regularMass;
    private readonly ShiftedMatrix shiftedMatrix;

    /// <summary>Creates the system.</summary>
    /// <param name="problem">The problem that it stands for.</param>
    /// <param name="initial">The state at the start time.</param>
    /// <param name="unknowns">The names of the unknowns, which are interleaved in a state.</param>
    /// <param name="sparsity">The symmetric pattern of the Jacobians and the mass matrix.</param>
    /// <param name="mass">The mass matrix, or null for the identity.</param>
    /// <param name="terms">The summands of the right-hand side, before a penalised split.</param>
    /// <param name="nullSpaces">What the mass matrix lacks, if it is singular.</param>
    public SplitSystem(
        Problem problem,
        double[] initial,
        IReadOnlyList<string> unknowns,
        Sparsity sparsity,
        SparseMatrix? mass,
        IReadOnlyList<Term> terms,
        NullSpaces? nullSpaces = null
    )
    {
        ProblemException.ThrowUnless(
            problem.Sigma > 0 && double.IsFinite(problem.Sigma),
            $"sigma must be a positive number, not {problem.Sigma}."
        );
        RequireFinite(initial, unknowns);

        Problem = problem;
        Initial = initial;
        Unknowns = unknowns;
        Sparsity = sparsity;
        Mass = mass;
        Terms = [.. ScaledTerm.Penalize(terms, problem.Sigma)];
        Stabilization = terms.OfType<Stabilization>().SingleOrDefault();

        sides = [SumOf(Side.Explicit), SumOf(Side.Implicit)];
        massOperator = mass is null ? null : new MassOperator(mass, sparsity, problem.LinearSolver);
        shiftedMatrix = new ShiftedMatrix(sparsity, massOperator);
        regularMass = nullSpaces is null
            ? massOperator
            : new MassOperator(nullSpaces.Regular, nullSpaces.Regular.Sparsity, problem.LinearSolver);
        Algebraic = nullSpaces is null ? null : new AlgebraicPart(this, nullSpaces);
    }

    public Problem Problem { get; }

    public double[] Initial { get; }

    public IReadOnlyList<string> Unknowns { get; }

    public Sparsity Sparsity { get; }

    /// <summary>The mass matrix, or null for the identity.</summary>
    public SparseMatrix? Mass { get; }

    /// <summary>Its algebraic equations, if the mass matrix is singular.</summary>
    public AlgebraicPart? Algebraic { get; }

    public Term[] Terms { get; }

    /// <summary>The one of its terms that is artificial, if any.</summary>
    public Stabilization? Stabilization { get; }

    /// <summary>The length of a state on this rank.</summary>
    public int Size => Initial.Length;

    /// <summary>The number of its unknowns on all ranks together, by which any choice of method has to go.</summary>
    public int WholeSize => VectorSpace.WholeLength(Size);

    public Ranks Ranks => Problem.Ranks;

    /// <summary>Whether independent linear solves may run side by side. Ranks need them in one order.</summary>
    public bool UsesThreads
    {
        get;
        set => field = value && !Ranks.AreSpread;
    }

    /// <summary>
    /// Whether its steps may jump over poles, because the run is known to be unstable and will be doubted.
    /// </summary>
    public bool PassesPoles { get; set; }

    /// <summary>The number of its mesh's cells that this rank holds, 0 for an ODE.</summary>
    public virtual int CellCount => 0;

    /// <summary>The accuracy that its space is worth.</summary>
    public virtual Accuracy Accuracy => Accuracy.OfExactSpace;

    /// <summary>Takes every norm and dot product of its states.</summary>
    public virtual VectorSpace VectorSpace => VectorSpace.Local;

    /// <summary>Whether its terms give Jacobians as matrices. If not, they give products and a solve.</summary>
    public virtual bool HasMatrices => true;

    /// <summary>
    /// Whether a user's weights and C# functions can read its states, which needs entries that the user has laid out in
    /// every richer space.
    /// </summary>
    public virtual bool HasPlainStates => true;

    /// <summary>
    /// Whether its richer spaces are a user's. Nothing is then known of their accuracy, and a quantity need not keep
    /// its value under the map into them.
    /// </summary>
    public virtual bool HasGivenSpaces => false;

    /// <summary>The problem as a conservation law, if its solutions can form shocks.</summary>
    public virtual IConservationLaw? ConservationLaw => null;

    /// <summary>The user's solution near the start, for a scheme that needs several values.</summary>
    public virtual Func<double, double[]>? StartingValues => Problem.GivenStart;

    /// <summary>The sum of the terms on one side: f or g.</summary>
    public TermSum this[Side side] => sides[(int)side];

    /// <summary>
    /// The same problem in a richer space; an ODE is its own. Degree and halvings are added to those of the forward
    /// space.
    /// </summary>
    public virtual Enrichment Enrich(int? extraDegree, int? halvings) => new(this);

    /// <summary>
    /// A formula of the unknowns as a function of the state: for a PDE its integral, or its value at a point.
    /// </summary>
    public virtual Functional Observe(Formula formula, Location location)
    {
        ProblemException.ThrowUnless(location.Point is null, $"A quantity at a point needs a PDE. Remove the point.");
        ProblemException.ThrowUnless(location.IsEverywhere, $"A region or a boundary needs a PDE. Remove it.");
        return new FormulaFunctional(formula, Unknowns);
    }

    /// <summary>What new values for some unknowns do to a state.</summary>
    public virtual StateChange Bind(IReadOnlyList<KeyedFormula> changes) => new FormulaChange(changes, Unknowns);

    /// <summary>
    /// The derivative in time of a function along a solution. Its own dependence on the time is differenced, which also
    /// makes a jump in it a very high rate.
    /// </summary>
    public double RateOf(Functional function, double time, double[] state, double[] slope)
    {
        double[] gradient = new double[Size];
        function.AddGradient(time, state, gradient);
        double shift = Math.Max(TimeShiftShare * (Problem.EndTime - Problem.StartTime), Problem.TimeSlack);
        double change = function.Value(time + shift, state) - function.Value(time - shift, state);
        return VectorSpace.Dot(gradient, slope) + (change / (2 * shift));
    }

    /// <summary>Sets the entries of a state that boundary data prescribe.</summary>
    public virtual void ImposeData(double time, Span<double> state) { }

    /// <summary>Spreads values that belong to the entries of a state over the cells of the forward mesh.</summary>
    public virtual void AddToCells(ReadOnlySpan<double> values, Span<double> cells) { }

    /// <summary>Turns one value for each of this rank's cells into those of the whole mesh.</summary>
    public virtual double[] GatherCells(double[] values) => values;

    /// <summary>Turns this rank's share of a state into the whole, as a run on one process lays it out.</summary>
    public virtual double[] Gather(double[] state) => Ranks.Gather(state);

    public virtual Jacobian CreateJacobian(TermSum terms, bool transposed = false) =>
        new MatrixJacobian(this, terms, transposed);

    public virtual ShiftedSolver<T> CreateSolver<T>()
        where T : struct, INumberBase<T> => new MatrixSolver<T>(this, shiftedMatrix);

    /// <summary>Solves y - shift * g(time, y) = known. Only a system without matrices has it.</summary>
    public virtual void SolveImplicit(double time, double shift, ReadOnlySpan<double> known, Span<double> solution) =>
        throw new NotSupportedException();

    /// <summary>A norm that measures each named unknown against its own size.</summary>
    public FieldScales CreateScales() => new(Unknowns.Count, VectorSpace);

    /// <inheritdoc cref="Term.Prepare"/>
    public void Prepare(in Interval interval, int exactDegree)
    {
        foreach (Term term in Terms)
            term.Prepare(interval, exactDegree);
    }

    /// <summary>The entries of a mass matrix that is not the identity, in the order of the pattern.</summary>
    public double[] MassValues(bool transposed) => massOperator!.Values(transposed);

    public void MultiplyMass(ReadOnlySpan<double> x, Span<double> result, bool transposed = false)
    {
        if (massOperator is null)
            x.CopyTo(result);
        else
            massOperator.Multiply(x, result, transposed);
    }

    /// <summary>
    /// Multiplies by the transpose of what <see cref="SolveMass"/> inverts, which weights every unknown.
    /// </summary>
    public void MultiplyRegularMassTransposed(ReadOnlySpan<double> x, Span<double> result)
    {
        if (regularMass is null)
            x.CopyTo(result);
        else
            regularMass.Multiply(x, result, transposed: true);
    }

    /// <summary>Solves with M. If that is singular, the algebraic unknowns of the result mean nothing.</summary>
    public void SolveMass(Span<double> vector, bool transposed = false, double tolerance = MassTolerance) =>
        regularMass?.Solve(vector, transposed, tolerance);

    /// <summary>
    /// Turns the gradient of a quantity by a state into the adjoint there: M^T phi is that gradient, once the algebraic
    /// unknowns are eliminated from it. If it had any, the caller has to weight the residual with the impulse.
    /// </summary>
    public Impulse? ToAdjoint(double time, double[] state, Span<double> gradient)
    {
        Impulse? impulse = Algebraic?.Eliminate(time, state, gradient);
        SolveMass(gradient, transposed: true);
        return impulse;
    }

    /// <summary>
    /// Ends a stage of a large system's work. It drops what is seldom used and can be found again, and
    /// frees the memory of all that the stage has dropped.
    /// </summary>
    public void MakeRoom()
    {
        long matrixBytes = (long)sizeof(double) * Sparsity.Count;
        if (!Garbage.IsWorthCollecting(MatricesDroppedByStage * matrixBytes))
            return;
        DropTables();
        GC.Collect();
    }

    /// <summary>Drops what <see cref="MakeRoom"/> can do without.</summary>
    protected virtual void DropTables()
    {
        regularMass?.DropFactors();
        Sparsity.DropTriangles();
    }

    private static void RequireFinite(double[] initial, IReadOnlyList<string> unknowns)
    {
        int entry = Array.FindIndex(initial, value => !double.IsFinite(value));
        if (entry >= 0)
            throw new ProblemException(SystemMessages.InitialValueNotFinite(unknowns[entry % unknowns.Count]));
    }

    private TermSum SumOf(Side side) => new(Terms.Where(term => term.Side == side));
}
