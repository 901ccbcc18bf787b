using Adjoint.ErrorEstimation;
using Adjoint.Reports;

namespace Adjoint.Cli;

/// <summary>Where a command writes: results to one stream, and messages to the other.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Messages) : IProgress<RunProgress>
{
    public void Report(RunProgress value)
    {
        if (value.Pass is { } pass)
            Messages.WriteLine(FormattableString.Invariant($"{value.Phase}: {pass.Steps} steps, {pass.Unknowns} unknowns, {pass.Error:'error '0.0e+00', '}{pass.Outcome}"));
    }

    public void Complain(string message) => Messages.WriteLine($"adjoint: {TextReport.Printable(message)}");
}

/// <summary>What the process tells its caller.</summary>
internal enum ExitStatus
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
}
