using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;

namespace Adjoint.Cases.Published.JacobianPeer;

/// <summary>y' = -y (y + 1) from y = 2 up to t = 5.</summary>
internal sealed class NonlinearScalarCase : PublishedCase
{
    public static SolvedOde Ode { get; } =
        SolvedOde.Of(
            5,
            (_, y, rate) => rate[0] = -y[0] * (y[0] + 1),
            t => [2 / ((3 * Math.Exp(t)) - 2)],
            (_, y, jacobian) => jacobian[0, 0] = (-2 * y[0]) - 1
        );

    public override string Name => "nonlinear-scalar";

    public override string Title => "A nonlinear scalar equation with two-stage peer methods (Table 7)";

    public override string Source => Papers.JacobianPeers;

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        return
        [
            EndErrors.Compare("Table 7: the error at the end", "0.0000e+00", runner, Ode, 10, EndErrors.Nonlinear) with
            {
                Notes =
                [
                    "The printed JacobianPeer column follows from the Jacobian -3y. We use the true one, -2y - 1.",
                ],
            },
            runner.Tabulate("y at the end", EndErrors.Methods.Select(scheme => Ode.Simulate(scheme, 80))),
        ];
    }
}
