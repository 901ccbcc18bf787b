using Adjoint.Fem.Geometry;

namespace Adjoint.Fem.Meshes;

/// <summary>The two sides of each inner facet of a mesh, also of those that a seam joins.</summary>
internal sealed class FacetPairs
{
    private readonly Mesh mesh;

    // [cell, opposite corner]
    private readonly Facet?[] otherSides;

    public FacetPairs(Mesh mesh)
    {
        this.mesh = mesh;
        otherSides = new Facet?[mesh.Cells.Length];
        Dictionary<FacetName, Facet> unpaired = [];
        foreach (Facet facet in mesh.AllFacets())
        {
            FacetName name = mesh.LeaderOf(facet);
            if (unpaired.Remove(name, out Facet other))
            {
                otherSides[PlaceOf(facet)] = other;
                otherSides[PlaceOf(other)] = facet;
            }
            else
            {
                unpaired.Add(name, facet);
            }
        }
    }

    /// <summary>A facet as the cell on its other side has it, or null if there is none.</summary>
    public Facet? Across(Facet facet) => otherSides[PlaceOf(facet)];

    /// <summary>Adds to a list the other cells that share a facet with one, each of them once.</summary>
    public void ListNeighbours(int cell, List<int> neighbours)
    {
        int first = neighbours.Count;
        for (int opposite = 0; opposite < mesh.CornersPerCell; opposite++)
        {
            // On a narrow periodic mesh, a cell meets itself, or one neighbour twice.
            int other = Across(new Facet(cell, opposite))?.Cell ?? cell;
            if (other != cell && neighbours.IndexOf(other, first) < 0)
                neighbours.Add(other);
        }
    }

    /// <summary>The two sides of a facet as shapes whose corners match, each where its own cell lies.</summary>
    public (Simplex Own, Simplex Other) MatchingShapes(Facet facet, Facet other)
    {
        return (InLeadersOrder(facet), InLeadersOrder(other));

        Simplex InLeadersOrder(Facet side)
        {
            Span<int> vertices = stackalloc int[mesh.Dimension];
            Span<Point> corners = stackalloc Point[mesh.Dimension];
            for (int index = 0; index < vertices.Length; index++)
            {
                vertices[index] = mesh.VertexOf(side, index);
                corners[index] = mesh.Vertices[vertices[index]];
            }

            mesh.Seams.MoveToLeader(vertices);
            vertices.Sort(corners);
            return new Simplex(corners);
        }
    }

    private int PlaceOf(Facet facet) => (facet.Cell * mesh.CornersPerCell) + facet.Opposite;
}
