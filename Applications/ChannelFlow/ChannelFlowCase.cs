using System.Globalization;
using System.Numerics;
using Adjoint.Applications.Studies;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Applications.ChannelFlow;

/// <summary>
/// Finds delta and sigma for a channel of length 2 pi from the numerical range, and then the error in the shear on a
/// wall.
/// </summary>
internal sealed class ChannelFlowCase(bool isLarge = false) : PublishedCase
{
    private const int Points = 256;
    private const int CoarsePoints = 64;
    private const int ReferenceSteps = 4096;
    private const double End = 0.1;
    private const double PrintedMost = 0.93;

    public override string Name => "channel-flow";

    public override string Title =>
        "Stokes flow in a channel with explicit pressure, and delta and sigma from the numerical range";

    public override string Source => Papers.UnconditionalStability;

    public override PublishedCase? Large => isLarge ? null : new ChannelFlowCase(isLarge: true);

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        (int Points, double WaveNumber)[] waves =
        [
            (Points, 1),
            .. new double[] { 1, 5, 25, 50 }.Select(xi => (CoarsePoints, xi)),
        ];
        Splitting[] analyses = [.. waves.Select(Analyse)];

        // The longest wave has the widest range, so its choice serves all.
        SplitChoice third = Choose(3);
        SplitChoice fifth = Choose(5);
        return
        [
            new Table(
                "The numerical range W_2 of pressure against viscosity",
                [new("Points", "0"), new("Wave number", "0"), new("W_max", "0.000000")],
                [
                    .. waves.Zip(analyses, (wave, analysis) =>
                        new object?[]
                        {
                            wave.Points,
                            wave.WaveNumber,
                            analysis.NumericalRange(p: 2).Max(point => point.Real),
                        }
                    ),
                ]
            )
            {
                Notes = [Invariant($"For the first row the paper has {PrintedMost}, which errs on the safe side.")],
            },
            new Table(
                "The parameters",
                [
                    new("Source"),
                    new("Order", "0"),
                    new("delta", "0.0000"),
                    new("sigma", "0.0000"),
                    new("Range in the diagram"),
                ],
                [
                    Row("printed", new(5, 0.0907, 0.2186)),
                    Row("(6.12), printed W_max", SplitChoice.ForDiffusion(5, 1 - PrintedMost, 1)),
                    Row("(6.12), our W_max", fifth),
                    Row("(6.12), our W_max", third),
                    Row("SBDF", new(3, 1, 1)),
                ]
            ),
            Estimates(third, fifth, progress, cancellation),
        ];

        Splitting Analyse((int Points, double WaveNumber) wave, int index)
        {
            progress?.Report(new RunProgress("Finding the numerical range", (double)index / waves.Length));
            cancellation.ThrowIfCancellationRequested();
            return new StokesChannel(wave.Points, wave.WaveNumber).Analyse();
        }

        // A real range from W_min to W_max acts as a diffusion coefficient from 1 - W_max to 1 - W_min.
        SplitChoice Choose(int order)
        {
            IReadOnlyList<Complex> range = analyses[0].NumericalRange(p: 2);
            return SplitChoice.ForDiffusion(
                order,
                1 - range.Max(point => point.Real),
                1 - range.Min(point => point.Real)
            );
        }

        object?[] Row(string source, SplitChoice choice) =>
            [
                source,
                choice.Order,
                choice.Delta,
                choice.Sigma,
                analyses[0]
                    .NumericalRange(p: 2, choice.Sigma)
                    .All(new UnconditionalDiagram(choice.Order, choice.Delta).Contains)
                    ? "yes"
                    : "no",
            ];
    }

    private Table Estimates(
        SplitChoice third,
        SplitChoice fifth,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation
    )
    {
        TimeStudy study = new(progress, cancellation);
        int waves = isLarge ? 64 : 2;
        StokesChannel channel = new(Points, [.. Enumerable.Range(1, waves).Select(xi => (double)xi)]);
        MatrixFreeOde eddies = channel.Eddies(End) with { Sigma = third.Sigma };
        Qoi shear = Qoi.Final(channel.WallShear(1));

        // The eddies start with a layer in time, which would hold a multistep scheme to order 2. So they settle first.
        MatrixFreeOde settled = eddies with
        {
            StartTime = End,
            EndTime = 2 * End,
            Initial = Trajectory.Solve(eddies, third.Scheme, ReferenceSteps, cancellation).Final,
        };
        MatrixFreeOde problem = settled with { Sigma = fifth.Sigma };
        double reference = study.Reference(settled, shear, third.Scheme, ReferenceSteps);
        Scheme lower = Schemes.Delta(3, fifth.Delta);
        Scheme higher = fifth.Scheme;
        return study.Run(
            Invariant(
                $"The shear stress on the lower wall at x = 1 and t = {2 * End}, with {waves} waves of {Points} points"
            ),
            problem,
            shear with
            {
                Exact = reference,
            },
            [(lower, 256), (lower, 512), (higher, 64), (higher, 128)]
        ) with
        {
            Notes =
            [
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The paper runs no flow, so the eddies, the end time and the quantity are our choice. "
                        + $"All runs have our parameters for order 5. The reference has {ReferenceSteps} steps."
                ),
            ],
        };
    }
}
