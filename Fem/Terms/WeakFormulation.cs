using Adjoint.Fem.Assembly;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Terms;

/// <summary>
/// Turns equations into terms. Tested with v and integrated by parts, with [ , ] the integral over the boundary:
/// <code>
/// (capacity u_t, v) = (flux, grad v) - [flux . n, v]
///                   - (diffusion grad u, grad v) + [Neumann data, v]
///                   + (source, v)
/// </code>
/// Each line, for all equations together, is one term on each side. A flux condition replaces both boundary integrals
/// by - [its value, v].
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="space">The space.</param>
/// <param name="constraints">The entries that Dirichlet data prescribe.</param>
/// <param name="run">The times at which the terms are used.</param>
internal sealed class WeakFormulation(
    IReadOnlyList<Equation> equations,
    Space space,
    Constraints constraints,
    Interval run
)
{
    /// <summary>
    /// Quadrature for data that are not polynomials is exact to this many degrees above the mass matrix's, so that its
    /// error falls faster than that of the space.
    /// </summary>
    public const int Margin = 3;

    // The rows of an assembled matrix sum to their round-off, which in a cell this much smaller than the others acts
    // as a source. Assembly gives each cell's error to its nodes with opposite signs.
    private const double SliverShare = 1e-5;

    /// <summary>Whether the flux counts only on the boundary, since finite volumes carry it inside.</summary>
    public bool OmitsInnerFlux { get; init; }

    /// <summary>Whether constant terms keep their matrices, which pays if they are evaluated often.</summary>
    public bool StoresMatrices { get; init; } = true;

    /// <summary>
    /// Assembles (capacity u, v), whose Jacobian is the mass matrix. Its quadrature is accurate, so that all spaces
    /// agree on it. An algebraic equation has the capacity 1 here, which its system takes out again.
    /// </summary>
    public static Assembler Mass(IReadOnlyList<Equation> equations, Space space)
    {
        WeakForm[] forms =
        [
            .. equations.Select((equation, field) => Stored(equation, field, Formula.Unknown(equation.Unknown))),
        ];
        int degree = WeakForm.QuadratureDegree(space, forms, Margin);
        AdaptedQuadrature.Demand demand = new(degree, Stretch.At(0), TypicalTime: 0, IsAccurate: true);
        return new Assembler(
            space,
            forms,
            AdaptedQuadrature.Cover(space, Region.Cells(space.WholeMesh), FormulasOf(forms), demand)
        );
    }

    /// <summary>The mass form (capacity value, v) of some values of an equation's unknown.</summary>
    public static WeakForm Stored(Equation equation, int field, Formula value) => new(field, equation.Weight * value);

    /// <summary>The terms that are not zero.</summary>
    public IEnumerable<Term> Terms() =>
        Enum.GetValues<Side>().SelectMany(side => new[] { Flux(side), Diffusion(side), Source(side) }).OfType<Term>();

    /// <summary>Tests new values of some unknowns less their old ones, in the mass form.</summary>
    public Term Difference(IReadOnlyList<KeyedFormula> changes)
    {
        WeakForm[] forms =
        [
            .. from change in changes
            let field = space.FieldOf(change.Unknown)
            orderby field
            select Stored(equations[field], field, change.Formula - Formula.Unknown(change.Unknown)),
        ];
        return new WeakTerm("event", Side.Explicit, Variation.WithState, [OverCells(forms)], constraints);
    }

    /// <summary>Integrates some forms over the whole mesh.</summary>
    public Assembler OverCells(WeakForm[] forms) => Integral(forms, Region.Cells(space.WholeMesh));

    private Term? Flux(Side side)
    {
        WeakForm[] inside = OmitsInnerFlux ? [] : Forms(side, (terms, field) => new WeakForm(field, 0, terms.Flux));
        return Create(PdeTerms.FluxName, side, inside, FreeCrossings(side));
    }

    private Term? Diffusion(Side side)
    {
        WeakForm[] inside = Forms(side, (terms, field) => WeakForm.Diffusion(space, field, terms.Diffusivity));
        return Create(PdeTerms.DiffusionName, side, inside, []);
    }

    private Term? Source(Side side)
    {
        WeakForm[] inside = Forms(side, (terms, field) => new WeakForm(field, terms.Source));
        return Create(PdeTerms.SourceName, side, inside, []);
    }

    /// <summary>What the flux carries across the boundary wherever no flux condition says otherwise.</summary>
    private IEnumerable<BoundaryIntegral> FreeCrossings(Side side)
    {
        WeakForm[] outflow = Forms(side, (terms, field) => new WeakForm(field, -CellVariables.AlongNormal(terms.Flux)));
        return outflow
            .GroupBy(form => PartsWithFlux(equations[form.Field]), HashSet<string>.CreateSetComparer())
            .Select(group => new BoundaryIntegral([.. group], space.WholeMesh.FacetsOutside(group.Key)));

        static HashSet<string> PartsWithFlux(Equation equation) =>
            [
                .. equation
                    .Boundaries.Where(condition => condition.Kind == BoundaryKind.Flux)
                    .Select(condition => condition.Part),
            ];
    }

    /// <summary>The Neumann and flux conditions that belong to a term, with one integral for each part.</summary>
    private IEnumerable<BoundaryIntegral> Conditions(string name, Side side) =>
        from entry in equations.Index()
        from condition in entry.Item.Boundaries
        where !condition.IsDirichlet && entry.Item.TermOf(condition) == (name, side)
        let value = BoundaryNormals.ValueOf(condition, space.WholeMesh)
        let inflow = condition.Kind == BoundaryKind.Flux ? -value : value
        group new WeakForm(entry.Index, inflow) by condition.Part into part
        select new BoundaryIntegral([.. part], [.. space.WholeMesh.FacetsOf(part.Key)]);

    private Term? Create(string name, Side side, WeakForm[] inside, IEnumerable<BoundaryIntegral> crossings)
    {
        List<Formula> formulas = [.. FormulasOf(inside)];
        List<Assembler> integrals = [];
        if (formulas.Count > 0)
            integrals.Add(OverCells(inside));

        IEnumerable<BoundaryIntegral> boundaries = crossings.Concat(Conditions(name, side));
        foreach ((WeakForm[] forms, Facet[] facets) in boundaries.Where(boundary => !boundary.IsZero))
        {
            formulas.AddRange(FormulasOf(forms));
            integrals.Add(Integral(forms, Region.On(space.WholeMesh, facets)));
        }

        if (integrals.Count == 0)
            return null;

        WeakTerm term = new(name, side, Calculus.JacobianVariation(formulas), [.. integrals], constraints);
        bool dependsOnTime = formulas.Exists(formula => formula.Uses(VariableKind.Time));
        bool isStored = StoresMatrices && term.Variation == Variation.None && !dependsOnTime;
        return isStored && !(name == PdeTerms.DiffusionName && HasSlivers()) ? new AffineTerm(term, space) : term;
    }

    private Assembler Integral(WeakForm[] forms, Region region)
    {
        AdaptedQuadrature.Demand demand = new(DegreeOf(forms), run, TypicalTime: run.Time(0.5), IsAccurate: false);
        return new Assembler(space, forms, AdaptedQuadrature.Cover(space, region, FormulasOf(forms), demand));
    }

    /// <summary>A cell's entries of the diffusion matrix are its volume times its squared gradients.</summary>
    private bool HasSlivers()
    {
        double least = double.PositiveInfinity;
        double greatest = 0;
        for (int cell = 0; cell < space.Mesh.CellCount; cell++)
        {
            Simplex shape = space.Mesh.Shape(cell);
            double entry = 0;
            for (int axis = 0; axis < shape.Dimension; axis++)
                entry += shape.Volume * Point.Dot(shape.ReferenceGradient(axis), shape.ReferenceGradient(axis));
            least = Math.Min(least, entry);
            greatest = Math.Max(greatest, entry);
        }

        return space.Subdomain.Ranks.Min(least) < SliverShare * space.VectorSpace.Max(greatest);
    }

    private WeakForm[] Forms(Side side, Func<PdeTerms, int, WeakForm> formOfField) =>
        [.. equations.Select(equation => equation.On(side)).Select(formOfField)];

    private int DegreeOf(WeakForm[] forms) => WeakForm.QuadratureDegree(space, forms, Margin);

    private static IEnumerable<Formula> FormulasOf(WeakForm[] forms) => forms.SelectMany(form => form.Formulas);

    private sealed record BoundaryIntegral(WeakForm[] Forms, Facet[] Facets)
    {
        public bool IsZero => Facets.Length == 0 || !FormulasOf(Forms).Any();
    }
}
