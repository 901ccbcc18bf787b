using Adjoint.Fem.Geometry;

namespace Adjoint.Fem.Meshes;

/// <summary>
/// New vertices on some edges of a mesh, and the pieces into which they split its cells and facets. The pieces of a
/// face depend on the order of its edges, so all tetrahedra follow one order: the longest edge first.
/// </summary>
internal sealed class EdgeSplits(Mesh mesh)
{
    private readonly Dictionary<Edge, int> vertexOnEdge = [];
    private readonly List<Point> vertices = [.. mesh.Vertices];

    /// <summary>The old vertices, and then the new ones.</summary>
    public IReadOnlyList<Point> Vertices => vertices;

    private bool HasFaces => mesh.Dimension == Point.Axes;

    /// <summary>The new vertex on an edge. It is put at a position unless the edge already has one.</summary>
    public int Add(Edge edge, Point position)
    {
        if (vertexOnEdge.TryAdd(edge, vertices.Count))
            vertices.Add(position);
        return vertexOnEdge[edge];
    }

    /// <summary>The corners at the ends of the longest edge of a cell or a face.</summary>
    public (int From, int To) LongestEdge(ReadOnlySpan<int> corners)
    {
        ReadOnlySpan<(int From, int To)> edges = ReferenceCell.Edges(corners.Length - 1);
        (int From, int To) longest = edges[0];
        foreach ((int From, int To) edge in edges[1..])
        {
            if (IsLonger(corners, edge, longest))
                longest = edge;
        }

        return longest;
    }

    /// <summary>The mesh of all pieces.</summary>
    /// <param name="split">Adds the corners of a cell's pieces to a list.</param>
    public Refined SplitCells(Action<ReadOnlySpan<int>, List<int>> split)
    {
        List<int> cells = [];
        List<int> parents = [];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            split(mesh.Corners(cell), cells);
            while (parents.Count < cells.Count / mesh.CornersPerCell)
                parents.Add(cell);
        }

        int[] parentOfCell = [.. parents];
        return new Refined(mesh.Subdivided(this, [.. cells], parentOfCell), parentOfCell);
    }

    /// <summary>Splits a simplex at one edge, and then the two parts at theirs. They keep its orientation.</summary>
    public void Split(ReadOnlySpan<int> corners, List<int> pieces)
    {
        if (NextEdge(corners) is not (int from, int to))
        {
            pieces.AddRange(corners);
            return;
        }

        int vertex = vertexOnEdge[new Edge(corners[from], corners[to])];
        Span<int> part = stackalloc int[corners.Length];
        foreach (int replaced in (ReadOnlySpan<int>)[to, from])
        {
            corners.CopyTo(part);
            part[replaced] = vertex;
            Split(part, pieces);
        }
    }

    public IEnumerable<int[]> PiecesOf(int[] facet)
    {
        List<int> pieces = [];
        Split(facet, pieces);
        return pieces.Chunk(facet.Length);
    }

    private (int From, int To)? NextEdge(ReadOnlySpan<int> corners)
    {
        (int From, int To)? next = null;
        foreach ((int From, int To) edge in ReferenceCell.Edges(corners.Length - 1))
        {
            bool isSplit = vertexOnEdge.ContainsKey(new Edge(corners[edge.From], corners[edge.To]));
            if (isSplit && (next is null || (HasFaces && IsLonger(corners, edge, next.Value))))
                next = edge;
        }

        return next;
    }

    /// <summary>Where there are faces, numbers decide between equal edges, and periodic images count as one.</summary>
    private bool IsLonger(ReadOnlySpan<int> corners, (int From, int To) edge, (int From, int To) other)
    {
        Edge first = new(corners[edge.From], corners[edge.To]);
        Edge second = new(corners[other.From], corners[other.To]);
        if (!HasFaces)
            return Arm(first).Length > Arm(second).Length;
        return Rank(mesh.Seams.Leader(first)).CompareTo(Rank(mesh.Seams.Leader(second))) > 0;
    }

    private (double, int, int) Rank(Edge edge) => (Point.Dot(Arm(edge), Arm(edge)), edge.Low, edge.High);

    private Point Arm(Edge edge) => vertices[edge.High] - vertices[edge.Low];
}
