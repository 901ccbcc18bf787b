using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.Unconditional;

/// <summary>Three small systems y' = L y, with a multiple of minus the identity implicit.</summary>
internal sealed class SplittingExamplesCase : PublishedCase
{
    public static Splitting Scalar => Split([-10]);

    public static Splitting Rotating => Split([-0.2, 0, 0], [0, -2, 2], [0, -2, -2]);

    public static Splitting Symmetric => Split([-2, 1], [1, -2]);

    public override string Name => "splitting-recipes";

    public override string Title => "Choosing delta and sigma for unconditional stability (examples 2 to 4)";

    public override string Source => Papers.UnconditionalStability;

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        progress?.Report(new RunProgress("applying the recipes", 0));
        cancellation.ThrowIfCancellationRequested();
        Table scalar = ComparisonTable.Paired(
            "Example 2: y' = -y - 9 y, with the second term explicit",
            "Order",
            [new("bound on delta", "0.000000"), new("delta", "0.0000")],
            [
                (
                    "3",
                    [2 - Math.Cbrt(7.2), 0.0656],
                    [Scalar.ChooseDelta(3, gap: 0).Choice?.Delta, Scalar.ChooseDelta(3).Choice?.Delta]
                ),
            ]
        );
        return
        [
            scalar,
            Compare(
                "Example 3: eigenvalues -0.2 and -2 +- 2i",
                Rotating,
                [new(1, 1, 2.5), new(2, 0.12, 0.5), new(3, 0.08, 0.5), new(4, 0.06, 0.5)]
            ),
            Compare(
                "Example 4: eigenvalues -1 and -3",
                Symmetric,
                [new(2, 1, 2.5), new(3, 0.25, 1), new(4, 0.19, 1), new(5, 0.15, 1)]
            ) with
            {
                Notes =
                [
                    "The printed pairs are stable, but not the best. Ours keep delta 5% below its bound. "
                        + "A dash means that no sigma makes SBDF stable at every step size.",
                ],
            },
        ];
    }

    private static Table Compare(string title, Splitting splitting, SplitChoice[] printed) =>
        new(
            title,
            [
                new("Order", "0"),
                new("printed delta", "0.00"),
                new("printed sigma", "0.0"),
                new("stable"),
                new("our delta", "0.0000"),
                new("our sigma", "0.000"),
                new("sigma for SBDF", "0.000"),
            ],
            [.. printed.Select(pair => Row(splitting, pair))]
        );

    private static object?[] Row(Splitting splitting, SplitChoice printed)
    {
        SplitChoice? ours = splitting.ChooseBoth(printed.Order).Choice;
        bool isStable = splitting
            .Eigenvalues(printed.Sigma)
            .All(new UnconditionalDiagram(printed.Order, printed.Delta).Contains);
        return
        [
            printed.Order,
            printed.Delta,
            printed.Sigma,
            isStable ? "yes" : "no",
            ours?.Delta,
            ours?.Sigma,
            splitting.ChooseSigma(printed.Order).Choice?.Sigma,
        ];
    }

    private static Splitting Split(params double[][] whole) =>
        Splitting.Of(
            SparseMatrix.FromRows([.. whole.Select((row, i) => row.Select((_, j) => i == j ? -1.0 : 0).ToArray())]),
            SparseMatrix.FromRows([
                .. whole.Select((row, i) => row.Select((entry, j) => i == j ? entry + 1 : entry).ToArray()),
            ])
        );
}
