using Adjoint.Fem.Assembly;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Lets Dirichlet data g enter by a flux. Set at the nodes, they fill half a cell at once, and what enters later is
/// not f(g). The flux is that of Harten, Lax and van Leer between the solution u and g. With the greatest outward
/// speed a and the greatest inward speed b, neither below 0, it is
/// <code>(a f(u) . n + b f(g) . n + a b (u - g)) / (a + b)</code>
/// which is f(g) . n where all waves enter.
/// </summary>
internal static class WeakInflow
{
    // If speeds can peak between u and g, they are taken at the ends of so many equal parts of the way.
    private const int PartsOfWay = 4;

    // Data that differ from the initial values by less than this share of their size do so by round-off.
    private const double LeastJump = 1e-9;

    /// <summary>The equations with a flux condition on each part that can have one in place of its data.</summary>
    public static IReadOnlyList<Equation> Impose(Pde pde)
    {
        Dictionary<string, Formula[]> fluxes = Parts(pde).ToDictionary(part => part, part => Fluxes(pde, part));
        return [.. pde.Equations.Select((equation, field) => equation.HasFlux ? Weaken(equation, field) : equation)];

        Equation Weaken(Equation equation, int field) =>
            equation with
            {
                Boundaries =
                [
                    .. equation.Boundaries.Select(condition =>
                        fluxes.TryGetValue(condition.Part, out Formula[]? flux)
                            ? BoundaryCondition.Flux(condition.Part, flux[field])
                            : condition
                    ),
                ],
            };
    }

    /// <summary>Whether the data of such a part differ from the initial values there.</summary>
    public static bool JumpsAtStart(Pde pde)
    {
        Space space = new(pde.Mesh, degree: 1, ["u"]);
        return Parts(pde).Any(part => pde.Equations.Any(equation => Jumps(equation, part)));

        bool Jumps(Equation equation, string part)
        {
            (int, Point)[] sites =
            [
                .. pde
                    .Mesh.FacetsOf(part)
                    .SelectMany(facet => space.NodesOn(facet).Select(node => (facet.Cell, space.Positions[node]))),
            ];
            double[] data = PointFormulas.Values(
                DataOn(equation, part) ?? equation.Initial,
                pde.StartTime,
                pde.Mesh,
                sites
            );
            double[] initial = PointFormulas.Values(equation.Initial, pde.StartTime, pde.Mesh, sites);
            double least = LeastJump * Math.Max(1, data.Max(Math.Abs));
            return data.Zip(initial).Any(pair => Math.Abs(pair.First - pair.Second) > least);
        }
    }

    /// <summary>The parts with data for every unknown that has a flux. Diffusion needs its data at the nodes.</summary>
    private static IEnumerable<string> Parts(Pde pde)
    {
        Equation[] carried = [.. pde.Equations.Where(equation => equation.HasFlux)];
        return carried.Length > 0 && Array.TrueForAll(carried, IsHyperbolic)
            ? pde.Mesh.BoundaryNames.Where(part =>
                carried.All(equation => DataOn(equation, part) is not null) && HasOutside(part)
            )
            : [];

        bool HasOutside(string part) => pde.Mesh.IsOuter(part) && !pde.Mesh.FacetsOf(part).Any(pde.Mesh.IsOnAxis);

        static bool IsHyperbolic(Equation equation) =>
            equation.Diffusion.IsZero && !equation.Flux.Any(flux => flux.Uses(VariableKind.Slope));
    }

    private static Formula? DataOn(Equation equation, string part) =>
        equation.Boundaries.FirstOrDefault(condition => condition.IsDirichlet && condition.Part == part)?.Value;

    private static Formula[] Fluxes(Pde pde, string part)
    {
        Dictionary<Variable, Formula> data = pde.Equations.ToDictionary(
            equation => Formula.Unknown(equation.Unknown).Variable,
            equation => DataOn(equation, part) ?? Formula.Unknown(equation.Unknown)
        );
        WaveSpeeds waves = new(pde.Equations, pde.Mesh.Dimension);
        Formula drift = CellVariables.AlongNormal(waves.Drift);
        Formula outward = Greatest(waves.Spread + drift);
        Formula inward = Greatest(waves.Spread - drift);
        Formula innerShare = Formula.If(outward > 0, outward / (outward + inward), 0);
        return [.. pde.Equations.Select(Flux)];

        Formula Flux(Equation equation)
        {
            Formula u = Formula.Unknown(equation.Unknown);
            Formula inner = CellVariables.AlongNormal(equation.Flux);
            Formula outer = Towards(inner, share: 1);
            return outer + (innerShare * (inner - outer + (inward * (u - data[u.Variable]))));
        }

        Formula Greatest(Formula speed)
        {
            int parts = waves.PeaksBetweenStates ? PartsOfWay : 1;
            return Enumerable
                .Range(0, parts + 1)
                .Select(point => Towards(speed, (double)point / parts))
                .Aggregate((Formula)0, Formula.Max);
        }

        // The formula at the state that lies a share of the way from u to g.
        Formula Towards(Formula formula, double share) =>
            formula.Substitute(variable =>
                data.TryGetValue(variable, out Formula? outer)
                    ? ((1 - share) * Formula.Of(variable)) + (share * outer)
                    : null
            );
    }
}
