using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Fem.Viscosity;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Matrices;

namespace Adjoint.Fem.Discretization;

/// <summary>A PDE in one finite element space: the forward one, or a richer one on a refinement of its mesh.</summary>
/// <param name="pde">The problem.</param>
/// <param name="space">The space.</param>
/// <param name="parents">The cell of the problem's own mesh that holds each cell of the space.</param>
/// <param name="constraints">The entries that Dirichlet data prescribe.</param>
/// <param name="mass">The mass matrix.</param>
/// <param name="terms">The terms.</param>
/// <param name="nullSpaces">What the mass matrix lacks, if there are algebraic equations.</param>
internal sealed class FemSystem(
    Pde pde,
    Space space,
    int[] parents,
    Constraints constraints,
    SparseMatrix mass,
    IReadOnlyList<Term> terms,
    NullSpaces? nullSpaces = null
)
    : SplitSystem(
        pde,
        InitialState.Interpolate(pde, space, constraints),
        space.Unknowns,
        space.Sparsity,
        mass,
        terms,
        nullSpaces
    ),
        IFitsFeatures
{
    private const int DefaultExtraDegree = 1;

    // On fewer cells along each axis, the neighbours of a cell tell too little of what its degree misses.
    private const int LeastCellsAcross = 4;

    // Data with kinks gain more from halving than from a higher degree, but it is cheap only on intervals.
    private static readonly Dictionary<int, int> DefaultHalvingsByDimension = new()
    {
        [1] = 1,
        [2] = 0,
        [3] = 0,
    };

    private readonly Pde pde = pde;
    private readonly int[] parents = parents;
    private readonly Constraints constraints = constraints;

    public Space Space { get; } = space;

    public Constraints Constraints => constraints;

    public override VectorSpace VectorSpace => Space.VectorSpace;

    public override int CellCount => Space.Mesh.CellCount;

    public override Accuracy Accuracy => Accuracy.OfMesh;

    public override bool HasPlainStates => false;

    public override IConservationLaw? ConservationLaw => field ??= Discretization.ConservationLaw.Of(pde);

    /// <summary>
    /// The narrow features of the problem and of its quantities, once a richer space was fitted to them.
    /// </summary>
    public SpaceFeatures? Features { get; private set; }

    ISpaceFeatures? IFitsFeatures.Features => Features;

    /// <summary>The system in the forward space.</summary>
    public static FemSystem Create(Pde pde)
    {
        Subdomain subdomain = Subdomain.Of(pde.Mesh, pde.Ranks);
        FemSystem system = Create(pde, subdomain, pde.Degree, Refined.None(subdomain.Mesh).Parents);
        if (pde.ConservativeData)
            InitialState.Balance(pde, system.Space, system.constraints, system.Initial);
        (system.Stabilization as ViscosityTerm)?.Limiter?.LimitInitial(pde.StartTime, system.Initial);
        system.Algebraic?.SettleInitial();
        return system;
    }

    /// <summary>The system of finite volumes, whose initial values are the means over the basis functions.</summary>
    /// <param name="pde">The problem, on the mesh of the space.</param>
    /// <param name="space">The space of degree 1.</param>
    /// <param name="constraints">The entries that Dirichlet data prescribe.</param>
    /// <param name="volumes">The lumped mass of each node.</param>
    /// <param name="innerFlux">What replaces the flux inside the domain.</param>
    public static FemSystem WithLumpedMass(
        Pde pde,
        Space space,
        Constraints constraints,
        double[] volumes,
        Term innerFlux
    )
    {
        SparseMatrix mass = new(space.Sparsity);
        for (int entry = 0; entry < space.Size; entry++)
            mass[entry, entry] = volumes[entry / space.Fields];
        constraints.ReplaceRows(mass);

        int[] cells = Refined.None(space.Mesh).Parents;
        Term[] terms = [innerFlux, .. TermsOf(pde, space, cells, constraints, omitsInnerFlux: true)];
        FemSystem system = new(pde, space, cells, constraints, mass, terms);
        system.ProjectInitial();
        return system;
    }

    /// <summary>How often the mesh of the full richer space is halved, unless the user says.</summary>
    public static int DefaultHalvings(int dimension) => DefaultHalvingsByDimension[dimension];

    public override Enrichment Enrich(int? extraDegree, int? halvings)
    {
        int degree = pde.Degree + (extraDegree ?? DefaultExtraDegree);
        Enrichment lean = OnHalved(halvings ?? 0);
        int usual = DefaultHalvings(Space.Mesh.Dimension);
        return halvings is null && usual > 0 ? lean with { Finer = () => OnHalved(usual) } : lean;

        Enrichment OnHalved(int levels) => EnrichOn(Interfaces.Fit(pde, Halved(levels)), degree);
    }

    public Enrichment Fit(Enrichment plain, int? halvings, IEnumerable<ObservedPart> observed)
    {
        int levels = halvings ?? DefaultHalvings(Space.Mesh.Dimension);
        FemSystem richer = (FemSystem)plain.System;
        int degree = richer.Space.Element.Degree;
        Features = new SpaceFeatures(pde, Space, observed, levels);
        Refined? fitted = Features.NeedsCells ? Features.Fit(Halved(levels)) : null;
        Features.VerifyQuadrature(fitted?.Mesh ?? Halved(levels).Mesh, degree + 1);
        return fitted is null ? plain : EnrichOn(fitted, degree);
    }

    public override Functional Observe(Formula formula, Location location)
    {
        bool hasNormal = location.Boundary is not null;
        PdeCheck.VerifyVariables(pde, formula, "A quantity of interest", mayUseState: true, hasNormal);
        if (PartCheck.QuantityFault(pde.Mesh, location, formula) is string fault)
            throw new ProblemException(fault);
        return new FemFunctional(Space, location.Confine(formula), location, pde.EndTime, pde.StartTime);
    }

    public override StateChange Bind(IReadOnlyList<KeyedFormula> changes)
    {
        foreach (KeyedFormula change in changes)
        {
            PdeCheck.VerifyVariables(
                pde,
                change.Formula - Formula.Unknown(change.Unknown),
                "A new value",
                mayUseState: true
            );
        }

        WeakFormulation weak = new(pde.Equations, Space, constraints, pde.Run);
        return new FemChange(this, weak.Difference(changes));
    }

    public override void ImposeData(double time, Span<double> state) =>
        constraints.Impose(time, state, timesMass: false);

    /// <summary>The cells around a node get equal shares of its values.</summary>
    public override void AddToCells(ReadOnlySpan<double> values, Span<double> cells)
    {
        for (int entry = 0; entry < values.Length; entry++)
        {
            ReadOnlySpan<int> around = Space.CellsOfNodes.Row(entry / Space.Fields);
            foreach (int cell in around)
                cells[parents[cell]] += values[entry] / around.Length;
        }
    }

    public override double[] GatherCells(double[] values) => Space.Subdomain.Gather(values);

    public override double[] Gather(double[] state) => Space.Gather(state);

    protected override void DropTables()
    {
        base.DropTables();
        Space.DropCouplings();
    }

    private static FemSystem Create(Pde pde, Subdomain subdomain, int degree, int[] parents)
    {
        Pde imposed = pde.ConservativeData ? pde with { Equations = WeakInflow.Impose(pde) } : pde;
        Space space = imposed.SpaceOn(subdomain, degree);

        // An odd degree needs the means of its data to gain on the even one below it.
        bool keepsMeans = pde.Degree % 2 == 0 && degree == pde.Degree + 1;
        Constraints constraints = new(imposed.Equations, space, keepsMeans);
        (SparseMatrix mass, NullSpaces? nullSpaces) = AssembleMass(pde, space, constraints);
        return new FemSystem(
            pde,
            space,
            parents,
            constraints,
            mass,
            TermsOf(imposed, space, parents, constraints),
            nullSpaces
        );
    }

    private static bool HasRoomForPatches(Mesh mesh) =>
        mesh.CellCount >= ReferenceCell.CountInBox(mesh.Dimension) * Math.Pow(LeastCellsAcross, mesh.Dimension);

    private static List<Term> TermsOf(
        Pde pde,
        Space space,
        int[] parents,
        Constraints constraints,
        bool omitsInnerFlux = false
    )
    {
        WeakFormulation weak = new(pde.Equations, space, constraints, pde.Run) { OmitsInnerFlux = omitsInnerFlux };
        List<Term> terms = [.. weak.Terms()];
        if (constraints.VaryInTime)
        {
            bool hasImplicitTerm = terms.Exists(term => term.Side == Side.Implicit);
            terms.Add(new DirichletTerm(constraints, hasImplicitTerm ? Side.Implicit : Side.Explicit));
        }

        if (pde.EntropyViscosity is not null)
        {
            ViscosityTerm viscosity = new(
                pde.EntropyViscosity,
                pde.Equations,
                space,
                parents,
                constraints,
                pde.StartTime
            )
            {
                IsInRicherSpace = space.Element.Degree > pde.Degree,
            };
            terms.Add(viscosity);
        }

        return terms;
    }

    /// <summary>The Dirichlet data of an algebraic unknown move like any others, so their rows keep a mass.</summary>
    private static (SparseMatrix Mass, NullSpaces? NullSpaces) AssembleMass(
        Pde pde,
        Space space,
        Constraints constraints
    )
    {
        SparseMatrix mass = new(space.Sparsity);
        WeakFormulation.Mass(pde.Equations, space).AddJacobian(time: 0, new double[space.Size], mass);
        constraints.ReplaceRows(mass);
        if (!pde.Equations.Any(equation => equation.IsAlgebraic))
            return (mass, null);

        int[] algebraic =
        [
            .. Enumerable
                .Range(0, space.Size)
                .Where(entry => pde.Equations[entry % space.Fields].IsAlgebraic && !constraints.IsFixed(entry)),
        ];
        if (algebraic.Length == 0)
            return (mass, null);
        SparseMatrix singular = mass.In(space.Sparsity);
        foreach (int row in algebraic)
            Array.Clear(singular.Values, space.Sparsity.RowStarts[row], space.Sparsity.Row(row).Length);
        return (singular, NullSpaces.OfEntries(mass, algebraic));
    }

    private Refined Halved(int halvings)
    {
        Refined refined = Refined.None(pde.Mesh);
        for (int level = 0; level < halvings; level++)
            refined = refined.Then(Bisection.HalveAll(refined.Mesh));
        return refined;
    }

    private Enrichment EnrichOn(Refined refined, int degree)
    {
        (Subdomain finer, int[] heldParents) = Space.Subdomain.In(refined);
        FemSystem richer = Create(pde, finer, degree, heldParents);

        // A recovered weight knows nothing of the impulse that algebraic equations give an adjoint.
        bool hasNext = HasRoomForPatches(refined.Mesh) && richer.Algebraic is null;
        return Connect(richer) with
        {
            Further = () => EnrichBeyond(richer),
            Next = hasNext ? () => new NextSpace(pde, richer) : null,
        };
    }

    /// <summary>The space of one degree more than a richer one, with the map back into that.</summary>
    private (Enrichment Richer, SparseMatrix Restriction) EnrichBeyond(FemSystem richer)
    {
        FemSystem richest = Create(pde, richer.Space.Subdomain, richer.Space.Element.Degree + 1, richer.parents);
        Enrichment enrichment = Connect(richest);
        return (enrichment, Interpolation.Matrix(richest.Space, richer.Space, Refined.None(richer.Space.Mesh).Parents));
    }

    /// <summary>Finds the maps into a new richer system, and gives it its coarse space and its initial state.</summary>
    private Enrichment Connect(FemSystem richer)
    {
        SparseMatrix prolongation = Interpolation.Matrix(Space, richer.Space, richer.parents);
        SparseMatrix testProlongation =
            constraints.Entries.Length == 0
                ? prolongation
                : Interpolation.Matrix(Space, richer.Space, richer.parents, AreFree);
        richer.Sparsity.Coarse = new CoarseSpace(testProlongation, Sparsity);
        richer.ProjectInitial();
        if (richer.Algebraic is { } algebraic)
        {
            // From the forward solution, Newton's method stays on its branch.
            double[] guess = new double[richer.Size];
            prolongation.Multiply(Initial, guess);
            algebraic.CopyUnknowns(guess, richer.Initial);
            algebraic.SettleInitial();
        }

        return new Enrichment(richer, prolongation, testProlongation);

        bool AreFree(int row, int column) => !richer.constraints.IsFixed(row) && !constraints.IsFixed(column);
    }

    /// <summary>
    /// Replaces the nodal initial values by the L2 projection, which no test function of this space can tell from the
    /// exact data.
    /// </summary>
    private void ProjectInitial()
    {
        InitialState.Integrate(pde, Space, constraints, Initial);
        SolveMass(Initial);
    }
}
