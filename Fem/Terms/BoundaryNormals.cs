using Adjoint.Fem.Geometry;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Terms;

/// <summary>The outward unit normal, where it is needed outside of an integral over the boundary.</summary>
internal static class BoundaryNormals
{
    // The normals of a straight side differ by this much, since a file rounds its nodes.
    private const double StraightTolerance = 1e-6;

    // A weak condition needs each facet's own normal to round-off, or a gas at rest would start to move.
    private const double RoundOffTolerance = 1e-14;

    public static bool AreUsedBy(Formula formula) => formula.Variables().Any(variable => variable.IsNormal);

    /// <summary>
    /// The value of a Neumann or flux condition, with numbers for the normal if its part is straight. What remains are
    /// data of position, in which jumps and narrow features can be found.
    /// </summary>
    public static Formula ValueOf(BoundaryCondition condition, Mesh mesh) =>
        OnStraightPart(condition.Value, mesh, condition.Part, RoundOffTolerance) ?? condition.Value;

    /// <summary>Dirichlet data with the numbers of a part's normal in them.</summary>
    /// <exception cref="ProblemException">The data use the normal, and the part has more than one.</exception>
    public static Formula Insert(Formula data, Mesh mesh, string part) =>
        OnStraightPart(data, mesh, part, StraightTolerance)
        ?? throw new ProblemException(
            $"'{part}' is not straight, so a Dirichlet value that uses its normal would jump at its nodes. "
                + "Write the direction as a formula of position, or use a flux condition."
        );

    /// <summary>A formula without the normal, or null if it needs one that varies along the part.</summary>
    private static Formula? OnStraightPart(Formula formula, Mesh mesh, string part, double tolerance)
    {
        if (!AreUsedBy(formula))
            return formula;

        Point[] normals = [.. mesh.FacetsOf(part).Select(mesh.OutwardNormal)];
        Point first = normals.FirstOrDefault();
        if (Array.Exists(normals, normal => (normal - first).Length > tolerance))
            return null;
        return formula.SubstituteInBoth(variable => variable.IsNormal ? first[variable.Axis] : (Formula?)null);
    }
}
