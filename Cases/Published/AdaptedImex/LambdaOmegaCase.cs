using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.AdaptedImex;

/// <summary>Fitted against classical differences, on the paper's front and on a plane wave.</summary>
internal sealed class LambdaOmegaCase : PublishedCase
{
    // The true solution stays below 1.
    private const double Bound = 10;

    private static readonly (string Name, Scheme Scheme, bool IsFitted)[] Methods =
    [
        ("lagged", Schemes.ImexEulerLagged, true),
        ("predicted", Schemes.ImexEulerPredicted, true),
        ("classical", Schemes.ImexEuler, false),
    ];

    public override string Name => "lambda-omega";

    public override string Title => "A lambda-omega system with trigonometrically fitted differences (Table I)";

    public override string Source => Papers.AdaptedImex;

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        int[] counts = [50, 100, 200];
        return
        [
            new Table(
                "Table I: the front at t = 60, h = 3",
                [
                    new("Differences"),
                    new("k", "0.0"),
                    ComparisonTable.Error("Printed error"),
                    new("Ours"),
                    new("u(0)", "0.000000"),
                    new("v(0)", "0.000000"),
                ],
                [
                    .. Methods.Select(method => Front(runner, method, 40, method.IsFitted ? 0.8 : 2267848.05)),
                    .. Methods.Select(method => Front(runner, method, 120, method.IsFitted ? 9.2e-3 : 2.08e-2)),
                ]
            )
            {
                Notes =
                [
                    "The paper does not define its error, nor the time level of its fitted coefficients, and we "
                        + "reproduce none of its four numbers. The bounded run with k = 1.5 is chaotic.",
                ],
            },
            new Table(
                "The largest error of a plane wave at t = 1",
                [new("Steps", "0"), .. Methods.Select(method => new Column(method.Name, "0.0000e+00"))],
                [.. counts.Select(WaveRow)]
            ),
            runner.Tabulate(
                "v(0) of the plane wave at t = 1",
                Methods
                    .Where(method => method.IsFitted)
                    .Select(method => LambdaOmega.Wave(isFitted: true).Simulate(method.Scheme, 50, 1))
            ),
            NearestReading(runner),
        ];

        object?[] WaveRow(int steps) =>
            [
                steps,
                .. Methods.Select(method =>
                    (object)WaveError(runner, LambdaOmega.Wave(method.IsFitted), method.Scheme, steps)
                ),
            ];
    }

    private static Table NearestReading(CaseRunner runner)
    {
        return new Table(
            "The nearest reading of Table I, for k = 0.5",
            [new("Differences"), ComparisonTable.Error("Printed error"), ComparisonTable.Error("Slope")],
            [Row(Methods[0], 9.2e-3), Row(Methods[^1], 2.08e-2)]
        )
        {
            Notes =
            [
                "Here the mirror is at x = h, as in the paper's matrix (III.16), and the slope is |u(3h) - u(h)| / 2h "
                    + "at t = 60. It is the nearest of thousands of readings, so its agreement to 1% may be chance. No "
                    + "measure at t = 60 can give 2267848.05, since the classical run with k = 1.5 overflows before.",
            ],
        };

        object?[] Row((string Name, Scheme Scheme, bool IsFitted) method, double printed)
        {
            double[] end = runner.Solve(LambdaOmega.Front(method.IsFitted, firstNode: 1), method.Scheme, 120);
            return [method.Name, printed, Math.Abs(end[4] - end[0]) / (2 * LambdaOmega.PapersSpacing)];
        }
    }

    private static double WaveError(CaseRunner runner, SolvedOde wave, Scheme scheme, int steps) =>
        LambdaOmega.Radius(
            runner.Solve(wave.Problem, scheme, steps).Zip(wave.Solution(1), (computed, exact) => computed - exact)
        );

    private static object?[] Front(
        CaseRunner runner,
        (string Name, Scheme Scheme, bool IsFitted) method,
        int steps,
        double printed
    )
    {
        double k = 60.0 / steps;
        double largest = 0;
        double[] end = [];
        try
        {
            end = runner.Solve(LambdaOmega.Front(method.IsFitted), method.Scheme, steps, (_, state) =>
                largest = Math.Max(largest, LambdaOmega.Radius(state))
            );
        }
        catch (ComputationException) when (largest > Bound)
        {
            // The run had already diverged, which is the result.
        }

        bool hasDigits = largest <= Bound && k < 1;
        return
        [
            method.Name,
            k,
            printed,
            largest > Bound ? "diverges" : "bounded",
            hasDigits ? end[0] : null,
            hasDigits ? end[1] : null,
        ];
    }
}
