namespace Adjoint.Fem.Meshes;

/// <summary>A refinement of a mesh.</summary>
/// <param name="Mesh">The finer mesh.</param>
/// <param name="Parents">The cell of the first mesh that holds each of its cells.</param>
internal sealed record Refined(Mesh Mesh, int[] Parents)
{
    /// <summary>A mesh as its own refinement.</summary>
    public static Refined None(Mesh mesh) => new(mesh, [.. Enumerable.Range(0, mesh.CellCount)]);

    /// <summary>This refinement followed by one of its own mesh.</summary>
    public Refined Then(Refined next) =>
        next.Mesh.CellCount == Mesh.CellCount
            ? this
            : new Refined(next.Mesh, Array.ConvertAll(next.Parents, cell => Parents[cell]));
}
