namespace Adjoint.Forward.Splittings;

/// <summary>What a <see cref="DenseReduction"/> or a <see cref="SparseReduction"/> makes of a split.</summary>
/// <param name="Pencil">The pencil, or null if an assumption is violated.</param>
/// <param name="Violation">The violated assumption, as sentences for the user, or null.</param>
internal sealed record PencilReduction(IPencil? Pencil, string? Violation)
{
    // Changes of basis magnify the noise of the entries, so a skew part or a coupling counts only this far above it.
    public const double SkewMargin = 100;
    public const double CouplingMargin = 10;

    /// <summary>
    /// The fastest rate at which the explicit part could act on an undamped mode and be taken for noise. It is 0 if all
    /// modes are damped.
    /// </summary>
    public double HiddenRate { get; init; }

    public static PencilReduction Violates(string violation) => new(null, violation);
}
