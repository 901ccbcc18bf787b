using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Quadrature;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Where a diffusion or a flux jumps in space, the solution and the adjoint have a kink. No higher degree can follow
/// that inside a cell, so the richer spaces would agree with each other and both be wrong. Their mesh gets edges there,
/// and small cells at narrow data.
/// </summary>
internal static class Interfaces
{
    // A cut this near a vertex, as a share of its edge, leaves a sliver that costs more in round-off than it gains.
    // But the two sides of a thin layer have to be cut however near they are.
    private const double NearestCut = 1e-6;
    private const double NearestCutOfLayer = 1e-11;

    // The nodes beside a jump of initial data lie this share of the feature's width from it, where others seldom do.
    private const double GapAtJump = 1.0 / 64;

    /// <summary>
    /// A point at which a diffusion or a flux jumps inside a cell of the problem's own mesh, if one does. A capacity's
    /// jump only bends the slope, which costs linear elements no order.
    /// </summary>
    public static Point? Loose(Pde pde)
    {
        Mesh fitted = CutAtJumps(Refined.None(pde.Mesh), pde.Equations.SelectMany(Coefficients)).Mesh;
        int firstNew = pde.Mesh.Vertices.Length;
        return firstNew < fitted.Vertices.Length ? fitted.Vertices[firstNew] : null;
    }

    /// <summary>The mesh cut along every fixed interface.</summary>
    public static Refined Fit(Pde pde, Refined refined) =>
        CutAtJumps(refined, pde.Equations.SelectMany(equation => Coefficients(equation).Append(equation.Capacity)));

    /// <summary>
    /// The mesh graded towards narrow data and cut along all interfaces, and the data that cost too much.
    /// </summary>
    /// <param name="pde">The problem.</param>
    /// <param name="refined">Its mesh, or a refinement of that.</param>
    /// <param name="narrowData">The data.</param>
    /// <param name="isForward">Whether the mesh is for a forward run, which takes initial values at the nodes.</param>
    public static (Refined Fitted, List<NarrowDatum> TooDear) Fit(
        Pde pde,
        Refined refined,
        IEnumerable<NarrowDatum> narrowData,
        bool isForward
    )
    {
        int mostCells = MeshGrading.MostCells(refined.Mesh);
        List<NarrowDatum> tooDear = [];
        List<NarrowDatum> toCut = [];
        foreach (NarrowDatum narrow in narrowData)
        {
            Role role = narrow.Source.Role;
            bool usesNodalValues =
                role == Role.Dirichlet || (isForward && role == Role.Initial && pde.Mesh.Dimension > 1);
            bool actsAsPoint = narrow.Width < narrow.LeastCell;
            Refined? graded = MeshGrading.Grade(narrow, refined, pde.Mesh, mostCells, usesNodalValues);
            refined = graded ?? refined;
            if (graded is null)
                tooDear.Add(narrow);
            else if (!usesNodalValues && !narrow.IsOptional && !actsAsPoint)
                toCut.Add(narrow);
        }

        // Cuts leave slivers, which bisection would multiply, so they come last.
        foreach (NarrowDatum narrow in toCut)
        {
            refined =
                isForward && narrow.Source.Role == Role.Initial
                    ? CutAround(refined, narrow)
                    : Cut(refined, narrow.Datum, [narrow.Datum], NearestCutOfLayer);
        }

        return (Fit(pde, refined), tooDear);
    }

    private static Refined CutAtJumps(Refined refined, IEnumerable<Formula> coefficients)
    {
        IEnumerable<Formula> cases = coefficients.SelectMany(refined.Mesh.Zoning.Cases);
        foreach (Formula datum in cases.SelectMany(SpatialData.Fixed).Distinct())
            refined = Cut(refined, datum, datum.Nodes().Where(Calculus.IsJump), NearestCut);

        return refined;
    }

    private static IEnumerable<Formula> Coefficients(Equation equation) =>
        [.. equation.Flux, .. equation.Explicit.Diffusivity.Formulas, .. equation.Implicit.Diffusivity.Formulas];

    /// <summary>
    /// Cuts those cells in which the data switch. A comparison's own kinks come before it, so that both sides of
    /// <c>abs(x - a) &lt; b</c> are found within one cell.
    /// </summary>
    private static Refined Cut(Refined refined, Formula datum, IEnumerable<Formula> switching, double nearest)
    {
        Formula[] levels = SpatialData.Switches(switching);
        if (levels.Length == 0)
            return refined;

        DataCutter cutter = new(datum, ChordRule.OfMesh);
        foreach (Formula level in levels)
        {
            List<int> cells = Region.Cells(refined.Mesh).NotCleared(block => cutter.Enclose(block.Corners).Hidden == 0);
            refined = refined.Then(Cutting.Refine(refined.Mesh, AsFunction(level), cells, nearest));
        }

        return refined;
    }

    /// <summary>Nodal values keep the integral of data on a line if each jump lies midway between two nodes.</summary>
    private static Refined CutAround(Refined refined, NarrowDatum narrow)
    {
        Point shift = new(GapAtJump * narrow.Width ?? 0);
        foreach (Formula formula in narrow.Datum.Nodes().Where(Calculus.IsJump).Select(jump => jump.Switch()!))
        {
            Func<Point, double> level = AsFunction(formula);
            refined = CutAll(refined, point => level(point - shift));
            refined = CutAll(refined, point => level(point + shift));
        }

        return refined;

        static Refined CutAll(Refined refined, Func<Point, double> level) =>
            refined.Then(Cutting.Refine(refined.Mesh, level, Enumerable.Range(0, refined.Mesh.CellCount), NearestCut));
    }

    private static Func<Point, double> AsFunction(Formula level)
    {
        PointFormulas values = new([level], capacity: 1);
        return point =>
        {
            values.Evaluate(time: 0, [point]);
            return values[0][0];
        };
    }
}
