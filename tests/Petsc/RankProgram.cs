using System.Text.Json;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Petsc;

namespace Adjoint.Tests.Petsc;

/// <summary>
/// The program that the tests start under mpirun. Each rank writes what it finds into a file of its own.
/// </summary>
internal static class RankProgram
{
    private const string Rod = """
        mesh = { x = [0, 1], cells = 4 }
        time = { end = 0.5, steps = 3, scheme = "ARS(2,2,2)" }
        unknowns.u = { initial = 0, implicit.diffusion = 0.01 }
        qoi.mean.final = "u"
        """;

    public static void Main(string[] arguments)
    {
        Cluster cluster = Cluster.Join();
        object results = arguments[0] switch
        {
            "runs" => Runs(cluster, arguments[2..]),
            "gathers" => Gathers(cluster),
            _ => Failures(cluster),
        };
        File.WriteAllText(Path.Combine(arguments[1], $"{cluster.Rank}.json"), JsonSerializer.Serialize(results));
    }

    private static Dictionary<string, Outcome> Runs(Cluster cluster, string[] names) =>
        names.ToDictionary(
            name => name,
            name => cluster.Together(() => Outcome.Of(SpreadProblems.Runs(cluster)[name](), cluster))
        );

    /// <summary>Each piece of work goes wrong on the last rank alone, and all go on to the next.</summary>
    private static Dictionary<string, string> Failures(Cluster cluster)
    {
        bool isLast = cluster.Rank == cluster.RankCount - 1;
        using CancellationTokenSource stop = new();
        Dictionary<string, string> failures = new()
        {
            ["thrown"] = Try(() => Run(SpreadProblems.Ring(cluster, time => Late(time, Throw)))),
            ["cancelled"] = Try(() => Run(SpreadProblems.Ring(cluster, time => Late(time, stop.Cancel))), stop.Token),
            ["out of step"] = Try(() => isLast ? cluster.Sum(1) : 0),
            ["wrong product"] = Try(() => Run(SpreadProblems.Ring(cluster, wrongEntry: SpreadProblems.RingSize - 2))),
            ["out of range"] = Try(() => Run(WithSource("sqrt(1.5 - x - 2*t)"))),
            ["pole"] = Try(() => Solve(WithSource("1/(1 - u) + 30*x"))),
            ["bad halo"] = Catch(() => cluster.CreateHalo(ownCount: 2, isLast ? 4 : 0)),
            ["long share"] = Try(() => Fetch(new double[isLast ? 3 : 2])),
            ["afterwards"] = Try(() => cluster.Sum(1)),
        };
        if (!isLast)
            failures["left"] = Try(() => cluster.Sum(1));
        return failures;

        Simulation WithSource(string source) =>
            SpreadProblems.Load(Rod, cluster, $"unknowns.u.explicit.source={source}");

        void Late(double time, Action act)
        {
            if (isLast && time > 0.15)
                act();
        }

        double Fetch(double[] share)
        {
            double[] wanted = new double[1];
            cluster.CreateHalo(ownCount: 2, wanted: 0).Fetch(share, wanted);
            return wanted[0];
        }

        string Try(Func<double> work, CancellationToken cancellation = default) =>
            Catch(() => cluster.Together(work, cancellation));
    }

    /// <summary>Gathers shares whose lengths stay, change on one rank alone, and are all 0.</summary>
    private static double[][] Gathers(Cluster cluster)
    {
        int[] lengths = cluster.Rank == 0 ? [1, 1, 1, 1, 0] : [2, 2, 0, 0, 0];
        return
        [
            .. lengths.Select(
                (length, round) => cluster.Ranks.Gather([.. Enumerable.Repeat((10.0 * round) + cluster.Rank, length)])
            ),
        ];
    }

    private static string Catch(Func<object> work)
    {
        try
        {
            return $"done: {work()}";
        }
        catch (Exception failure)
        {
            return $"{failure.GetType().Name}: {failure.Message}";
        }
    }

    private static double Run(Simulation simulation) => new ErrorEstimator().Run(simulation).Qois[0].Error;

    private static double Solve(Simulation simulation) =>
        Trajectory.Solve(simulation.Problem, simulation.Scheme, simulation.Steps).Final[0];

    private static void Throw() => throw new InvalidOperationException("The table has no such row.");
}
