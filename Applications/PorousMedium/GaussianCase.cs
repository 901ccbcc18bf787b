using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Applications.PorousMedium;

/// <summary>A hump of gas that spreads without a source: the rates of convergence, and the error in its peak.</summary>
internal sealed class GaussianCase(bool isLarge = false) : PublishedCase
{
    private const int FewestSteps = 16, ReferenceSteps = 1024;

    // The rates of the orders 1 to 3 for 64, 128 steps and so on.
    private static readonly double[][] PrintedRates = [[1.52, 1.28, 1.14, 1.07, 1.03], [2.06, 2.02, 1.96, 1.95, 1.96], [1.63, 8.52, 2.83, 2.74, 2.81]];

    /// <summary>The density stays between 1 and 2.</summary>
    private static readonly SplitChoice Choice = PorousGas.Choose(3, 1, 2);

    public override string Name => "porous-gaussian";

    public override string Title => "A Gaussian hump of gas spreads in a porous cube (Table 3)";

    public override string Source => PorousMediumCase.Paper;

    public override PublishedCase? Large => isLarge ? null : new GaussianCase(isLarge: true);

    public override IReadOnlyList<Table> Run(IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        PeriodicCube cube = isLarge ? new(32, 32, 32) : new(16, 16, 16);
        (MatrixFreeOde problem, Qoi peak, TimeStudy study) = (PorousGas.Gaussian(cube, Choice.Sigma), Qoi.Final(cube.Probe(0.5, 0.5, 0.5)), new(progress, cancellation));
        double reference = study.Reference(problem, peak, Choice.Scheme, ReferenceSteps);
        (Scheme, int)[] runs = isLarge ? [(Choice.Scheme, 32), (Choice.Scheme, 64), (Choice.Scheme, 128)] : [(Choice.Scheme, 32)];
        return
        [
            Rates(cube, problem, progress, cancellation),
            study.Run($"The peak density at t = 1, on {cube} points", problem, peak with { Exact = reference }, runs) with { Notes = [Invariant($"The reference has {ReferenceSteps} steps.")] },
        ];
    }

    private static double Distance(IReadOnlyList<double> first, IReadOnlyList<double> second) => first.Zip(second, (a, b) => Math.Abs(a - b)).Max();

    private static Table Rates(PeriodicCube cube, MatrixFreeOde problem, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        int[] steps = [.. Enumerable.Range(0, PrintedRates[0].Length + 2).Select(level => FewestSteps << level)];
        List<object?[]> rows = [];
        for (int order = 1; order <= PrintedRates.Length; order++)
        {
            progress?.Report(new RunProgress("Solving", (order - 1.0) / PrintedRates.Length));
            IReadOnlyList<double>[] finals = [.. steps.Select(count => Trajectory.Solve(problem, Schemes.Delta(order, Choice.Delta), count, cancellation).Final)];
            double[] changes = [.. finals.Zip(finals.Skip(1), Distance)];
            rows.Add([Invariant($"{order}"), "printed", .. PrintedRates[order - 1].Cast<object>()]);
            rows.Add(["", "ours", .. changes.Zip(changes.Skip(1), (coarse, fine) => (object)Math.Log2(coarse / fine))]);
        }

        return new Table($"Table 3: the rate of convergence at t = 1, on {cube} points", [new("Order"), new("Source"), .. steps.Skip(2).Select(count => new Column(Invariant($"{count} steps"), "0.00"))], rows)
        {
            Notes =
            [
                Invariant($"A rate compares the runs with a quarter, half and all of the steps. Formula (6.12) gives delta = {Choice.Delta:0.000} and sigma = {Choice.Sigma:0.000}, as printed."),
                "The paper has 128 x 128 x 128 points, and starts with short steps of low order. Our choice is the schemes' own start.",
            ],
        };
    }
}
