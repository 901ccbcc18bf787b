using System.Globalization;
using Adjoint.Applications.Studies;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Applications.PorousMedium;

/// <summary>The convergence table of the manufactured gas, and the error in its density at a crest.</summary>
internal sealed class PorousMediumCase(bool isLarge = false) : PublishedCase
{
    private const int FewestSteps = 8;

    private static readonly int[] Orders = [1, 2, 3, 4, 5];

    // The errors of each order for 8, 16, 32 steps and so on.
    private static readonly double[][] PrintedErrors =
    [
        [1.0e+00, 8.3e-01, 6.4e-02, 9.7e-02, 3.4e-04],
        [7.7e-01, 3.8e-01, 3.4e-02, 2.2e-02, 8.1e-04],
        [5.0e-01, 8.3e-02, 8.6e-03, 1.9e-03, 1.2e-04],
        [2.6e-01, 1.5e-02, 1.4e-03, 1.2e-04, 7.6e-06],
        [1.3e-01, 3.6e-03, 1.9e-04, 6.6e-06, 3.0e-07],
        [6.4e-02, 8.6e-04, 2.5e-05, 3.8e-07, 1.3e-08],
    ];

    public override string Name => "porous-medium";

    public override string Title =>
        "Nonlinear diffusion in 3D by FFT, with the delta family of orders 1 to 5 (Table 2)";

    public override string Source => Papers.UnconditionalStability;

    public override PublishedCase? Large => isLarge ? null : new PorousMediumCase(isLarge: true);

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    ) =>
        [
            Errors(isLarge ? new(64, 64, 64) : new(64, 16, 16), progress, cancellation),
            Estimates(isLarge ? new(32, 8, 8) : new(16, 4, 4), new TimeStudy(progress, cancellation)),
        ];

    private static Table Estimates(PeriodicCube cube, TimeStudy study)
    {
        // The density at the crest is 2 e + e cos(t).
        Qoi crest = Qoi.Integral(cube.WeightsAt(0.125, 0, 0)) with { Exact = Math.E * (2 + Math.Sin(1)) };
        MatrixFreeOde problem = new ManufacturedGas(cube, isExactOnGrid: true).Problem;
        Scheme scheme = Schemes.Delta(3, ManufacturedGas.Choice.Delta);
        return study.Run(
            $"The mean over time of the density at the crest (1/8, 0, 0), on {cube} points",
            problem,
            crest,
            [(scheme, 64), (scheme, 128)]
        ) with
        {
            Notes =
            [
                "The quantity and its grid are our choice. Here the source uses the grid's Laplacian, so all of "
                    + "the error comes from time. The scheme starts itself at t = 0.",
            ],
        };
    }

    private Table Errors(PeriodicCube cube, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        ManufacturedGas gas = new(cube);
        int levels = isLarge ? PrintedErrors.Length : 4;
        List<object?[]> rows = [];
        for (int level = 0; level < levels; level++)
        {
            progress?.Report(new RunProgress("Solving", (double)(1 << level) / (1 << levels)));
            int steps = FewestSteps << level;
            rows.Add([Invariant($"{steps}"), "printed", .. PrintedErrors[level].Cast<object>()]);
            rows.Add(["", "ours", .. Orders.Select(order => (object)gas.LargestError(order, steps, cancellation))]);
        }

        return new Table(
            $"Table 2: the largest error at t = 1, on {cube} points",
            [
                new("Steps"),
                new("Source"),
                .. Orders.Select(order => new Column(Invariant($"order {order}"), "0.0e+00")),
            ],
            rows
        )
        {
            Notes =
            [
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"Formula (6.12) gives delta = {ManufacturedGas.Choice.Delta:0.00000} and sigma = "
                        + $"{ManufacturedGas.Choice.Sigma:0.0}, as printed. "
                        + $"The paper has 64 x 64 x 64 points, and goes on to 2048 steps."
                ),
                .. isLarge
                    ? ["Errors near 1e-8 are at the paper's level of round-off, so only their size can be compared."]
                    : Array.Empty<string>(),
            ],
        };
    }
}
