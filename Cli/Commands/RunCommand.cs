using System.CommandLine;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint run FILE.</summary>
internal sealed class RunCommand : Command
{
    private const int Frames = 20;

    private readonly ProblemOptions problem;
    private readonly Option<double?> tolerance = Numbers.Positive("--tol", "Refine until each quantity's absolute error is below this.");
    private readonly Option<double?> mostWork = Numbers.Positive("--max-work", "With --tol: give up before a pass of more steps times unknowns (5e7).");
    private readonly Option<double?> mostPasses = Numbers.Positive("--max-passes", "With --tol: give up after this many passes (30).");
    private readonly Option<bool> json = new("--json") { Description = "Print JSON in place of the text report." };
    private readonly Option<string> vtk = new("--vtk") { Description = "Write the fields of a PDE as a time series for ParaView.", HelpName = "folder" };
    private readonly ErrorEstimator estimator;
    private readonly Terminal terminal;

    public RunCommand(ProblemFileReader reader, ErrorEstimator estimator, Terminal terminal)
        : base("run", "Solve a problem file, and estimate the error in its quantities of interest.")
    {
        (this.estimator, this.terminal, problem) = (estimator, terminal, new ProblemOptions(this, reader));
        foreach (Option option in new Option[] { tolerance, mostWork, mostPasses, json, vtk })
            Add(option);
        SetAction(parsed => (int)Execute(parsed));
    }

    private ExitStatus Execute(ParseResult parsed)
    {
        Simulation simulation = problem.Load(parsed) with { Frames = parsed.GetValue(vtk) is null ? 0 : Frames };
        try
        {
            Estimation run = parsed.GetValue(tolerance) is double error ? estimator.Adapt(simulation, ToleranceOf(parsed, error), terminal) : estimator.Run(simulation, terminal);
            terminal.Output.Write(parsed.GetValue(json) ? JsonReport.Of(run) + "\n" : TextReport.Of(run));
            WriteFiles(parsed, run);
            return ExitStatus.Done;
        }
        catch (EstimationException failure)
        {
            terminal.Output.Write(parsed.GetValue(json) ? JsonReport.Of(failure) + "\n" : failure.Best is null ? "" : TextReport.Of(failure.Best));
            terminal.Complain(failure.Message);
            terminal.Messages.Write(TextReport.Of(failure.Advice));
            if (failure.Best is not null)
                WriteFiles(parsed, failure.Best);
            return ExitStatus.Failed;
        }
    }

    private Tolerance ToleranceOf(ParseResult parsed, double error)
    {
        Tolerance defaults = error;
        return defaults with { MostWork = parsed.GetValue(mostWork) ?? defaults.MostWork, MostPasses = (int?)parsed.GetValue(mostPasses) ?? defaults.MostPasses };
    }

    private void WriteFiles(ParseResult parsed, Estimation run)
    {
        if (parsed.GetValue(vtk) is string folder)
            VtkReport.Write(run, folder);
    }
}
