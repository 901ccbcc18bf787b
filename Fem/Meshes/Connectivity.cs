using Adjoint.Fem.Geometry;
using Adjoint.Forward;

namespace Adjoint.Fem.Meshes;

/// <summary>Finds which cells of a mesh hang together, and where they fail to.</summary>
internal static class Connectivity
{
    // Relative to the size of the mesh: above the rounding in a file, and below the size of any cell.
    private const double Resolution = 1e-9;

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
}
