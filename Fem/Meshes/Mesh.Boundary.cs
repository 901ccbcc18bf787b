using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;

namespace Adjoint.Fem;

// The outer facets, the named parts, and the seams at which periodic sides are joined.
public sealed partial class Mesh
{
    private Dictionary<FacetName, Facet>? outerFacets;
    private ILookup<FacetName, Facet>? namedInnerFacets;

    /// <summary>
    /// The names that conditions and quantities can use: parts of the boundary, and inner curves or surfaces.
    /// </summary>
    public IReadOnlyCollection<string> BoundaryNames => Boundaries.Keys;

    /// <summary>The facets of each named part, by their vertices.</summary>
    internal Dictionary<string, FacetName[]> Boundaries { get; }

    internal Seams Seams { get; init; } = Seams.None;

    /// <summary>The facets that belong to one cell only and are not joined periodically, by their vertices.</summary>
    internal Dictionary<FacetName, Facet> OuterFacets => outerFacets ??= FindOuterFacets();

    /// <summary>Whether all facets of a named part are outer ones.</summary>
    internal bool IsOuter(string part) => Boundaries[part].All(OuterFacets.ContainsKey);

    /// <summary>
    /// Whether all of a named part lies along the sides of cells. A curve that is not embedded does not.
    /// </summary>
    internal bool IsAlongCells(string part) => SidesOf(part).All(sides => sides.Length > 0);

    /// <summary>The first named part that holds an outer facet and no inner one, if there is such a part.</summary>
    internal string? OuterPartAt(Facet facet) =>
        BoundaryNames.Where(IsOuter).FirstOrDefault(part => FacetsOf(part).Contains(facet));

    /// <summary>Whether two named parts share a facet.</summary>
    internal bool Overlap(string part, string other) => LeadersOf(part).Intersect(LeadersOf(other)).Any();

    /// <summary>The facets of the body's boundary that belong to none of some parts. Its axis is no boundary.</summary>
    internal Facet[] FacetsOutside(IEnumerable<string> parts) =>
        [.. OuterFacets.Values.Except(parts.SelectMany(FacetsOf)).Where(facet => !IsOnAxis(facet))];

    /// <summary>The facets of a named part. An inner one comes once, as a facet of one of its two cells.</summary>
    internal IEnumerable<Facet> FacetsOf(string part) => FacetsOf(part, region: null);

    /// <summary>The same for the cells of one region, if one is given.</summary>
    internal IEnumerable<Facet> FacetsOf(string part, string? region) =>
        SidesOf(part, region).SelectMany(sides => sides.Take(1));

    /// <summary>
    /// Each facet of a named part, as the cells beside it have it, or those of them that lie in a region.
    /// </summary>
    internal IEnumerable<Facet[]> SidesOf(string part, string? region = null) =>
        LeadersOf(part)
            .Select(SidesAt)
            .Select(sides => region is null ? sides : Array.FindAll(sides, side => Zoning.Holds(region, side.Cell)));

    /// <summary>The facets of each cell in turn, so that an inner one comes twice.</summary>
    internal IEnumerable<Facet> AllFacets()
    {
        for (int cell = 0; cell < CellCount; cell++)
        {
            for (int opposite = 0; opposite < CornersPerCell; opposite++)
                yield return new Facet(cell, opposite);
        }
    }

    /// <summary>The name that both sides of a facet have, even across a seam.</summary>
    internal FacetName LeaderOf(Facet facet) => Seams.Leader(NameOf(facet));

    internal int VertexOf(Facet facet, int index) =>
        Corners(facet.Cell)[ReferenceCell.FacetCorner(Dimension, facet.Opposite, index)];

    /// <summary>The vertices of a facet, in ascending order.</summary>
    internal IEnumerable<int> VerticesOf(Facet facet) =>
        Enumerable.Range(0, Dimension).Select(index => VertexOf(facet, index)).Order();

    internal Point CenterOf(Facet facet)
    {
        Point sum = Vertices[VertexOf(facet, 0)];
        for (int index = 1; index < Dimension; index++)
            sum += Vertices[VertexOf(facet, index)];
        return 1.0 / Dimension * sum;
    }

    /// <summary>A normal of a facet that points into its cell. Its length is 1 over the cell's height.</summary>
    internal Point InwardNormal(Facet facet) => Shape(facet.Cell).Gradient(facet.Opposite);

    /// <summary>The unit normal of a facet that points out of its cell.</summary>
    internal Point OutwardNormal(Facet facet)
    {
        Point inward = InwardNormal(facet);
        return -1 / inward.Length * inward;
    }

    /// <summary>Facets that a seam joins are one.</summary>
    private IEnumerable<FacetName> LeadersOf(string part) => Boundaries[part].Select(Seams.Leader).Distinct();

    private Facet[] SidesAt(FacetName leader)
    {
        if (OuterFacets.TryGetValue(leader, out Facet outer))
            return [outer];
        namedInnerFacets ??= FindNamedInnerFacets();
        return [.. namedInnerFacets[leader]];
    }

    private FacetName NameOf(Facet facet)
    {
        Span<int> vertices = stackalloc int[Dimension];
        for (int index = 0; index < Dimension; index++)
            vertices[index] = VertexOf(facet, index);
        return FacetName.Of(vertices);
    }

    private Dictionary<FacetName, Facet> FindOuterFacets()
    {
        Dictionary<FacetName, Facet> unpaired = [];
        foreach (Facet facet in AllFacets())
        {
            FacetName name = NameOf(facet);
            bool isShared = unpaired.Remove(name);
            if (!isShared && !Seams.HoldsFacet(name))
                unpaired.Add(name, facet);
        }

        return unpaired;
    }

    private ILookup<FacetName, Facet> FindNamedInnerFacets()
    {
        HashSet<FacetName> named =
        [
            .. BoundaryNames.SelectMany(LeadersOf).Where(name => !OuterFacets.ContainsKey(name)),
        ];
        return AllFacets().Where(facet => named.Contains(LeaderOf(facet))).ToLookup(LeaderOf);
    }
}
