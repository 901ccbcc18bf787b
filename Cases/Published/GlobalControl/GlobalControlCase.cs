using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.GlobalControl;

/// <summary>How near the global error of the three pairs comes to the tolerance of their local control.</summary>
/// <param name="isLarge">Whether it takes every problem through a range of tolerances.</param>
internal sealed class GlobalControlCase(bool isLarge = false) : PublishedCase
{
    // Round-off shows in smaller errors.
    private const double LeastError = 2e-9;

    private static readonly Scheme[] Pairs = [Schemes.Dqc23, Schemes.Dqc32, Schemes.Dqc42];
    private static readonly double[] EasyTolerances = [1e-4, 1e-6];
    private static readonly double[] LargeTolerances = [1e-2, 1e-4, 1e-6, 1e-8];

    // Each with an unknown whose error is among the largest.
    private static readonly (string Name, SolvedOde Ode, int Unknown)[] Easy =
    [
        ("I to t = 2", ControlProblems.First(2), 1),
        ("II", ControlProblems.Second, 0),
        ("III, e = 0", Orbits.Kepler(0, 20), 0),
    ];

    public override string Name => "global-control";

    public override string Title =>
        "Global error control by the dqc pairs on problems I to IV and the Lorenz system (section 4)";

    public override string Source => Papers.QuasiConsistentPeers;

    public override PublishedCase? Large => isLarge ? null : new GlobalControlCase(isLarge: true);

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        ControlProblem[] easy = [.. Easy.Select(problem => ControlProblem.Of(problem.Name, problem.Ode))];
        ControlProblem eccentric = ControlProblem.Of("III, e = 0.9", Orbits.Kepler(0.9, 20));
        SplitOde orbit = ControlProblems.Arenstorf;
        (ControlProblem Problem, double[] Tolerances)[] runs =
        [
            .. easy.Select(problem => (problem, EasyTolerances)),
            (ControlProblem.Of("I to t = 3", ControlProblems.First(3)), [1e-4]),
            (ControlProblem.Of("I to t = 4", ControlProblems.First(4)), [1e-4]),
            (eccentric, [1e-4]),
            (ControlProblem.KnownAtEnd("IV", orbit, orbit.Initial), [1e-5]),
            (ControlProblem.KnownAtEnd("Lorenz", ControlProblems.Lorenz, ControlProblems.LorenzEnd), [1e-4]),
        ];
        TimeGrid controlled = TimeGrid.Controlled(EqualErrorTable.LocalTolerance);
        return
        [
            Ratios(runner, isLarge ? runs.Select(run => (run.Problem, LargeTolerances)) : runs),
            runner.Tabulate(
                "x2 of I, and x1 of II and III (e = 0), at the end, for each pair at the tolerance 1e-4",
                Pairs.SelectMany(pair =>
                    Easy.Select(problem => problem.Ode.Simulate(pair, controlled, problem.Unknown))
                )
            ),
            EqualErrorTable.Of(runner, isLarge ? [.. easy, eccentric] : easy, Pairs),
        ];
    }

    private static Table Ratios(CaseRunner runner, IEnumerable<(ControlProblem Problem, double[] Tolerances)> runs)
    {
        return new Table(
            "The largest error over the tolerance",
            [
                new("Problem"),
                new("Tolerance", "0e+00"),
                .. Pairs.SelectMany(pair => new Column[] { new(pair.Name, "0.0e+00"), new("Steps", "0") }),
            ],
            [.. runs.SelectMany(run => run.Tolerances.Select(tolerance => Row(run.Problem, tolerance)))]
        )
        {
            Notes =
            [
                "The paper has plots only. The ratio of dqc2(3) nears 1 only as the tolerance falls. The other two "
                    + "control the same estimate, but go on with the more accurate value. For IV and Lorenz the error "
                    + "is that at the end. An error below 2e-9 is marked small, since round-off shows in it.",
            ],
        };

        object?[] Row(ControlProblem problem, double tolerance) =>
            [problem.Name, tolerance, .. Pairs.SelectMany(pair => Cells(problem, pair, tolerance))];

        object?[] Cells(ControlProblem problem, Scheme pair, double tolerance)
        {
            try
            {
                (double ratio, int steps) = problem.Measure(runner, pair, tolerance);
                return [ratio * tolerance < LeastError ? StableParts.Small : ratio, steps];
            }
            catch (ComputationException)
            {
                // The solution has left the range of its formulas, or the steps have reached their limit.
                return ["fails", null];
            }
        }
    }
}
