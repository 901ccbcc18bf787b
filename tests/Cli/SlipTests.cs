using System.Text.Json.Nodes;
using Adjoint.Cli;
using Adjoint.Cli.Interaction;
using Adjoint.Tests.Problems;
using Microsoft.Extensions.DependencyInjection;

namespace Adjoint.Tests.Cli;

/// <summary>Slips that must neither pass without a word nor cost a finished run.</summary>
public sealed class SlipTests : IDisposable
{
    private static readonly string Ode = Repository.Path("examples", "starter-ode.toml");
    private static readonly string Pde = Repository.Path("examples", "starter-pde.toml");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("rnu ODE", "no command 'rnu'")]
    [InlineData("run --jsn ODE", "no option --jsn")]
    [InlineData("run ODE --html --json", "needs the name of a file")]
    [InlineData("run ODE --csv ", "needs the name of a folder")]
    [InlineData("run ODE --csv ODE", "is not a folder")]
    [InlineData("run ODE --tol 1 --max-passes 0.5", "whole number")]
    [InlineData("run ODE --raise-order", "belongs to --tol")]
    [InlineData("run ODE --set unknowns.bond.initial=1", "Did you mean 'bound'?")]
    [InlineData("run PIPE --set data.stem.file=steam.csv", "no data 'stem'. Did you mean 'steam'?")]
    [InlineData("run PIPE --set data.stem={points=[[0,1],[1,2]]}", "no data 'stem'")]
    [InlineData("run ODE --html LOG", "not a folder or an input")]
    [InlineData("run ODE --csv OUT --times ,", "--times needs numbers")]
    [InlineData("run ODE --max-passes 3", "limits of --tol")]
    [InlineData("run ODE --set time.scheme=ars232", "Did you mean 'ARS(2,3,2)'?")]
    [InlineData("run ODE --set time={end=1,steps=4,local_tolerance=1e-3,scheme='SBDF2'}", "cannot be combined")]
    [InlineData("run PDE --set unknowns.u.initial=log(x-1)", "unknowns.u.initial: The value is not finite at x = 0")]
    [InlineData("sweep ODE --vary parameters.feed=0,5:1,5:3 --out OUT", "decimal point")]
    public void BadInput_IsRefusedBeforeAnyRun(string command, string expected)
    {
        (int status, string output, string messages) = Tools.TryInvoke(Words(command));
        Assert.Equal((2, ""), (status, output));
        Assert.Contains(expected, messages);
    }

    [Fact]
    public void Set_StepsAfterALocalTolerance_ReplacesIt() =>
        Assert.Equal(37, (int)Json("run ODE --set time.local_tolerance=1e-3 --set time.steps=37")["work"]!["steps"]!);

    [Fact]
    public void Sweep_RangeOfSteps_IsRounded()
    {
        Tools.Invoke(Words("sweep ODE --vary time.steps=10:100:4:log --out OUT"));
        Assert.Equal(
            ["10", "22", "46", "100"],
            File.ReadLines(scratch["out/results.csv"]).Skip(1).Select(line => line.Split(',')[0])
        );
    }

    [Fact]
    public void Folders_UsedAgain_HoldOneRunAndTheUsersOwnFiles()
    {
        Tools.Invoke(Words("run PDE --csv OUT --vtk OUT"));
        File.WriteAllText(scratch["out/passes.csv"], "my own");
        Tools.Invoke(Words("run PDE --set time.end=0.01 --set time.steps=2 --vtk OUT"));
        Tools.Invoke(Words("run ODE --csv OUT"));
        Assert.Equal(
            [
                "fields.csv",
                "histories.csv",
                "passes.csv",
                "quantities.csv",
                "solution-0000.vtu",
                "solution-0001.vtu",
                "solution-0002.vtu",
                "solution.pvd",
                "steps.csv",
            ],
            Directory.GetFiles(scratch["out"]).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("event,t\ndose,0.5\n", false)]
    [InlineData("event,time,amount\ndose,0.5,300\n", true)]
    public void Csv_FolderWithAListOfEvents_KeepsItIfItIsTheUsers(string list, bool isKept)
    {
        Directory.CreateDirectory(scratch["out"]);
        File.WriteAllText(scratch["out/events.csv"], list);
        Tools.Invoke(Words("run ODE --csv OUT"));
        Assert.Equal(isKept, File.Exists(scratch["out/events.csv"]));
    }

    [Fact]
    public void Set_NewDataThatAFormulaCalls_IsUsed()
    {
        JsonNode report = Json("run ODE --set data.flat.points=[[0,3],[2,3]] --set qoi.product.integral=flat(t)");
        Close.Absolute(6, (double)report["qois"]![0]!["value"]!, 1e-12);
    }

    [Fact]
    public void Tolerance_OutOfReach_ReportsACheckedPass() =>
        Assert.True((double)Json("run PDE --tol 1e-9 --max-work 10")["qois"]![0]!["uncertainty"]! > 0);

    [Fact]
    public void Run_TrueBlowUp_AdvisesAnEndBeforeIt()
    {
        JsonNode report = Json(
            "run ODE --set unknowns={y={initial=1,explicit='y^2'}} --set qoi={q.final='y'} --set "
                + "time={end=2,steps=20,scheme='ARS(3,4,3)'}"
        );
        Assert.StartsWith("time.end=0.", (string?)report["advice"]![0]!["set"]![0]);
        Assert.Equal("ARS(3,4,3)", (string?)report["scheme"]);
    }

    [Fact]
    public void Run_FileWithAStrayByte_IsRead()
    {
        File.WriteAllBytes(scratch["stray.toml"], [.. "# Gäbää "u8, 0xE9, (byte)'\n', .. File.ReadAllBytes(Ode)]);
        Assert.Equal(Tools.Invoke("run", Ode), Tools.Invoke("run", scratch["stray.toml"]));
    }

    [Fact]
    public void Run_OutputThatIsFull_SaysSo()
    {
        using ServiceProvider services = CommandLine.Services().BuildServiceProvider();
        using FullWriter output = new();
        using StringWriter messages = new();
        Assert.Equal(1, new CommandLine(services, new Terminal(output, messages)).Run(["run", Ode]));
        Assert.Contains("No space left", messages.ToString());
    }

    private JsonNode Json(string command) => JsonNode.Parse(Tools.TryInvoke([.. Words(command), "--json"]).Output)!;

    private string[] Words(string command) =>
        [
            .. command
                .Split(' ')
                .Select(word =>
                    word switch
                    {
                        "ODE" => Ode,
                        "PDE" => Pde,
                        "PIPE" => Repository.Path("examples", "steam-pipe.toml"),
                        "LOG" => scratch["log.csv"],
                        "OUT" => scratch["out"],
                        _ => word,
                    }
                ),
        ];

    private sealed class FullWriter : StringWriter
    {
        public override void Write(string? value) => throw new IOException("No space left on device");
    }
}
