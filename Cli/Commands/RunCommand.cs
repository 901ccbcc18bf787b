using System.CommandLine;
using Adjoint.Cases;
using Adjoint.Cli.Interaction;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Html;
using Adjoint.Petsc;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint run FILE.</summary>
internal sealed class RunCommand : Command
{
    public const string Distributed = "--distributed";

    // Lines over time need many frames, and each frame of a field is large, most of all in 2D and 3D.
    private const int FramesOfOde = 400;
    private const int FramesOnLine = 50;
    private const int FramesInPlane = 20;

    private readonly ProblemOptions problem;
    private readonly OutputOptions files;
    private readonly ToleranceOptions tolerances;
    private readonly Option<bool> json = new("--json") { Description = "Print JSON in place of the text report." };
    private readonly Option<bool> snapshot = new("--snapshot")
    {
        Description = "Print a report for snapshot tests, with no timings and only stable digits.",
    };
    private readonly Option<string> vtk = Places.Folder(
        "--vtk",
        "Write the fields of a PDE as a time series for ParaView."
    );
    private readonly Option<string> times = new("--times")
    {
        Description = "With --html or --csv: show the solution at these times, as in --times 10,20,45.",
        HelpName = "list",
    };
    private readonly Option<bool> distributed = new(Distributed)
    {
        Description = "Under mpirun or srun: spread this one run of a PDE over the ranks. It needs PETSc.",
    };
    private readonly ErrorEstimator estimator;
    private readonly Terminal terminal;

    public RunCommand(ProblemFileReader reader, ErrorEstimator estimator, Terminal terminal)
        : base("run", "Solve a problem file, and estimate the error in its quantities of interest.")
    {
        this.estimator = estimator;
        this.terminal = terminal;
        problem = new ProblemOptions(this, reader);
        tolerances = new ToleranceOptions(
            this,
            "Refine until each quantity's absolute error is below this.",
            hasLimits: true
        );
        Option[] options = [json, snapshot, vtk, times, distributed];
        foreach (Option option in options)
            Add(option);
        files = new OutputOptions(this, terminal);
        SetAction(parsed =>
            (int)(parsed.GetValue(distributed) ? ExecuteAcrossRanks(parsed) : Execute(parsed, cluster: null))
        );
    }

    private static int FrameCountOf(Problem problem) =>
        (problem as Pde)?.Mesh.Dimension switch
        {
            > 1 => FramesInPlane,
            1 => FramesOnLine,
            _ => FramesOfOde,
        };

    /// <summary>Every rank makes the report, since its warnings and its advice take all of them.</summary>
    private ExitStatus ExecuteAcrossRanks(ParseResult parsed)
    {
        if (files.AreWanted(parsed))
        {
            throw new ProblemException(
                "--html and --csv need the whole solution in one process, so they do not work with --distributed. "
                    + "Use --vtk and --json."
            );
        }

        Cluster cluster = Cluster.Join();
        return cluster.Together(() => Execute(parsed, cluster), terminal.Cancellation);
    }

    private ExitStatus Execute(ParseResult parsed, Cluster? cluster)
    {
        if (parsed.GetValue(json))
            files.LeaveOutputToJson(parsed);
        Simulation simulation = Load(parsed);
        if (cluster is not null)
            simulation = simulation with { Problem = cluster.Spread(simulation.Problem) };
        if (parsed.GetValue(vtk) is not null && simulation.Problem is not Pde)
        {
            throw new ProblemException(
                "--vtk writes fields on a mesh, and this problem has none. Use --csv or --html."
            );
        }

        Tolerance? tolerance = tolerances.Read(parsed);
        if (files.AreWanted(parsed) || parsed.GetValue(vtk) is not null)
            simulation = simulation with { FrameCount = FrameCountOf(simulation.Problem) };

        try
        {
            Estimation run = tolerance is null
                ? estimator.Run(simulation, terminal, terminal.Cancellation)
                : estimator.Adapt(simulation, tolerance, terminal, terminal.Cancellation);
            Print(parsed, run);
            WriteFiles(parsed, run);
            return ExitStatus.Done;
        }
        catch (EstimationException failure)
        {
            if (parsed.GetValue(json))
                terminal.PrintJson(JsonReport.Of(failure));
            else if (failure.Best is not null)
                files.Print(parsed, TextReport.Of(failure.Best));
            terminal.Complain(failure.Message);
            terminal.Messages.Write(TextReport.Of(failure.Advice));
            if (failure.Best is not null)
                WriteFiles(parsed, failure.Best);
            else if (simulation.FrameCount > 0)
                terminal.Complain("There is no result, so no file was written.");
            return ExitStatus.Failed;
        }
    }

    private void Print(ParseResult parsed, Estimation run)
    {
        bool isSnapshot = parsed.GetValue(snapshot);
        if (parsed.GetValue(json))
            terminal.PrintJson(isSnapshot ? SnapshotReport.Json(run) : JsonReport.Of(run));
        else
            files.Print(parsed, isSnapshot ? SnapshotReport.Text(run) : TextReport.Of(run));
    }

    private Simulation Load(ParseResult parsed)
    {
        if (parsed.GetValue(times) is not string list)
            return problem.Load(parsed);
        if (!files.AreWanted(parsed))
            throw new ProblemException("--times chooses what --html and --csv show. Add one of them, or leave it out.");
        double[] chosen = [.. Lists.Split(list.Trim('[', ']')).DefaultIfEmpty(list).Select(Time)];
        return problem.Load(parsed) with { FieldTimes = chosen };

        static double Time(string text) =>
            Numbers.TryRead(text, out double time)
                ? time
                : throw new ProblemException($"--times needs numbers with commas between them, not '{text}'.");
    }

    private void WriteFiles(ParseResult parsed, Estimation run)
    {
        files.Write(parsed, () => HtmlReport.Of(run), folder => CsvReport.Write(run, folder));
        if (parsed.GetValue(vtk) is string series)
            files.Save(() => VtkReport.Write(run, series));
    }
}
