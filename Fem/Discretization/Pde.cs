using Adjoint.Fem.Discretization;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem;

/// <summary>
/// A system of equations <c>capacity u_t + div(flux) = div(diffusion grad u) + source</c>, solved with continuous
/// finite elements.
/// </summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Equations">One equation for each unknown.</param>
/// <param name="EndTime">The time at which the run ends.</param>
public sealed record Pde(Mesh Mesh, IReadOnlyList<Equation> Equations, double EndTime) : Problem(EndTime)
{
    // The matrices take most of a run's memory: measured, at least this much for each pair of coupled values on a cell.
    private const double BytesPerCellEntry = 80;

    /// <summary>One equation for each unknown.</summary>
    public IReadOnlyList<Equation> Equations
    {
        get;
        init => field = [.. value];
    } = [.. Equations];

    /// <summary>The polynomial degree of the elements, from 1 to 4. The default is 1.</summary>
    public int Degree { get; init; } = 1;

    /// <summary>The artificial viscosity that keeps shocks and steep fronts from ringing, or null for none.</summary>
    public EntropyViscosity? EntropyViscosity { get; init; }

    /// <summary>
    /// Whether jumps in the data keep their place. The initial values then have the integral of their formula, and
    /// Dirichlet data of a problem without diffusion enter by a flux. By default both are set at the nodes, which moves
    /// a jump by up to half a cell.
    /// </summary>
    public bool ConservativeData { get; init; }

    /// <summary>Whether a formula of the initial values or of a boundary condition has a jump.</summary>
    internal bool HasJumpingData =>
        Equations.Any(equation =>
            equation.Boundaries.Any(condition => condition.Value.Nodes().Exists(Calculus.IsJump))
            || InitialJumps.MayExist(equation.Initial, Mesh, StartTime)
        );

    /// <summary>The times from the start to the end.</summary>
    internal Interval Run => Stretch.Between(StartTime, EndTime);

    /// <summary>Whether a setting reads wave speeds from the flux, which takes equations with the capacity 1.</summary>
    internal bool UsesWaves => EntropyViscosity is not null || ConservativeData;

    internal override string? FaultAcrossRanks
    {
        get
        {
            if (Equations.FirstOrDefault(equation => equation.IsAlgebraic) is Equation algebraic)
            {
                return $"'{algebraic.Unknown}' has the capacity 0, and the solves for algebraic unknowns do not work "
                    + "across ranks yet. Run it on one process, or give it a small capacity.";
            }

            return EntropyViscosity?.Positive is { Count: > 0 }
                ? "entropy_viscosity.positive does not work across ranks yet, since its limiter may reach any number "
                    + "of cells. Run it on one process, or leave that key out."
                : null;
        }
    }

    internal override IEnumerable<string> TermNames => [PdeTerms.FluxName, PdeTerms.DiffusionName, PdeTerms.SourceName];

    internal override IEnumerable<KeyedFormula> Formulas => Equations.SelectMany(equation => equation.Formulas());

    internal override IEnumerable<Formula> OwnFormulas =>
        Formulas
            .Select(keyed => keyed.Formula)
            .Concat(Equations.SelectMany(one => new[] { one.Capacity, one.Initial }));

    /// <summary>The coordinates of each node, in the order in which a state holds their values.</summary>
    /// <exception cref="ProblemException">The problem is not valid.</exception>
    public double[][] NodePositions()
    {
        PdeCheck.Verify(this);
        Space scalarSpace = new(Mesh, Degree, ["u"]);
        return Array.ConvertAll(scalarSpace.Positions, position => position.Coordinates(Mesh.Dimension));
    }

    /// <summary>A space for the unknowns, which couples those that the formulas do.</summary>
    internal Space SpaceOn(Subdomain subdomain, int degree) =>
        new(subdomain, degree, [.. Equations.Select(equation => equation.Unknown)], FieldPattern.Of(Equations, Events));

    /// <summary>The memory that a space of this size needs at least, with so many pairs of coupled unknowns.</summary>
    internal static double LeastBytes(double cells, int dimension, int degree, int pairs) =>
        BytesPerCellEntry * cells * pairs * Math.Pow(Element.SizeOf(dimension, degree), 2);

    internal override double LeastBytes(int extraDegree, int halvings)
    {
        int dimension = Mesh.Dimension;
        double cells = Mesh.CellCount * Math.Pow(2, dimension * halvings) / Ranks.Count;
        return LeastBytes(cells, dimension, Degree + extraDegree, FieldPattern.Of(Equations, Events).Count);
    }

    internal override IEnumerable<string> Cautions() => PdeCautions.Of(this);

    internal override IEnumerable<string> CautionsAtEnd(SplitSystem system, double[] final) =>
        Leak.Find((Pde)system.Problem, (FemSystem)system, final).Select(leak => PdeCautions.Of(leak, Mesh));

    internal override IEnumerable<Formula> CasesOf(Formula formula) => Mesh.Zoning.Cases(formula);

    internal override Sites SitesOf(SplitSystem system) => new MeshSites(((FemSystem)system).Space);

    internal override Tangent CreateTangent(SplitSystem system, ParameterSet parameters, int quantities) =>
        new PdeTangent(this, (FemSystem)system, parameters, quantities);

    internal override Problem Move(string term, Side side) =>
        this with
        {
            Equations = [.. Equations.Select(equation => equation.Move(term, side))],
        };

    internal override SplitSystem Discretize()
    {
        PdeCheck.Verify(this);
        return FemSystem.Create(
            UsesWaves ? this with { Equations = [.. Equations.Select(equation => equation.PerCapacity())] } : this
        );
    }
}
