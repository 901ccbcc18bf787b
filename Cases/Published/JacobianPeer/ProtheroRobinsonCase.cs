using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;

namespace Adjoint.Cases.Published.JacobianPeer;

/// <summary>y' = lambda (y - sin t) + cos t up to pi / 2.</summary>
internal sealed class ProtheroRobinsonCase : PublishedCase
{
    public override string Name => "prothero-robinson";

    public override string Title => "The Prothero-Robinson equation with two-stage peer methods (Tables 1, 3 and 5)";

    public override string Source => Papers.JacobianPeers;

    public static SolvedOde Ode(double lambda) =>
        SolvedOde.Of(
            Math.PI / 2,
            (t, y, rate) => rate[0] = (lambda * (y[0] - Math.Sin(t))) + Math.Cos(t),
            t => [Math.Sin(t)],
            (_, _, jacobian) => jacobian[0, 0] = lambda
        );

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        return
        [
            .. EndErrors.ProtheroRobinson.Select(table =>
                EndErrors.Compare(
                    FormattableString.Invariant($"Table {table.Number}: the error at the end, lambda = {table.Lambda}"),
                    Column.Scientific,
                    runner,
                    Ode(table.Lambda),
                    256,
                    table.Rows
                )
            ),
            runner.Tabulate(
                "y at the end, lambda = -50",
                EndErrors.Methods.Select(scheme => Ode(-50).Simulate(scheme, 256))
            ) with
            {
                Notes =
                [
                    "Above, errors below 1e-10 are left out of our lines, since round-off shows in them. "
                        + "ClassicPeerTwin is unstable for lambda = -1000 with 256 steps.",
                ],
            },
        ];
    }
}
