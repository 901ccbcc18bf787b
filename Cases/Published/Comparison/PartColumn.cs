using Adjoint.ErrorEstimation;

namespace Adjoint.Cases.Published.Comparison;

/// <summary>The column of one of the adjoint's parts of the error.</summary>
internal sealed record PartColumn(string Name, Func<Parts, double> Of)
{
    public static PartColumn Space { get; } = new("E1x", parts => parts.Space);

    public static PartColumn Time { get; } = new("E1t", parts => parts.Time);

    public static PartColumn Explicit { get; } = new("E2", parts => parts.Explicit);

    public static PartColumn Implicit { get; } = new("E3", parts => parts.Implicit);

    public static PartColumn Viscosity { get; } = new("E4", parts => parts.Viscosity);

    public static IReadOnlyList<PartColumn> All { get; } = [Space, Time, Explicit, Implicit, Viscosity];
}
