using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// A space's nodes, then the points of a quadrature rule in each cell, then the points of quantities.
/// </summary>
internal sealed class MeshSites(Space space) : Sites(space.Unknowns)
{
    // The points with which terms that are not polynomials are assembled.
    private readonly Point[] rule = Rule.OnCell(
        space.Mesh.Dimension,
        (2 * space.Element.Degree) + WeakFormulation.Margin
    ).Points;
    private readonly List<(int Cell, Point Reference)> singlePoints = [];

    public override Ranks Ranks => space.Subdomain.Ranks;

    private IEnumerable<Facet> OuterFacets => space.Subdomain.Held(space.WholeMesh.OuterFacets.Values);

    private int NodeCount => space.Positions.Length;

    private int InnerCount => space.Mesh.CellCount * rule.Length;

    /// <summary>The facet that gives a node on the boundary its normal.</summary>
    private Dictionary<int, Facet> FacetOfNode => field ??= FindFacetsOfNodes();

    public override IEnumerable<int> NodesOf(KeyedFormula formula)
    {
        if (formula.Point is not null)
            return [];
        if (formula.Part is null)
            return Enumerable.Range(0, NodeCount);

        HashSet<Facet> facets = [.. space.Subdomain.Held(space.WholeMesh.FacetsOf(formula.Part))];
        IEnumerable<int> nodes = NodesOn(facets);

        // The node at a corner may have the normal of the other side.
        return BoundaryNormals.AreUsedBy(formula.Formula)
            ? nodes.Where(node => FacetOfNode.TryGetValue(node, out Facet facet) && facets.Contains(facet))
            : nodes;
    }

    public override IEnumerable<int> SamplesOf(KeyedFormula formula)
    {
        if (formula.Point is not null)
            return SitesAt(formula.Point);
        if (formula.Part is not null)
            return NodesOf(formula);

        IEnumerable<int> inner = Enumerable.Range(NodeCount, InnerCount);
        return formula.IsFlux ? inner.Concat(NodesOn(OuterFacets)) : inner;
    }

    public override double Value(Variable variable, int site, double time, ReadOnlySpan<double> state) =>
        variable.Kind switch
        {
            VariableKind.Time => time,
            VariableKind.Position => PositionOf(site)[variable.Axis],
            VariableKind.Unknown when site < NodeCount => base.Value(variable, site, time, state),
            _ when variable.IsNormal => space.Mesh.OutwardNormal(FacetOfNode[site])[variable.Axis],
            _ when variable.Region is string region => space.Mesh.Zoning.Holds(region, Locate(site).Cell) ? 1 : 0,
            _ => Interpolate(variable, site, state),
        };

    public override string Describe(int site) => space.Mesh.Describe(PositionOf(site));

    private IEnumerable<int> NodesOn(IEnumerable<Facet> facets) => facets.SelectMany(space.NodesOn).Distinct();

    private Dictionary<int, Facet> FindFacetsOfNodes()
    {
        Dictionary<int, Facet> facets = [];
        foreach (Facet facet in OuterFacets)
        {
            foreach (int node in space.NodesOn(facet))
                facets.TryAdd(node, facet);
        }

        return facets;
    }

    /// <summary>The site of a point, if this rank holds it.</summary>
    private int[] SitesAt(IReadOnlyList<double> coordinates)
    {
        (int cell, Point reference) = space.WholeMesh.Locate(coordinates);
        (int Cell, Point) place = (space.Subdomain.Find(cell), reference);
        if (place.Cell < 0)
            return [];
        if (!singlePoints.Contains(place))
            singlePoints.Add(place);
        return [NodeCount + InnerCount + singlePoints.IndexOf(place)];
    }

    private Point PositionOf(int site)
    {
        if (site < NodeCount)
            return space.Positions[site];
        (int cell, Point reference) = Locate(site);
        return space.Mesh.Shape(cell).Map(reference);
    }

    /// <summary>A node counts as a point of the first cell around it.</summary>
    private (int Cell, Point Reference) Locate(int site)
    {
        if (site < NodeCount)
        {
            int cell = space.CellsOfNodes.Row(site)[0];
            return (cell, space.Element.Nodes[space.Nodes(cell).IndexOf(site)]);
        }

        int inner = site - NodeCount;
        return inner < InnerCount ? (inner / rule.Length, rule[inner % rule.Length]) : singlePoints[inner - InnerCount];
    }

    private double Interpolate(Variable variable, int site, ReadOnlySpan<double> state)
    {
        (int cell, Point reference) = Locate(site);
        if (variable.Kind == VariableKind.Unknown)
            return Combine(BasisOperator.Value, FieldOf(variable), cell, reference, state);

        Simplex shape = space.Mesh.Shape(cell);
        double slope = 0;
        for (int axis = 0; axis < space.Mesh.Dimension; axis++)
        {
            double referenceSlope = Combine(BasisOperator.Slope(axis), FieldOf(variable), cell, reference, state);
            slope += shape.ReferenceGradient(axis)[variable.Axis] * referenceSlope;
        }

        return slope;
    }

    private double Combine(BasisOperator taken, int field, int cell, Point reference, ReadOnlySpan<double> state)
    {
        ReadOnlySpan<int> nodes = space.Nodes(cell);
        double sum = 0;
        for (int local = 0; local < nodes.Length; local++)
            sum += space.Element.Basis(local, taken, reference) * state[space.Entry(nodes[local], field)];
        return sum;
    }
}
