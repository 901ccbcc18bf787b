using Adjoint.Reports;

namespace Adjoint.Cli;

/// <summary>Where a command writes: results to one stream, and messages to the other.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Messages)
{
    public void Complain(string message) => Messages.WriteLine($"adjoint: {TextReport.Printable(message)}");
}

/// <summary>What the process tells its caller.</summary>
internal enum ExitStatus
{
    Done = 0,
    Failed = 1,
    BadInput = 2,
}
