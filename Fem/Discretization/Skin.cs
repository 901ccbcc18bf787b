using Adjoint.Fem.Equations;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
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

    // A point within this share of a cell's height lies on its side.
    private const double OnSideShare = 1e-9;

    // Two values of the unknowns that lie far apart, and that no formula is likely to treat alike by chance.
    private const double LowProbe = -1e6 * Math.E;
    private const double HighProbe = 1e6 * Math.PI;

    public static IEnumerable<Skin> In(Pde pde, IEnumerable<ObservedPart> observed) =>
        (
            from part in observed
            from equation in pde.Equations
            where SkinDepth.IsKnownFor(equation)
            from condition in equation.Boundaries
            where Feels(part, equation, condition)
            select Find(pde, part, equation, condition)
        ).OfType<Skin>();

    /// <summary>
    /// An inflow raises the value in its layer, and so does a wall that dams a flow. A prescribed value is exact on the
    /// side, and leaves only the slope open. A linear integral over cells needs no more than what the layer holds.
    /// </summary>
    private static bool Feels(ObservedPart part, Equation equation, BoundaryCondition condition)
    {
        if (part.Functional is not FemFunctional { Formula: Formula formula } functional)
            return false;
        if (functional.Location is { Point: null, Boundary: null } && formula.IsAffine())
            return false;
        if (!formula.Variables().Any(one => one.IsState && one.Name == equation.Unknown))
            return false;
        return condition.IsDirichlet
            ? ReadsSlope(part, equation) || functional.Location.Point is not null
            : !condition.Value.IsZero || (condition.Kind == BoundaryKind.Flux && equation.HasFlux);
    }

    private static bool ReadsSlope(ObservedPart part, Equation equation) =>
        part.Functional.Formula!.Variables().Any(one => one.Kind == VariableKind.Slope && one.Name == equation.Unknown);

    private static Skin? Find(Pde pde, ObservedPart part, Equation equation, BoundaryCondition condition)
    {
        Mesh mesh = pde.Mesh;
        double seenShare = 1 / (CoveredFactor * Math.Pow(pde.Degree + CheckDegrees, 2));
        bool isExactOnSide = condition.IsDirichlet && !ReadsSlope(part, equation);
        Facet[] facets = [.. ObservedFacets(pde, part, condition.Part, isExactOnSide ? OnSideShare : 0, seenShare)];
        if (facets.Length == 0)
            return null;

        // The inward normal's length is 1 over the cell's height.
        double[] seenDepths = Array.ConvertAll(facets, facet => seenShare / mesh.InwardNormal(facet).Length);
        double[] depths = new SkinDepth(pde, equation, condition, facets).For(part, seenDepths.Min());
        int[] thin = [.. Enumerable.Range(0, facets.Length).Where(index => depths[index] > 0 && Refinement(index) > 1)];
        if (thin.Length == 0)
            return null;

        int worst = thin.MaxBy(Refinement);
        int[] cells = [.. thin.Select(index => facets[index].Cell).Distinct()];
        return new Skin(part.Key, mesh.CenterOf(facets[worst]), depths[worst], Refinement(worst), cells);

        double Refinement(int index) => seenDepths[index] / depths[index];
    }

    /// <summary>
    /// The facets of a side at which a quantity is taken. A point has to lie between two shares of their cell's height.
    /// </summary>
    private static IEnumerable<Facet> ObservedFacets(Pde pde, ObservedPart part, string side, double least, double most)
    {
        Mesh mesh = pde.Mesh;
        IEnumerable<Facet> facets = mesh.SidesOf(side).SelectMany(sides => sides);
        if (Sensitivity.PointOf(part) is Point point)
            return facets.Where(facet => IsNear(facet, point - mesh.CenterOf(facet)));
        Location location = ((FemFunctional)part.Functional).Location;
        if (location.Boundary is not null)
            return facets.Intersect(mesh.SidesOf(location.Boundary, location.Region).SelectMany(sides => sides));
        Formula inRegion = location.Region is null ? 1 : Formula.InRegion(location.Region);
        return WhereStateMatters(pde, Formula.If(inRegion > 0, part.Functional.Formula!, 0), [.. facets]);

        bool IsNear(Facet facet, Point offset)
        {
            double share = Math.Abs(Point.Dot(offset, mesh.InwardNormal(facet)));
            return offset.Length <= mesh.CellDiameter(facet.Cell) && share >= least && share <= most;
        }
    }

    /// <summary>Leaves out the facets at which a window or a region switches an integrand off.</summary>
    private static IEnumerable<Facet> WhereStateMatters(Pde pde, Formula integrand, Facet[] facets)
    {
        if (integrand.CallsCode)
            return facets;
        (int, Point)[] sites = Array.ConvertAll(facets, facet => (facet.Cell, pde.Mesh.CenterOf(facet)));
        double[] low = ValuesAt(LowProbe);
        double[] high = ValuesAt(HighProbe);
        return facets.Where((_, index) => low[index] != high[index]);

        double[] ValuesAt(double state)
        {
            Formula data = integrand.Substitute(variable => variable.IsState ? state : (Formula?)null);
            return PointFormulas.Values(data, pde.EndTime, pde.Mesh, sites);
        }
    }
}
