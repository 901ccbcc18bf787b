using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// A wire in a cylinder, or a bead in a sphere: a surface with a condition, whose radius is small beside the cells
/// around it. The solution and the adjoint go like log r or 1 / r there. Each higher degree then gains about as much as
/// the one before, so the richer spaces all miss most of the error, unless their cells grow with the radius.
/// </summary>
/// <param name="Radius">The radius of the surface.</param>
internal sealed record ThinCore(double Radius)
{
    // A cell whose outer radius is more than this many times its inner one is too wide. Up to there, each higher degree
    // leaves less than a sixth of the error.
    private const double WidestRatio = 5;

    // The ratio of the radii at which such cells are cut.
    private const double CutRatio = 3;

    // A cut may lie as near a vertex as it likes, since thin cells are its purpose.
    private const double NearestCut = 0;

    /// <summary>The innermost surface with a condition, if a cell outside it is too wide.</summary>
    public static ThinCore? In(Pde pde)
    {
        Mesh mesh = pde.Mesh;
        if (mesh.RadialPower == 0)
            return null;

        IEnumerable<double> radii =
            from equation in pde.Equations
            from condition in equation.Boundaries
            where condition.IsDirichlet || !condition.Value.IsZero
            from facet in mesh.FacetsOf(condition.Part)
            let normal = mesh.InwardNormal(facet).Absolute
            where normal.X >= normal.Y
            select mesh.VerticesOf(facet).Min(vertex => mesh.Vertices[vertex].X);
        ThinCore? core = radii
            .Where(radius => radius > mesh.AxisRadius)
            .Select(radius => new ThinCore(radius))
            .MinBy(one => one.Radius);
        return core?.WideCells(mesh).Length > 0 ? core : null;
    }

    /// <summary>A refinement whose wide cells are cut into shells.</summary>
    public Refined Grade(Refined refined)
    {
        for (double radius = CutRatio * Radius; radius < refined.Mesh.Highest.X; radius *= CutRatio)
        {
            double cut = radius;
            int[] cells = [.. WideCells(refined.Mesh).Where(cell => LeavesShells(refined.Mesh, cell, cut))];
            if (cells.Length > 0)
                refined = refined.Then(Cutting.Refine(refined.Mesh, point => point.X - cut, cells, NearestCut));
        }

        return refined;
    }

    /// <summary>Whether a cut leaves no sliver on either side.</summary>
    private static bool LeavesShells(Mesh mesh, int cell, double cut)
    {
        (double inner, double outer) = RadiiOf(mesh.Shape(cell));
        return Math.Min(cut / inner, outer / cut) > Math.Sqrt(WidestRatio / CutRatio);
    }

    private static (double Inner, double Outer) RadiiOf(Simplex cell)
    {
        double[] radii = [.. Enumerable.Range(0, cell.CornerCount).Select(corner => cell[corner].X)];
        return (radii.Min(), radii.Max());
    }

    private int[] WideCells(Mesh mesh)
    {
        return [.. Enumerable.Range(0, mesh.CellCount).Where(IsWide)];

        bool IsWide(int cell)
        {
            (double inner, double outer) = RadiiOf(mesh.Shape(cell));
            return inner >= Radius - mesh.AxisRadius && outer > WidestRatio * inner;
        }
    }
}
