using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Petsc;

/// <summary>Ranks wait for each other all the time, so these tests have the machine to themselves.</summary>
[CollectionDefinition(nameof(ClusterTests), DisableParallelization = true)]
[Collection(nameof(ClusterTests))]
public sealed class ClusterTests : IDisposable
{
    // The adjoint's iterations stop at 1e-6 of its own size, which is many times that of an error.
    private const double ErrorTolerance = 1e-4;

    // The stages are solved to 1e-14, which the condition of a graded mesh magnifies.
    private const double StateTolerance = 1e-9;

    private readonly Scratch scratch = new();

    public ClusterTests() => File.WriteAllText(scratch["solid.toml"], SpreadProblems.Solid);

    public void Dispose() => scratch.Dispose();

    [PetscTheory]
    [InlineData(1, "solid")]
    [InlineData(2, "solid torus front spot ring")]
    [InlineData(4, "solid ring")]
    public void Runs_OnSeveralRanks_AgreeWithOneProcess(int ranks, string names)
    {
        Dictionary<string, Outcome>[] byRank = Launch<Dictionary<string, Outcome>>(ranks, "runs", names.Split(' '));

        foreach (string name in names.Split(' '))
        {
            Outcome expected = Outcome.Of(SpreadProblems.Runs(cluster: null)[name](), cluster: null);
            Outcome found = byRank[0][name];
            Assert.Equal(expected.Unknowns, found.Unknowns);
            Assert.Equal(expected.Texts, found.Texts);
            AssertNear(expected.Final, found.Final, StateTolerance * expected.Final.Max(Math.Abs), name);
            foreach ((Outcome.Quantity alone, Outcome.Quantity spread) in expected.Qois.Zip(found.Qois))
                AssertAgree(alone, spread, name);
            Assert.All(byRank, other => Assert.Equal(found.Qois[0].Error, other[name].Qois[0].Error));
        }

        Assert.Equal(ranks == 1, byRank[0]["solid"].Held == byRank[0]["solid"].Unknowns);
        Assert.InRange(byRank[0]["solid"].Qois[0].Effectivity!.Value, 0.98, 1.02);
    }

    [PetscFact]
    public void Together_FailureOnOneRank_ReachesAllAndNoneHangs()
    {
        Dictionary<string, string>[] byRank = Launch<Dictionary<string, string>>(2, "failures");
        Dictionary<string, string> first = byRank[0];
        Dictionary<string, string> last = byRank[1];

        Assert.Equal("InvalidOperationException: The table has no such row.", last["thrown"]);
        Assert.Equal("ComputationException: On rank 1: The table has no such row.", first["thrown"]);
        Assert.All(byRank, rank => Assert.StartsWith("OperationCanceledException", rank["cancelled"]));
        Assert.All(byRank, rank => Assert.Contains("out of step", rank["out of step"]));
        Assert.All(byRank, rank => Assert.Contains($"Entry {SpreadProblems.RingSize - 2} of", rank["wrong product"]));
        Assert.Contains("sqrt", first["out of range"]);
        Assert.Equal(first["out of range"], last["out of range"]);
        Assert.Contains("pole", first["pole"]);
        Assert.Equal(first["pole"], last["pole"]);
        Assert.All(byRank, rank => Assert.Matches("^ProblemException: .*wants entry 4", rank["bad halo"]));
        Assert.All(byRank, rank => Assert.Matches("^ProblemException: .*a share of 2", rank["long share"]));
        Assert.Equal("done: 2", first["afterwards"]);
        Assert.Contains("Rank 1 has ended", first["left"]);
    }

    [PetscFact]
    public void Gather_SharesOfChangingLengths_GivesAllInTheOrderOfTheRanks()
    {
        double[][] expected =
        [
            [0, 1, 1],
            [10, 11, 11],
            [20],
            [30],
            [],
        ];

        Assert.All(Launch<double[][]>(2, "gathers"), found => Assert.Equal(expected, found));
    }

