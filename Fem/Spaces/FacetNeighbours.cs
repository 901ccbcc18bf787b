using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;

namespace Adjoint.Fem.Spaces;

/// <summary>The nodes of the cells across the facets of each cell, also across a seam.</summary>
internal sealed class FacetNeighbours(Space space)
{
    private readonly FacetPairs pairs = new(space.Mesh);

    /// <summary>
    /// Lists the neighbours' nodes that are off the shared facets, with their places in the cell's reference
    /// coordinates, and returns their number.
    /// </summary>
    public int FindOuterNodes(int cell, Span<int> nodes, Span<Point> points)
    {
        Simplex shape = space.Mesh.Shape(cell);
        int count = 0;
        for (int opposite = 0; opposite < shape.CornerCount; opposite++)
        {
            Facet facet = new(cell, opposite);
            if (pairs.Across(facet) is not Facet other || ShiftBetween(facet, other) is not Point shift)
                continue;

            Simplex otherShape = space.Mesh.Shape(other.Cell);
            for (int local = 0; local < space.Element.Size; local++)
            {
                if (space.Element.Lattice[local][other.Opposite] == 0)
                    continue;
                nodes[count] = space.Nodes(other.Cell)[local];
                points[count] = shape.ToReference(otherShape.Map(space.Element.Nodes[local]) + shift);
                count++;
            }
        }

        return count;
    }

    /// <summary>
    /// What moves a neighbour beside a facet: the period across a seam, and else 0. At the seam of a sector, nothing
    /// does.
    /// </summary>
    private Point? ShiftBetween(Facet facet, Facet other)
    {
        (Simplex own, Simplex twin) = pairs.MatchingShapes(facet, other);
        for (int corner = 1; corner < own.CornerCount && space.Mesh.Seams.Turns; corner++)
        {
            if (!Seams.Match(own[corner] - own[0], twin[corner] - twin[0]))
                return null;
        }

        return own[0] - twin[0];
    }
}
