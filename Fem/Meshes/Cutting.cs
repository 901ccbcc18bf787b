using Adjoint.Fem.Geometry;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Meshes;

/// <summary>
/// Conforming refinement along the zeros of a level function. Within a cell, they are taken to be flat.
/// </summary>
internal sealed class Cutting
{
    // A vertex within this many roundings of its position from the zeros lies on them.
    private const double LeastRoundings = 64;

    // These leave a few units of round-off, so that the new vertex lies on the interface itself.
    private const int Halvings = 50;

    private readonly Mesh mesh;
    private readonly Func<Point, double> level;
    private readonly double nearest;
    private readonly EdgeSplits cuts;

    // The share of the way along a leading edge at which it and its periodic images are cut.
    private readonly Dictionary<(int From, int To), double> shareOfSeam = [];

    private Cutting(Mesh mesh, Func<Point, double> level, double nearest)
    {
        this.nearest = nearest;
        this.mesh = mesh;
        this.level = level;
        cuts = new EdgeSplits(mesh);
    }

    /// <summary>The mesh cut along the zeros. Its new vertices come last.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="level">The function.</param>
    /// <param name="chosen">The cells whose edges may be cut.</param>
    /// <param name="nearest">How near a vertex a cut may lie, as a share of its edge.</param>
    public static Refined Refine(Mesh mesh, Func<Point, double> level, IEnumerable<int> chosen, double nearest)
    {
        Cutting cutting = new(mesh, level, nearest);
        cutting.FindCuts(chosen);
        cutting.CutSeams();
        return cutting.cuts.SplitCells(cutting.cuts.Split);
    }

    private void FindCuts(IEnumerable<int> chosen)
    {
        bool[] isBelow = [.. mesh.Vertices.Select(vertex => level(vertex) < 0)];
        foreach (Edge edge in Edges(chosen).Where(edge => isBelow[edge.Low] != isBelow[edge.High]).Distinct())
        {
            Point from = mesh.Vertices[edge.Low];
            Point to = mesh.Vertices[edge.High];
            if (IsOnLevel(from) || IsOnLevel(to) || FindZero(from, to) is not double share)
                continue;
            if (!mesh.Seams.Holds(edge.Low, edge.High))
            {
                AddCut(edge.Low, edge.High, share);
                continue;
            }

            shareOfSeam.Remove(mesh.Seams.Leader(edge.High, edge.Low));
            shareOfSeam[mesh.Seams.Leader(edge.Low, edge.High)] = share;
        }
    }

    /// <summary>The share of the way at which the level is 0, unless that is too near an end.</summary>
    private double? FindZero(Point from, Point to)
    {
        bool startsBelow = level(from) < 0;
        double share = new Segment(from, to).LastShareWhere(point => (level(point) < 0) == startsBelow, Halvings);
        return Math.Min(share, 1 - share) > nearest ? share : null;
    }

    /// <summary>Along an edge that an earlier cut has left on the zeros, the sign is round-off.</summary>
    private bool IsOnLevel(Point vertex)
    {
        double shift = LeastRoundings * Vectors.Epsilon * vertex.Length;
        bool isBelow = level(vertex) < 0;
        for (int axis = 0; axis < mesh.Dimension; axis++)
        {
            bool isBelowBefore = level(vertex.With(axis, vertex[axis] - shift)) < 0;
            bool isBelowAfter = level(vertex.With(axis, vertex[axis] + shift)) < 0;
            if (isBelowBefore != isBelow || isBelowAfter != isBelow)
                return true;
        }

        return false;
    }

    /// <summary>An edge and its periodic images are cut at the same place.</summary>
    private void CutSeams()
    {
        if (shareOfSeam.Count == 0)
            return;

        foreach (Edge edge in Edges(Enumerable.Range(0, mesh.CellCount)))
        {
            if (shareOfSeam.TryGetValue(mesh.Seams.Leader(edge.Low, edge.High), out double share))
                AddCut(edge.Low, edge.High, share);
            else if (shareOfSeam.TryGetValue(mesh.Seams.Leader(edge.High, edge.Low), out share))
                AddCut(edge.High, edge.Low, share);
        }
    }

    /// <summary>The edges of each cell in turn, so that a shared edge comes more than once.</summary>
    private IEnumerable<Edge> Edges(IEnumerable<int> ofCells)
    {
        (int From, int To)[] edgesOfCell = [.. ReferenceCell.Edges(mesh.Dimension)];
        foreach (int cell in ofCells)
        {
            foreach ((int from, int to) in edgesOfCell)
                yield return new Edge(mesh.Corners(cell)[from], mesh.Corners(cell)[to]);
        }
    }

    private void AddCut(int from, int to, double share) =>
        cuts.Add(new Edge(from, to), Point.Between(mesh.Vertices[from], mesh.Vertices[to], share));
}