    [PetscFact]
    public void Run_Distributed_PrintsOnceAndWritesPiecesThatCoverTheMesh()
    {
        Tools.Invoke("run", scratch["solid.toml"], "--set", "time.steps=5", "--vtk", scratch["fields"]);

        string output = Tools.Run("mpirun", [.. Distributed(2), "--json", "--vtk", scratch["fields"]]);

        using JsonDocument report = JsonDocument.Parse(output);
        string[] lists = Attributes(scratch["fields/solution.pvd"], "DataSet", "file");
        string[] pieces = Attributes(scratch[$"fields/{lists[^1]}"], "Piece", "Source");
        int[] cells =
        [
            .. pieces.Select(piece =>
                int.Parse(
                    Attributes(scratch[$"fields/{piece}"], "Piece", "NumberOfCells")[0],
                    CultureInfo.InvariantCulture
                )
            ),
        ];
        Assert.True(report.RootElement.GetProperty("qois")[0].GetProperty("trusted").GetBoolean());
        Assert.Equal(6 * 4 * 4 * 4, cells.Sum());
        Assert.InRange(cells[0], 0.45 * cells.Sum(), 0.55 * cells.Sum());
        Assert.Contains("mean: adjoint of u", Attributes(scratch[$"fields/{lists[^1]}"], "PDataArray", "Name"));
        Assert.Equal(1 + (3 * lists.Length), Directory.GetFiles(scratch["fields"]).Length);
    }

    [PetscTheory]
    [InlineData("--html page.html", "--html and --csv need the whole solution")]
    [InlineData("--set unknowns.u.capacity=0", "'u' has the capacity 0")]
    [InlineData("--set time.linear_solver=sparse", "'sparse' works within one process")]
    public void Run_WhatCannotBeSpread_IsRefusedOnce(string options, string reason)
    {
        using Process run = Tools.Start("mpirun", [.. Distributed(2), .. options.Split(' ')]);

        Assert.Contains(reason, OnlyMessage(run));
        Assert.Equal(2, run.ExitCode);
    }

    [PetscFact]
    public void Run_InterruptOnOneRank_EndsAllWithOneMessageAndNoFile()
    {
        string start = $"echo $$ > {scratch["pid"]}$OMPI_COMM_WORLD_RANK; exec \"$@\"";
        string[] endless = ["--tol", "1e-9", "--set", "time.steps=2", "--vtk", scratch["fields"]];
        using Process run = Tools.Start(
            "mpirun",
            [.. Tools.Ranks(2), "sh", "-c", start, "sh", .. Command(), .. endless]
        );

        Assert.StartsWith("Finished pass 1", run.StandardError.ReadLine());
        Tools.Run("kill", "-INT", File.ReadAllText(scratch["pid1"]).Trim());

        Assert.Contains("Interrupted", OnlyMessage(run));
        Assert.NotEqual(0, run.ExitCode);
        Assert.False(Directory.Exists(scratch["fields"]));
    }

    private static void AssertAgree(Outcome.Quantity alone, Outcome.Quantity spread, string name)
    {
        double allowed = ErrorTolerance * Math.Abs(alone.Error);
        Assert.Equal(alone.Trusted, spread.Trusted);
        AssertNear([alone.Value], [spread.Value], StateTolerance * Math.Abs(alone.Value), name);
        AssertNear([alone.Error, .. alone.Parts], [spread.Error, .. spread.Parts], allowed, name);
        AssertNear(alone.ByCell, spread.ByCell, allowed, name);
        AssertNear(alone.Gradient, spread.Gradient, allowed, name);
    }

    private static void AssertNear(double[] expected, double[] found, double allowed, string name)
    {
        Assert.Equal(expected.Length, found.Length);
        double gap = expected.Zip(found, (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();
        Assert.True(gap <= allowed, $"{name}: {gap} is above {allowed}");
    }

    private static string[] Attributes(string file, string element, string attribute) =>
        [.. XDocument.Load(file).Descendants(element).Select(found => found.Attribute(attribute)!.Value)];

    private static string OnlyMessage(Process run)
    {
        Task<string> messages = run.StandardError.ReadToEndAsync();
        bool hasEnded = run.WaitForExit(TimeSpan.FromMinutes(1));
        if (!hasEnded)
            run.Kill(entireProcessTree: true);
        Assert.True(hasEnded);
        return Assert.Single(messages.Result.Split('\n'), line =>
            line.StartsWith("adjoint:", StringComparison.Ordinal)
        );
    }

    private string[] Command() => [.. Tools.Adjoint, "run", scratch["solid.toml"], "--distributed"];

    private string[] Distributed(int ranks) => [.. Tools.Ranks(ranks), .. Command()];

    private T[] Launch<T>(int ranks, string task, params string[] names)
    {
        Tools.Run(
            "mpirun",
            [.. Tools.Ranks(ranks), "dotnet", typeof(RankProgram).Assembly.Location, task, scratch[""], .. names]
        );
        return
        [
            .. Enumerable
                .Range(0, ranks)
                .Select(rank => JsonSerializer.Deserialize<T>(File.ReadAllText(scratch[$"{rank}.json"]))!),
        ];
    }
}
