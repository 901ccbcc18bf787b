using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Quadrature;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// A vertex at which good conductors touch each other, or a Dirichlet side, only across poorer ones. As on a
/// checkerboard, the solution and the adjoint then go like r^exponent with a small exponent. A higher degree gains
/// almost nothing there, so the richer spaces would agree with each other and be wrong, unless their cells are tiny.
/// </summary>
/// <param name="Unknown">The unknown whose diffusion it is.</param>
/// <param name="Vertex">The vertex, which keeps its number in every refinement.</param>
/// <param name="Exponent">A low guess of the exponent.</param>
/// <param name="CellSize">The least diameter of the problem's cells around it.</param>
internal sealed record PointContact(string Unknown, int Vertex, double Exponent, double CellSize)
{
    // That of a re-entrant corner, which the check's higher degree still measures.
    private const double HarmlessExponent = 2.0 / 3;

    // The richer meshes leave this share of the error at a contact, which is below any estimate's uncertainty.
    private const double ShareLeft = 1.0 / 256;

    // Relative to the mesh: diffusion across a smaller cell is so fast that its round-off would swamp the estimate.
    private const double SmallestCell = 1e-6;

    // Each cell is asked at this share of the way from the vertex to its centre, so that only jumps count.
    private const double ProbeShare = 1e-4;

    /// <summary>The error falls like the cell size to twice the exponent.</summary>
    private double WantedSize => CellSize * Math.Pow(ShareLeft, 1 / (2 * Exponent));

    public static IEnumerable<PointContact> In(Pde pde) => pde.Equations.SelectMany(equation => In(pde, equation));

    /// <summary>
    /// A refinement bisected towards the contact, or null if its cells would be too small or too many.
    /// </summary>
    public Refined? Grade(Refined refined, int mostCells)
    {
        // In a solid the contact may run along an edge, and small cells all along that would be too many.
        if (refined.Mesh.Dimension == Point.Axes || WantedSize < SmallestCell * refined.Mesh.Extent.Length)
            return null;
        while (refined.Mesh.CellCount <= mostCells)
        {
            Mesh mesh = refined.Mesh;
            Refined finer = refined.Then(Bisection.HalveWhere(mesh, cell => IsTooLarge(mesh, cell)));
            if (finer.Mesh == mesh)
                return refined;
            refined = finer;
        }

        return null;
    }

    private static IEnumerable<PointContact> In(Pde pde, Equation equation)
    {
        Mesh mesh = pde.Mesh;
        Formula diffusion = equation.Diffusion.Diagonal.Sum();
        bool mayJump =
            diffusion.UsesRegions() || SpatialData.Fixed(diffusion).Any(datum => datum.Nodes().Exists(Calculus.IsJump));
        if (!mayJump || diffusion.Uses(VariableKind.Slope))
            yield break;

        double[] values = WellPosedness.AtStart(pde, diffusion, [.. mesh.Cells.Select(Probe)]);
        IEnumerable<BoundaryCondition> dirichlet = equation.Boundaries.Where(condition => condition.IsDirichlet);
        ILookup<int, Facet> held = dirichlet
            .SelectMany(condition => mesh.SidesOf(condition.Part))
            .SelectMany(sides => sides)
            .ToLookup(facet => facet.Cell);
        IEnumerable<int> places = Enumerable.Range(0, mesh.Cells.Length);
        foreach (IGrouping<int, int> around in places.GroupBy(place => mesh.Seams.Leader(mesh.Cells[place])))
        {
            if (around.Min(place => values[place]) == around.Max(place => values[place]))
                continue;
            Wedge[] wedges = [.. around.Select(WedgeAt)];
            double exponent = ExponentOf(wedges, mesh);
            if (exponent < HarmlessExponent)
            {
                yield return new PointContact(
                    equation.Unknown,
                    around.Key,
                    exponent,
                    wedges.Min(wedge => mesh.CellDiameter(wedge.Cell))
                );
            }
        }

        (int, Point) Probe(int vertex, int place)
        {
            int cell = place / mesh.CornersPerCell;
            return (cell, Point.Between(mesh.Vertices[vertex], mesh.Shape(cell).Center, ProbeShare));
        }

        Wedge WedgeAt(int place)
        {
            (int cell, int corner) = Math.DivRem(place, mesh.CornersPerCell);
            return new Wedge(cell, values[place], IsHeld: held[cell].Any(facet => facet.Opposite != corner));
        }
    }

    /// <summary>
    /// A checkerboard of a contrast K has the exponent (4 / pi) atan(1 / sqrt(K)). A contact with a Dirichlet side can
    /// have half of that.
    /// </summary>
    private static double ExponentOf(Wedge[] wedges, Mesh mesh)
    {
        double[,] widest = WidestPaths(wedges, mesh);
        int side = wedges.Length;
        double exponent = 1;
        for (int from = 0; from < side; from++)
        {
            for (int to = 0; to <= side; to++)
            {
                double lesser =
                    to == side ? wedges[from].Diffusion : Math.Min(wedges[from].Diffusion, wedges[to].Diffusion);

                // Where nothing diffuses between them, they exchange nothing.
                if (widest[from, to] <= 0)
                    continue;
                double ofCheckerboard = 4 / Math.PI * Math.Atan(Math.Sqrt(widest[from, to] / lesser));
                if (ofCheckerboard < HarmlessExponent)
                    exponent = Math.Min(exponent, to == side ? ofCheckerboard / 2 : ofCheckerboard);
            }
        }

        return exponent;
    }

    /// <summary>
    /// The least diffusion on the best way around the vertex between any two wedges, by Floyd's method. The last index
    /// stands for the Dirichlet sides.
    /// </summary>
    private static double[,] WidestPaths(Wedge[] wedges, Mesh mesh)
    {
        int side = wedges.Length;
        int[][] corners = Array.ConvertAll(wedges, wedge =>
            Array.ConvertAll(mesh.Corners(wedge.Cell).ToArray(), vertex => mesh.Seams.Leader(vertex))
        );
        double[,] widest = new double[side + 1, side + 1];
        for (int from = 0; from < side; from++)
        {
            widest[from, side] = wedges[from].IsHeld ? wedges[from].Diffusion : 0;
            widest[side, from] = widest[from, side];
            for (int to = 0; to < side; to++)
            {
                if (corners[from].Intersect(corners[to]).Count() >= mesh.Dimension)
                    widest[from, to] = Math.Min(wedges[from].Diffusion, wedges[to].Diffusion);
            }
        }

        for (int via = 0; via <= side; via++)
        {
            for (int pair = 0; pair < widest.Length; pair++)
            {
                (int from, int to) = Math.DivRem(pair, side + 1);
                widest[from, to] = Math.Max(widest[from, to], Math.Min(widest[from, via], widest[via, to]));
            }
        }

        return widest;
    }

    private bool IsTooLarge(Mesh mesh, int cell)
    {
        foreach (int vertex in mesh.Corners(cell))
        {
            if (mesh.Seams.Leader(vertex) == Vertex)
                return mesh.CellDiameter(cell) > WantedSize;
        }

        return false;
    }

    /// <summary>A cell at the vertex, and whether a Dirichlet facet of it reaches there.</summary>
    private readonly record struct Wedge(int Cell, double Diffusion, bool IsHeld);
}
