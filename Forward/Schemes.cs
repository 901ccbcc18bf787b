namespace Adjoint.Forward;

/// <summary>The built-in schemes.</summary>
public static class Schemes
{
    /// <summary>Forward Euler with backward Euler: order 1.</summary>
    public static Scheme ImexEuler { get; } = AscherRuuthSpiteri.Euler();

    /// <summary>Midpoint(1,2,2): order 2. It does not damp stiff components.</summary>
    public static Scheme Midpoint { get; } = AscherRuuthSpiteri.Midpoint();

    /// <summary>ARS(2,2,2): order 2.</summary>
    public static Scheme Ars222 { get; } = AscherRuuthSpiteri.Ars222();

    /// <summary>ARS(2,3,2): order 2, with an explicit part that is stable for advection.</summary>
    public static Scheme Ars232 { get; } = AscherRuuthSpiteri.Ars232();

    /// <summary>ARS(3,4,3): order 3.</summary>
    public static Scheme Ars343 { get; } = AscherRuuthSpiteri.Ars343();

    /// <summary>ARS(4,4,3): order 3.</summary>
    public static Scheme Ars443 { get; } = AscherRuuthSpiteri.Ars443();

    /// <summary>SSP3(3,3,2): order 2, with a strong-stability-preserving explicit part.</summary>
    public static Scheme Ssp332 { get; } = PareschiRusso.Ssp332();

    /// <summary>SSP3(4,3,3): order 3, with a strong-stability-preserving explicit part.</summary>
    public static Scheme Ssp433 { get; } = PareschiRusso.Ssp433();

    /// <summary>ARK3(2)4L[2]SA: order 3.</summary>
    public static Scheme Ark324 { get; } = KennedyCarpenter.Ark324();

    /// <summary>ARK4(3)6L[2]SA: order 4.</summary>
    public static Scheme Ark436 { get; } = KennedyCarpenter.Ark436();

    /// <summary>ARK4(3)7L[2]SA: order 4.</summary>
    public static Scheme Ark437 { get; } = KennedyCarpenter.Ark437();

    /// <summary>ARK5(4)8L[2]SA: order 5.</summary>
    public static Scheme Ark548 { get; } = KennedyCarpenter.Ark548();

    /// <summary>Every built-in scheme.</summary>
    public static IReadOnlyList<Scheme> All { get; } = [ImexEuler, Midpoint, Ars222, Ars232, Ars343, Ars443, Ssp332, Ssp433, Ark324, Ark436, Ark437, Ark548];

    /// <summary>The scheme with a name, ignoring case and spaces.</summary>
    /// <param name="name">The name.</param>
    /// <param name="among">The schemes to search. The default is <see cref="All"/>.</param>
    /// <exception cref="ProblemException">No scheme has that name.</exception>
    public static Scheme Find(string name, IEnumerable<Scheme>? among = null) => Spelling.Find("scheme", name, among ?? All, scheme => scheme.Name);
}
