using Adjoint.Fem.Geometry;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// The layer into which a boundary condition diffuses during the run, where a quantity is taken in it and even the
/// check's cells are far too thick for it. Each richer space then shows a little more of the layer than the one before,
/// and beside another error that looks like agreement.
/// </summary>
/// <param name="Key">The quantity's key.</param>
/// <param name="Place">Where the layer is thinnest beside its cell.</param>
/// <param name="Depth">Its depth there.</param>
/// <param name="Refinement">The factor by which that cell is too thick for the check.</param>
/// <param name="Cells">All cells that are too thick.</param>
internal sealed record Skin(string Key, Point Place, double Depth, double Refinement, int[] Cells)
{
    // Polynomials of the degree q bend within about 1 / q^2 of a cell at its side. The gap between the richer spaces
    // still covers a layer that is this many times thinner.
    private const double CoveredFactor = 3;

    // The check's elements have so many degrees more than the simulation's.
    private const int CheckDegrees = 2;

    public static IEnumerable<Skin> In(Pde pde, IEnumerable<ObservedPart> observed) =>
        (
            from part in observed
            from equation in pde.Equations
            where HasPlainDiffusion(equation)
            from condition in equation.Boundaries
            where Feels(part, equation, condition)
            select Find(pde, part, equation, condition)
        ).OfType<Skin>();

    /// <summary>A flow, or a diffusion that changes, leaves the depth unknown before the run.</summary>
    private static bool HasPlainDiffusion(Equation equation) =>
        !equation.HasFlux
        && !equation.Diffusion.IsZero
        && equation.Diffusion.Formulas.All(entry =>
            !entry.Uses(VariableKind.Time) && !entry.Variables().Any(one => one.IsState)
        );

    /// <summary>
    /// An inflow raises the value in its layer. A prescribed value is exact, and leaves only the slope open.
    /// </summary>
    private static bool Feels(ObservedPart part, Equation equation, BoundaryCondition condition)
    {
        if (part.Functional is not FemFunctional { Location: { Point: not null } or { Boundary: not null } })
            return false;
        Variable[] read =
        [
            .. part.Functional.Formula!.Variables().Where(one => one.IsState && one.Name == equation.Unknown),
        ];
        return condition.IsDirichlet
            ? read.Any(one => one.Kind == VariableKind.Slope)
            : read.Length > 0 && !condition.Value.IsZero;
    }

    private static Skin? Find(Pde pde, ObservedPart part, Equation equation, BoundaryCondition condition)
    {
        Mesh mesh = pde.Mesh;
        double seenShare = 1 / (CoveredFactor * Math.Pow(pde.Degree + CheckDegrees, 2));
        Facet[] facets = [.. ObservedFacets(mesh, part, condition.Part, seenShare)];
        double[] depths = Depths(pde, equation, facets);
        int[] thin = [.. Enumerable.Range(0, facets.Length).Where(index => depths[index] > 0 && Refinement(index) > 1)];
        if (thin.Length == 0)
            return null;

        int worst = thin.MaxBy(Refinement);
        int[] cells = [.. thin.Select(index => facets[index].Cell).Distinct()];
        return new Skin(part.Key, mesh.CenterOf(facets[worst]), depths[worst], Refinement(worst), cells);

        // The inward normal's length is 1 over the cell's height.
        double Refinement(int index) => seenShare / (depths[index] * mesh.InwardNormal(facets[index]).Length);
    }

    /// <summary>The facets of a side on which a quantity is taken, or within a share of whose cell's height.</summary>
    private static IEnumerable<Facet> ObservedFacets(Mesh mesh, ObservedPart part, string side, double share)
    {
        IEnumerable<Facet> facets = mesh.SidesOf(side).SelectMany(sides => sides);
        if (Sensitivity.PointOf(part) is Point point)
            return facets.Where(facet => IsNear(facet, point - mesh.CenterOf(facet)));
        Location location = ((FemFunctional)part.Functional).Location;
        return facets.Intersect(mesh.SidesOf(location.Boundary!, location.Region).SelectMany(sides => sides));

        bool IsNear(Facet facet, Point offset) =>
            offset.Length <= mesh.CellDiameter(facet.Cell)
            && Math.Abs(Point.Dot(offset, mesh.InwardNormal(facet))) <= share;
    }

    /// <summary>
    /// The root of the diffusion along the normal, over the capacity per time of the run plus the decay.
    /// </summary>
    private static double[] Depths(Pde pde, Equation equation, Facet[] facets)
    {
        Mesh mesh = pde.Mesh;
        (int Cell, Point Place)[] sites = Array.ConvertAll(facets, facet =>
            (facet.Cell, mesh.Shape(facet.Cell).Center)
        );
        Formula source = equation.Source;
        bool hasKnownDecay = !source.CallsCode && !source.Uses(VariableKind.Slope);
        Formula decay = hasKnownDecay
            ? Formula.Max(0, -source.Derivative(Formula.Unknown(equation.Unknown).Variable))
            : 0;
        double[] uptakes = WellPosedness.AtStart(pde, (equation.Capacity / pde.Run.Size) + decay, sites);

        Point[] normals = Array.ConvertAll(facets, mesh.OutwardNormal);
        double[] diffusions = new double[facets.Length];
        for (int at = 0; at < mesh.Dimension * mesh.Dimension; at++)
        {
            (int row, int column) = Math.DivRem(at, mesh.Dimension);
            double[] entries = WellPosedness.AtStart(pde, equation.Diffusion.Entry(row, column), sites);
            for (int index = 0; index < facets.Length; index++)
                diffusions[index] += normals[index][row] * entries[index] * normals[index][column];
        }

        return [.. diffusions.Zip(uptakes, (diffusion, uptake) => Math.Sqrt(diffusion / uptake))];
    }
}
