using Adjoint.Fem.Geometry;
using Adjoint.Forward;

namespace Adjoint.Fem.Meshes;

/// <summary>
/// Conforming refinement by halving edges. A cell is always cut at its longest edge first, so no angle of a triangle
/// falls below half the smallest of the first mesh (Rivara, "Algorithms for refining triangular grids suitable for
/// adaptive and multigrid techniques"). So is each face of a tetrahedron (Plaza and Carey, "Local refinement of
/// simplicial grids based on the skeleton").
/// </summary>
internal sealed class Bisection
{
    private const int CornersOfTriangle = 3;

    private readonly Mesh mesh;
    private readonly EdgeSplits splits;
    private readonly HashSet<Edge> marked = [];

    private Bisection(Mesh mesh)
    {
        this.mesh = mesh;
        splits = new EdgeSplits(mesh);
    }

    /// <summary>Which edges of a cell must be halved. Its neighbours may add more.</summary>
    public enum Mark
    {
        None,
        LongestEdge,
        AllEdges,
    }

    /// <summary>The mesh with every edge halved.</summary>
    public static Refined HalveAll(Mesh mesh) => Refine(mesh, _ => Mark.AllEdges);

    /// <summary>The mesh with the marked edges halved, and as many more as keep it conforming.</summary>
    public static Refined Refine(Mesh mesh, Func<int, Mark> markOf)
    {
        Bisection bisection = new(mesh);
        for (int cell = 0; cell < mesh.CellCount; cell++)
            bisection.MarkEdges(cell, markOf(cell));
        bisection.SpreadMarks();
        return bisection.SplitCells();
    }

    /// <summary>The mesh with the longest edge of each chosen cell halved.</summary>
    public static Refined HalveWhere(Mesh mesh, Func<int, bool> isChosen) =>
        Refine(mesh, cell => isChosen(cell) ? Mark.LongestEdge : Mark.None);

    private void MarkEdges(int cell, Mark mark)
    {
        if (mark == Mark.LongestEdge)
        {
            MarkLongestEdge(mesh.Corners(cell));
        }
        else if (mark == Mark.AllEdges)
        {
            ReadOnlySpan<int> corners = mesh.Corners(cell);
            foreach ((int from, int to) in ReferenceCell.Edges(mesh.Dimension))
                marked.Add(Representative(corners[from], corners[to]));
        }
    }

    private void MarkLongestEdge(ReadOnlySpan<int> corners)
    {
        (int from, int to) = splits.LongestEdge(corners);
        marked.Add(Representative(corners[from], corners[to]));
    }

    /// <summary>A cell or a face with any marked edge needs its longest one marked, which may affect others.</summary>
    private void SpreadMarks()
    {
        int before = 0;
        while (marked.Count > before)
        {
            before = marked.Count;
            for (int cell = 0; cell < mesh.CellCount; cell++)
                SpreadMarksIn(mesh.Corners(cell));
        }
    }

    private void SpreadMarksIn(ReadOnlySpan<int> corners)
    {
        if (!HasMarkedEdge(corners))
            return;

        MarkLongestEdge(corners);
        for (int opposite = 0; corners.Length > CornersOfTriangle && opposite < corners.Length; opposite++)
            SpreadMarksIn([.. corners[..opposite], .. corners[(opposite + 1)..]]);
    }

    private Refined SplitCells()
    {
        // A marked edge adds a cell for each cell around it, and there are about as many as fill a box.
        long mostAdded = (long)ReferenceCell.CountInBox(mesh.Dimension) * marked.Count;
        ProblemException.ThrowUnless(
            mesh.CellCount + mostAdded <= Mesh.MostCells,
            $"The refined mesh would have more than {Mesh.MostCells} cells. Refine it less."
        );
        return splits.SplitCells(Split);
    }

    /// <summary>Each half of a triangle has one other edge of it, which is put first.</summary>
    private void Split(ReadOnlySpan<int> corners, List<int> cells)
    {
        (int from, int to) = splits.LongestEdge(corners);
        if (corners.Length != CornersOfTriangle || !IsMarked(corners[from], corners[to]))
        {
            SplitAtMarks(corners, cells);
            return;
        }

        int middle = Middle(corners[from], corners[to]);
        int opposite = corners[(to + 1) % corners.Length];
        SplitAtMarks([opposite, corners[from], middle], cells);
        SplitAtMarks([corners[to], opposite, middle], cells);
    }

    private void SplitAtMarks(ReadOnlySpan<int> corners, List<int> cells)
    {
        foreach ((int from, int to) in ReferenceCell.Edges(mesh.Dimension))
        {
            if (IsMarked(corners[from], corners[to]))
                Middle(corners[from], corners[to]);
        }

        splits.Split(corners, cells);
    }

    private bool HasMarkedEdge(ReadOnlySpan<int> corners)
    {
        foreach ((int from, int to) in ReferenceCell.Edges(corners.Length - 1))
        {
            if (IsMarked(corners[from], corners[to]))
                return true;
        }

        return false;
    }

    private bool IsMarked(int a, int b) => marked.Contains(Representative(a, b));

    /// <summary>The edge that stands for this one and its periodic images, so that they are halved together.</summary>
    private Edge Representative(int a, int b) => mesh.Seams.Leader(new Edge(a, b));

    /// <summary>The vertex in the middle of an edge, which is made when it is first needed.</summary>
    private int Middle(int a, int b) => splits.Add(new Edge(a, b), Point.Middle(mesh.Vertices[a], mesh.Vertices[b]));
}
