using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using static System.FormattableString;

namespace Adjoint.Fem.Discretization;

/// <summary>The sentences on features in space that no estimate holds.</summary>
internal static class FeatureMessages
{
    public static string TooFine(string key, Mesh mesh, Point place) =>
        $"{key} changes too fast or too often near {mesh.Describe(place)} for the estimate to integrate it. "
        + "Look for a thin curved band or a very fast oscillation there. "
        + "If the data are right, use many more cells there, or smooth them.";

    public static string Contact(PointContact contact, Mesh mesh) =>
        $"At {mesh.Describe(mesh.Vertices[contact.Vertex])}, a material in which {contact.Unknown} diffuses fast "
        + "touches another, or a Dirichlet side, in a single point"
        + (mesh.Dimension == Point.Axes ? " or along a line" : "")
        + ". No affordable mesh resolves the flux through it. Give the contact its true width, or leave a gap.";

    public static string Locked(Locking locking, Mesh mesh) =>
        $"Near {mesh.Describe(locking.Place)}, {locking.Unknown} diffuses far faster along one direction than across "
        + "it, and the cells' edges do not follow that direction. The fast diffusion then leaks across it, in the "
        + "check too. Use a mesh whose edges follow it, or raise mesh.degree.";

    public static string Shallow(Skin skin, Mesh mesh) =>
        $"{skin.Key} is taken near {mesh.Describe(skin.Place)}, where the boundary condition reaches "
        + Invariant($"only about {skin.Depth:0e0} deep during the run. The cells there are far too thick to show that ")
        + "layer, in the check too. Use cells of about that size along the boundary.";

    public static string Pole(string key, Mesh mesh, Point place) =>
        $"{key} grows without bound near {mesh.Describe(place)}, and no quadrature integrates that reliably. "
        + "If its integral exists, cap it, as in 1 / sqrt(abs(x) + 1e-8) for 1 / sqrt(abs(x)).";

    public static string TooDear(NarrowDatum narrow, Mesh mesh) =>
        $"{narrow.Source.Key} has {Describe(narrow, mesh)}. It shapes the solution, "
        + $"and is too long or too frequent for the estimate to resolve. {Remedy(narrow.Width, "along it")}";

    public static string Carried(NarrowDatum narrow, Mesh mesh) =>
        $"{narrow.Source.Key} has {Describe(narrow, mesh)}. The flow carries it into cells that cannot show it, "
        + $"and the result depends on its shape. {Remedy(narrow.Width, "along its path")}";

    public static string TooNarrow(NarrowDatum narrow, Mesh mesh) =>
        $"{narrow.Source.Key} has {Describe(narrow, mesh)}. On cells as small as that, round-off spoils the steps. "
        + "Widen it, keeping its integral.";

    public static string Moving(string key, Mesh mesh, Spike spike) =>
        Invariant($"{key} has a moving feature about {spike.Width:0e0} wide, {Where(mesh, spike)}, ")
        + $"which the estimate cannot follow. {Remedy(spike.Width, "along its path")}";

    public static string Brief(string key, Mesh mesh, Spike spike) =>
        $"{key} has a feature that comes and goes within one step, {Where(mesh, spike)}. "
        + "Use much shorter steps there, or write it as a product of a formula of t and one of position.";

    public static string InState(string key, Mesh mesh, Spike spike) =>
        $"{key} has a narrow window or peak that the solution passes within one cell or step, {Where(mesh, spike)}. "
        + "Use more cells and steps there, or widen it.";

    private static string Describe(NarrowDatum narrow, Mesh mesh) =>
        narrow.Width is double width
            ? Invariant($"a feature about {width:0e0} wide near {mesh.Describe(narrow.Place)}")
            : $"a steep front or a fast wave near {mesh.Describe(narrow.Place)}";

    private static string Where(Mesh mesh, Spike spike) =>
        Invariant($"near {mesh.Describe(spike.Place)} at t = {spike.Time:G4}");

    private static string Remedy(double? width, string where) =>
        width is double size
            ? Invariant($"Use cells of about {size:0e0} {where}, or widen it.")
            : $"Use smaller cells {where}. A front that is meant as a jump is resolved if it is written with if().";
}
