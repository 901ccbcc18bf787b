using System.CommandLine;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint run FILE.</summary>
internal sealed class RunCommand : Command
{
    public RunCommand(ProblemFileReader reader, ErrorEstimator estimator, Terminal terminal)
        : base("run", "Solve a problem file, and estimate the error in its quantities of interest.")
    {
        Argument<string> file = new("file") { Description = "The problem file (TOML)." };
        Option<string[]> settings = new("--set") { Description = "Override a key, as in --set time.steps=40. Repeatable.", HelpName = "key=value" };
        Option<bool> json = new("--json") { Description = "Print JSON in place of the text report." };
        Option<string> vtk = new("--vtk") { Description = "Write the fields of a PDE as a time series for ParaView.", HelpName = "folder" };
        Add(file);
        Add(settings);
        Add(json);
        Add(vtk);
        SetAction(parsed =>
        {
            Simulation simulation = reader.Load(parsed.GetRequiredValue(file), parsed.GetValue(settings) ?? []);
            Estimation run = estimator.Run(parsed.GetValue(vtk) is null ? simulation : simulation with { Frames = 20 });
            terminal.Output.Write(parsed.GetValue(json) ? JsonReport.Of(run) + "\n" : TextReport.Of(run));
            if (parsed.GetValue(vtk) is string folder)
                VtkReport.Write(run, folder);
        });
    }
}
