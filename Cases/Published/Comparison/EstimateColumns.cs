using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;

namespace Adjoint.Cases.Published.Comparison;

/// <summary>
/// What every table shows of an estimate. The check adds the linearisation part from a solution of its own, so only the
/// effectivity without that part tells how good the adjoint is.
/// </summary>
/// <param name="Parts">The adjoint's parts.</param>
internal sealed record EstimateColumns(IReadOnlyList<PartColumn> Parts)
{
    public const string Unaided = "Eff. no Lin.";

    /// <summary>The significant digits of an estimate, as the papers print it.</summary>
    public const int Digits = 3;

    public IEnumerable<Column> Columns =>
        [
            ComparisonTable.Error("Estimate"),
            ComparisonTable.Error("True error"),
            new("Eff.", "0.00"),
            new(Unaided, "0.00"),
            .. Parts.Select(part => new Column(part.Name, StableParts.Format)),
            new("Lin.", StableParts.Format),
        ];

    public static double? UnaidedEffectivity(QoiEstimate qoi) =>
        Effectivity(qoi.Error - qoi.Parts.Linearization, qoi.TrueError);

    public static string Verdict(bool isTrusted) => isTrusted ? "trusted" : "not trusted";

    /// <summary>No paper has a linearisation part, so its two effectivities are the same.</summary>
    public static object?[] Cells(Printed row) =>
        [row.Estimate, null, row.Effectivity, row.Effectivity, .. row.Parts.Cast<object>()];

    public object?[] Cells(StableParts stable, double? trueError) =>
        [
            stable.Error,
            trueError,
            Effectivity(stable.Error, trueError),
            Effectivity(stable.Error - stable.Unrounded.Linearization, trueError),
            .. Parts.Select(part => stable.Cell(part.Of)),
            stable.Cell(parts => parts.Linearization),
        ];

    private static double? Effectivity(double estimate, double? trueError) =>
        trueError == 0 ? null : estimate / trueError;
}
