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
        Add(file);
        Add(settings);
        Add(json);
        SetAction(parsed =>
        {
            Estimation run = estimator.Run(reader.Load(parsed.GetRequiredValue(file), parsed.GetValue(settings) ?? []));
            terminal.Output.Write(parsed.GetValue(json) ? JsonReport.Of(run) + "\n" : TextReport.Of(run));
        });
    }
}
