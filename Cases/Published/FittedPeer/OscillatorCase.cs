using System.Globalization;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.FittedPeer;

/// <summary>One oscillating problem under each fitting space.</summary>
internal sealed class OscillatorCase(string name, string title, SolvedOde ode, double frequency, int[] counts)
    : PublishedCase
{
    // Round-off in the three-stage method reaches 1e-11.
    private const double Floor = 5e-9;

    public static OscillatorCase Duffing { get; } =
        new("duffing", "Duffing's equation with fitted peer methods (problem 1)", Oscillators.Duffing(), 5, [400]);

    public static OscillatorCase Kepler { get; } =
        new(
            "kepler",
            "Kepler's problem with fitted peer methods (problem 2)",
            Orbits.Kepler(0.05, 20 * Math.PI),
            1,
            [800, 1600, 3200]
        );

    public static OscillatorCase PerturbedKepler { get; } =
        new(
            "perturbed-kepler",
            "A perturbed Kepler problem with fitted peer methods (problem 3)",
            Orbits.Perturbed(0.01, 10 * Math.PI),
            1,
            [200, 400]
        );

    public static OscillatorCase RigidBody { get; } =
        new(
            "rigid-body",
            "Euler's equations with fitted peer methods (problem 4)",
            Oscillators.RigidBody(40),
            Math.Tau / Oscillators.RigidBodyPeriod,
            [400, 800]
        );

    public override string Name => name;

    public override string Title => title;

    public override string Source => Papers.FittedPeers;

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        (string Name, Scheme Scheme)[] methods =
        [
            ("2: 0", Schemes.FittedPeer(2, 0)),
            ("2: w", Schemes.FittedPeer(2, frequency)),
            ("3: 0", Schemes.FittedPeer(3, 0)),
            ("3: w, 0", Schemes.FittedPeer(3, frequency)),
            ("3: w, w", Schemes.FittedPeer(3, frequency, frequency)),
            ("3: w, 2w", Schemes.FittedPeer(3, frequency, 2 * frequency)),
        ];
        object?[][] rows = [.. counts.Select(Row)];

        object?[] Row(int steps) =>
            [steps, .. methods.Select(method => AboveFloor(ode.LargestError(runner, method.Scheme, steps)))];

        static object? AboveFloor(double? error) => error > Floor ? error : null;

        return
        [
            new Table(
                "The largest error of any unknown at any step",
                [new("Steps", "0"), .. methods.Select(method => new Column(method.Name, "0.0e+00"))],
                rows
            )
            {
                Notes =
                [
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"The columns give the stages and the fitted frequencies, with w = {frequency:G4}. "
                            + $"Errors below {Floor:0e0} are left out, since round-off shows in them. "
                            + $"The paper has plots only."
                    ),
                ],
            },
            runner.Tabulate(
                "The second unknown at the end: two stages fitted to w, three unfitted",
                [ode.Simulate(methods[1].Scheme, counts[0], 1), ode.Simulate(methods[2].Scheme, counts[0], 1)]
            ),
        ];
    }
}
