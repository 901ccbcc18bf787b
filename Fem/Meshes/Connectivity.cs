using Adjoint.Fem.Geometry;

namespace Adjoint.Fem.Meshes;

/// <summary>Finds which cells of a mesh hang together, and where they fail to.</summary>
internal static class Connectivity
{
    // Relative to the size of the mesh: above the rounding in a file, and below the size of any cell.
    private const double Resolution = 1e-9;

    // In barycentric coordinates: above the rounding of a file that was written in single precision.
    private const double TouchingTolerance = 1e-4;

    // Facets whose normals have a cosine below this face each other. The gap that they may leave is tested apart.
    private const double FacingCosine = -0.99;

    /// <summary>A place at which the boundary has two vertices, if there is one.</summary>
    public static Point? DoubledVertex(Mesh mesh)
    {
        double unit = Resolution * mesh.Extent.Length;
        HashSet<Point> seen = [];
        foreach (int vertex in mesh.OuterFacets.Values.SelectMany(mesh.VerticesOf).Distinct())
        {
            Point position = mesh.Vertices[vertex];
            Point rounded = Point.From(mesh.Dimension, axis => Math.Round(position[axis] / unit));
            if (!seen.Add(rounded))
                return position;
        }

        return null;
    }

    /// <summary>
    /// A place at which cells touch without sharing a facet, if there is one: at a hanging node, or where tetrahedra
    /// divide a quadrangle along different diagonals. Each such facet counts as outer, and lies on another one with
    /// which it shares a vertex.
    /// </summary>
    public static Point? UnsharedFacet(Mesh mesh)
    {
        IEnumerable<IEnumerable<Facet>> aroundVertices =
            from facet in mesh.OuterFacets.Values
            from vertex in mesh.VerticesOf(facet)
            group facet by vertex;
        foreach (IEnumerable<Facet> around in aroundVertices)
        {
            (Facet Facet, Point Normal)[] facets = [.. around.Select(facet => (facet, mesh.OutwardNormal(facet)))];
            foreach ((Facet facet, Point normal) in facets)
            {
                foreach ((Facet other, Point otherNormal) in facets)
                {
                    if (Point.Dot(normal, otherNormal) < FacingCosine && LiesOn(facet, other, mesh))
                        return mesh.CenterOf(facet);
                }
            }
        }

        return null;
    }

    /// <summary>The number of pieces that share no vertex, by union and find.</summary>
    public static int CountPieces(Mesh mesh)
    {
        int[] leaders = [.. Enumerable.Range(0, mesh.Vertices.Length).Select(vertex => mesh.Seams.Leader(vertex))];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> corners = mesh.Corners(cell);
            foreach (int vertex in corners)
                leaders[LeaderOf(vertex, leaders)] = LeaderOf(corners[0], leaders);
        }

        return leaders.Where((leader, vertex) => leader == vertex).Count();
    }

    /// <summary>Marks the cells that share a vertex with a marked one, also across a seam.</summary>
    public static void AddTouching(Mesh mesh, bool[] isMarked)
    {
        int[] corners = mesh.Seams.IsEmpty ? mesh.Cells : Array.ConvertAll(mesh.Cells, mesh.Seams.Leader);
        bool[] isTouched = new bool[mesh.Vertices.Length];
        foreach ((int place, int vertex) in corners.Index())
            isTouched[vertex] |= isMarked[place / mesh.CornersPerCell];
        foreach ((int place, int vertex) in corners.Index())
            isMarked[place / mesh.CornersPerCell] |= isTouched[vertex];
    }

    /// <summary>Follows the leaders to the one that leads itself, and halves the path on the way.</summary>
    private static int LeaderOf(int vertex, int[] leaders)
    {
        while (leaders[vertex] != vertex)
        {
            leaders[vertex] = leaders[leaders[vertex]];
            vertex = leaders[vertex];
        }

        return vertex;
    }

    /// <summary>Whether the centre of a facet lies on another facet.</summary>
    private static bool LiesOn(Facet facet, Facet other, Mesh mesh)
    {
        Point reference = mesh.Shape(other.Cell).ToReference(mesh.CenterOf(facet));
        bool isInPlane = Math.Abs(ReferenceCell.Barycentric(other.Opposite, reference)) <= TouchingTolerance;
        return isInPlane && ReferenceCell.Contains(reference, TouchingTolerance);
    }
}
