using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using static System.FormattableString;

namespace Adjoint.Cases.Published.Shocks;

/// <summary>A file of examples/shocks as it is, or on ever finer meshes.</summary>
/// <param name="problem">The file.</param>
/// <param name="isLarge">Whether it takes the finer meshes too.</param>
internal sealed class ShockCase(ShockProblem problem, bool isLarge = false) : PublishedCase
{
    // Shocks amplify round-off, so the tables show two digits.
    private const int Digits = 2;
    private const string TwoDigits = "0.0e+00";
    private const string OneDigit = "0e+00";

    // The large case halves cells and steps so often. Each halving costs 4 times as much on a line, and 8 in the plane.
    private const int LargeHalvings = 2;

    private const string ErrorLegend =
        "Eff. is the estimate over the true error. Lin. is the part that linearising about the computed solution "
        + "misses, which the check adds. Eff. no Lin. is the effectivity without it.";

    private const string PartsLegend =
        "E1x comes from the mesh, E1t + E2 + E3 from the time steps, and E4 from the entropy viscosity. "
        + "With Lin. they add up to the estimate. A small part has no stable digit.";

    private static readonly Column[] PartColumns =
    [
        new("Cells", "0"),
        new("E1x", StableParts.Format),
        new("E1t + E2 + E3", StableParts.Format),
        new("E4", StableParts.Format),
    ];

    public override string Name => problem.Name;

    public override string Title => problem.Title;

    public override string Source => problem.Source;

    public override PublishedCase? Large => isLarge ? null : new ShockCase(problem, isLarge: true);

    private string Ratio => problem.AmplifiesRoundOff ? "0.0" : "0.00";

    private Column[] ErrorColumns =>
        [
            new("Cells", "0"),
            new("Steps", "0"),
            new("True error", TwoDigits),
            new("Estimate", problem.AmplifiesRoundOff ? OneDigit : TwoDigits),
            new("Uncertainty", OneDigit),
            new("Verdict"),
            new("Eff.", Ratio),
            new("Lin.", StableParts.Format),
            new(EstimateColumns.Unaided, Ratio),
        ];

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        IEnumerable<Simulation> simulations = Enumerable.Range(0, isLarge ? LargeHalvings + 1 : 1).Select(problem.Load);
        (int Cells, QoiEstimate Result)[] runs = [.. simulations.Select(simulation => Estimate(runner, simulation))];
        return
        [
            new Table("The error and its estimate", ErrorColumns, [.. runs.Select(Errors)])
            {
                Notes = [$"The file is examples/shocks/{Name}.toml, judged by {problem.Reference}.", ErrorLegend],
            },
            new Table("The adjoint's parts", PartColumns, [.. runs.Select(PartsOf)]) { Notes = [PartsLegend] },
        ];
    }

    private static (int Cells, QoiEstimate Result) Estimate(CaseRunner runner, Simulation simulation)
    {
        int cells = ShockProblem.MeshOf(simulation).CellCount;
        return (cells, runner.Estimate(Invariant($"{cells} cells"), simulation));
    }

    private StableParts Stable(QoiEstimate result) =>
        problem.AmplifiesRoundOff ? new(result, digits: 1) : new(result, Digits) { SparePlaces = 1 };

    private object?[] Errors((int Cells, QoiEstimate Result) run)
    {
        QoiEstimate result = run.Result;
        return
        [
            run.Cells,
            result.Run.Work.Steps,
            result.TrueError,
            result.Error,
            result.Uncertainty,
            EstimateColumns.Verdict(result.Trusted),
            result.Effectivity,
            Stable(result).Cell(parts => parts.Linearization),
            EstimateColumns.UnaidedEffectivity(result),
        ];
    }

    private object?[] PartsOf((int Cells, QoiEstimate Result) run)
    {
        StableParts stable = Stable(run.Result);
        return
        [
            run.Cells,
            stable.Cell(parts => parts.Space),
            stable.Cell(parts => parts.Stepping),
            stable.Cell(parts => parts.Viscosity),
        ];
    }
}
