using System.Globalization;
using Adjoint.Applications.Studies;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Applications.PorousMedium;

/// <summary>A hump of gas that spreads without a source: the rates of convergence, and the error in its peak.</summary>
internal sealed class GaussianCase(bool isLarge = false) : PublishedCase
{
    private const int FewestSteps = 4;

    // The rates of the orders 1 to 3 for 16, 32 steps and so on.
    private static readonly double[][] PrintedRates =
    [
        [1.22, 1.58, 1.52, 1.28, 1.14, 1.07],
        [0.39, 5.12, 2.06, 2.02, 1.96, 1.95],
        [1.38, 3.54, 1.63, 8.52, 2.83, 2.74],
    ];

    /// <summary>The density stays between 1 and 2.</summary>
    private static readonly SplitChoice Choice = PorousGas.Choose(3, 1, 2);

    public override string Name => "porous-gaussian";

    public override string Title => "A Gaussian hump of gas spreads in a porous cube (Table 3)";

    public override string Source => Papers.UnconditionalStability;

    public override PublishedCase? Large => isLarge ? null : new GaussianCase(isLarge: true);

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        PeriodicCube cube = isLarge ? new(32, 32, 32) : new(16, 16, 16);
        MatrixFreeOde problem = PorousGas.Gaussian(cube, Choice.Sigma);
        Qoi peak = Qoi.Final(cube.WeightsAt(0.5, 0.5, 0.5));
        TimeStudy study = new(progress, cancellation);
        int referenceSteps = isLarge ? 1024 : 512;
        double reference = study.Reference(problem, peak, Choice.Scheme, referenceSteps);
        (Scheme, int)[] runs = isLarge ? [(Choice.Scheme, 32), (Choice.Scheme, 64)] : [(Choice.Scheme, 32)];
        return
        [
            Rates(cube, problem, progress, cancellation),
            study.Run(
                $"The peak density at t = 1, on {cube} points",
                problem,
                peak with
                {
                    Exact = reference,
                },
                runs
            ) with
            {
                Notes = [Invariant($"Here the scheme starts itself. The reference has {referenceSteps} steps.")],
            },
        ];
    }

    private static double Distance(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        first.Zip(second, (a, b) => Math.Abs(a - b)).Max();

    /// <summary>
    /// Takes the starting values from the scheme of the order below, whose error in one step is small enough to keep
    /// the order.
    /// </summary>
    private static Trajectory Solve(MatrixFreeOde problem, int order, int steps, CancellationToken cancellation)
    {
        double k = 1.0 / steps;
        Trajectory? start = order switch
        {
            1 => null,
            2 => Run(1, k, 1, null),

            // One Euler step of size k would lose the third order, so the first step is made of steps of size k^2.
            _ => Run(2, 2 * k, 2, Run(2, k, steps, Run(1, k * k, 1, null))),
        };
        return Run(order, 1, steps, start);

        Trajectory Run(int ownOrder, double end, int count, Trajectory? opening) =>
            Trajectory.Solve(
                problem with
                {
                    EndTime = end,
                    StartingValues = opening is null ? null : opening.At,
                },
                Schemes.Delta(ownOrder, Choice.Delta),
                count,
                cancellation
            );
    }

    private Table Rates(
        PeriodicCube cube,
        MatrixFreeOde problem,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        int rates = isLarge ? PrintedRates[0].Length : 5;
        int[] steps = [.. Enumerable.Range(0, rates + 2).Select(level => FewestSteps << level)];
        List<object?[]> rows = [];
        for (int order = 1; order <= PrintedRates.Length; order++)
        {
            progress?.Report(new RunProgress("Solving", (order - 1.0) / PrintedRates.Length));
            IReadOnlyList<double>[] finals =
            [
                .. steps.Select(count => Solve(problem, order, count, cancellation).Final),
            ];
            double[] changes = [.. finals.Zip(finals.Skip(1), Distance)];
            rows.Add([Invariant($"{order}"), "printed", .. PrintedRates[order - 1].Take(rates).Cast<object>()]);
            rows.Add(["", "ours", .. changes.Zip(changes.Skip(1), (coarse, fine) => (object)Math.Log2(coarse / fine))]);
        }

        return new Table(
            $"Table 3: the rate of convergence at t = 1, on {cube} points",
            [
                new("Order"),
                new("Source"),
                .. steps.Skip(2).Select(count => new Column(Invariant($"{count} steps"), "0.00")),
            ],
            rows
        )
        {
            Notes =
            [
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"A rate compares the runs with a quarter, half and all of the steps. "
                        + $"Formula (6.12) gives delta = {Choice.Delta:0.000} and sigma = {Choice.Sigma:0.000}, "
                        + $"as printed."
                ),
                "The paper has 128 x 128 x 128 points. It does not give its start in full, and these rates "
                    + "depend on it. Our choice, the closest of those we tried, is one step of the order below. "
                    + "For order 3, the step before that is made of steps of size k^2.",
            ],
        };
    }
}
