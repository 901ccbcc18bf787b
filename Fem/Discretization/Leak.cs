using Adjoint.Fem.Assembly;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// An unknown that drifted through a side without a condition. Such a side stops diffusion but not the flux, so a user
/// who took it for a closed wall has solved another problem.
/// </summary>
/// <param name="Unknown">The unknown's name.</param>
/// <param name="Place">The centre of the facet through which most passes at the end.</param>
/// <param name="Part">A part of the boundary that holds that facet, if one does.</param>
/// <param name="Growth">The relative change of the unknown's integral, if it is notable and has no other cause.</param>
internal sealed record Leak(string Unknown, Point Place, string? Part, double? Growth)
{
    // Less than this share of the unknown is the tail of something that stays inside.
    private const double NotableShare = 1e-3;

    public static IEnumerable<Leak> Find(Pde pde, FemSystem system, double[] final) =>
        pde.Equations.Where(Drifts).Select(equation => Measure(pde, equation, system, final)).OfType<Leak>();

    /// <summary>
    /// Whether the flux is the unknown times a velocity that follows a gradient, or that is given and has diffusion
    /// beside it. The latter is a mere through-flow if it has an inlet. All other fluxes make waves, which may leave.
    /// </summary>
    private static bool Drifts(Equation equation)
    {
        Variable unknown = Formula.Unknown(equation.Unknown).Variable;
        if (equation.IsAlgebraic || !equation.HasFlux || !equation.Flux.All(flux => flux.Substitute(Absent).IsZero))
            return false;
        if (equation.Flux.Any(flux => flux.Uses(VariableKind.Slope)))
            return true;
        return !equation.Diffusion.IsZero && equation.Flux.All(Calculus.IsAffine) && equation.Boundaries.All(IsWall);

        Formula? Absent(Variable variable) => variable == unknown ? 0 : (Formula?)null;
    }

    private static bool IsWall(BoundaryCondition condition) =>
        condition.Kind == BoundaryKind.Flux && condition.Value.IsZero;

    private static Leak? Measure(Pde pde, Equation equation, FemSystem system, double[] final)
    {
        Mesh mesh = system.Space.WholeMesh;
        Facet[] open = mesh.FacetsOutside(equation.Boundaries.Select(condition => condition.Part));
        if (open.Length == 0)
            return null;

        Formula stored = equation.Weight * Formula.Unknown(equation.Unknown);
        Patch[] domain = equation.HasUniformCapacity
            ? Patch.OnDomain(system.Space, pde.Degree)
            : FemFunctional.AccuratePatches(system.Space, [new WeakForm(0, stored)], pde.EndTime);
        double initialAmount = Integral(Formula.Abs(stored), system.Initial);
        double amount = Math.Max(initialAmount, Integral(Formula.Abs(stored), final));
        double change = Integral(stored, final) - Integral(stored, system.Initial);
        bool isConserved = equation.Source.IsZero && equation.Boundaries.All(IsWall);
        bool hasChanged = isConserved && Math.Abs(change) > NotableShare * amount;

        Formula crossing = Formula.Abs(CellVariables.AlongNormal(equation.Flux));
        double[] rates = ByCell(
            system.Space,
            crossing,
            Patch.OnFacets(system.Space, open, Rule.OnCell(mesh.Dimension - 1, 2 * pde.Degree)),
            pde.EndTime,
            final
        );
        bool isCrossing = rates.Sum() * (pde.EndTime - pde.StartTime) > NotableShare * amount;
        if (!hasChanged && !isCrossing)
            return null;

        Facet worst = open.MaxBy(facet => rates[facet.Cell]);
        double? growth = hasChanged ? change / initialAmount : null;
        return new Leak(equation.Unknown, mesh.CenterOf(worst), mesh.OuterPartAt(worst), growth);

        double Integral(Formula formula, double[] state) =>
            ByCell(system.Space, formula, domain, pde.EndTime, state).Sum();
    }

    /// <summary>The integral of a formula over the patches, by cell of the whole mesh.</summary>
    private static double[] ByCell(Space space, Formula formula, Patch[] patches, double time, double[] state)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, space.Size)];
        double[] cells = new double[space.Mesh.CellCount];
        new Assembler(space, [new WeakForm(0, formula)], patches).AddCellShares(time, state, ones, cells);
        return space.Subdomain.Gather(cells);
    }
}
