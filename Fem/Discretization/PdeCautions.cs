using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using static System.FormattableString;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Words the signs that a PDE is not the one that its user meant. No estimate sees such a mistake, and each could be on
/// purpose.
/// </summary>
internal static class PdeCautions
{
    private const string JoinSurfaces =
        "Nothing passes from one to the other. If its surfaces or volumes are meant to be joined, "
        + "use Coherence or BooleanFragments in Gmsh.";

    private const string IgnoredPeriodicLinks =
        "The mesh file's $Periodic section is ignored: the sides that it joins are ordinary boundaries here. "
        + "To join them, set mesh.periodic = true.";

    public static IEnumerable<string> Of(Pde pde)
    {
        List<string?> cautions = [pde.Mesh.IgnoresPeriodicLinks ? IgnoredPeriodicLinks : null, Disconnection(pde.Mesh)];
        foreach (Equation equation in pde.Equations)
        {
            cautions.Add(NegativeDiffusion(pde, equation));
            cautions.Add(OpenInflow(pde, equation));
        }

        cautions.Add(LooseInterface(pde));
        return cautions.OfType<string>();
    }

    public static string Of(Leak leak, Mesh mesh)
    {
        string change = leak.Growth is double growth
            ? Invariant($", and its integral {(growth < 0 ? "fell" : "rose")} by {100 * Math.Abs(growth):0.#}%")
            : "";
        string place = leak.Part is null ? $"the boundary at {mesh.Describe(leak.Place)}" : $"'{leak.Part}'";
        return $"A drift carries {leak.Unknown} through {place}, where it has no boundary condition{change}. "
            + $"To close a wall, set unknowns.{leak.Unknown}.boundary.{leak.Part ?? "SIDE"} = {{ flux = 0 }}. "
            + "If the side is meant to be open, say so with { neumann = 0 }.";
    }

    private static string? Disconnection(Mesh mesh)
    {
        if (mesh.Boxes is not null)
            return null;
        if (Connectivity.DoubledVertex(mesh) is Point place)
            return $"The mesh has two nodes at {mesh.Describe(place)}. {JoinSurfaces}";

        if (Connectivity.UnsharedFacet(mesh) is Point crack)
        {
            return $"The cells at {mesh.Describe(crack)} touch without sharing a whole side, so the mesh has a crack. "
                + "Remove its hanging nodes, and divide each face alike for the cells on its two sides.";
        }

        int pieces = Connectivity.CountPieces(mesh);
        return pieces > 1 ? Invariant($"The mesh is in {pieces} separate pieces. {JoinSurfaces}") : null;
    }

    private static string? NegativeDiffusion(Pde pde, Equation equation)
    {
        if (WellPosedness.NegativeDiffusion(pde, equation) is not Point place)
            return null;
        return $"The diffusion of {equation.Unknown} is negative at {pde.Mesh.Describe(place)} at the start, "
            + "so the problem has no stable solution. Check its sign, or bound it with max(0, ...).";
    }

    private static string? OpenInflow(Pde pde, Equation equation)
    {
        if (WellPosedness.OpenInflow(pde, equation) is not Point place)
            return null;
        return $"The flux carries {equation.Unknown} into the domain at {pde.Mesh.Describe(place)}, "
            + "where it has no boundary condition. Give its value there, or make the mesh periodic.";
    }

    private static string? LooseInterface(Pde pde)
    {
        if (Interfaces.Loose(pde) is not Point place)
            return null;
        return $"A diffusion or flux jumps inside a cell, at {pde.Mesh.Describe(place)}. "
            + "The error then falls only like the cell size. A mesh with nodes on the jump is far more accurate.";
    }
}
