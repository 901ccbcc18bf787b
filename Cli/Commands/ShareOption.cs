using System.CommandLine;
using System.CommandLine.Parsing;
using Adjoint.Cases;
using static System.FormattableString;

namespace Adjoint.Cli.Commands;

/// <summary>The share of a sweep that this process takes: the one that was asked for, or else the launcher's.</summary>
internal sealed class ShareOption
{
    private readonly Option<SweepShare?> option = new("--share")
    {
        Description = "Take share K of N, counted from 1, or 'all'. The default comes from mpirun or Slurm.",
        HelpName = "K/N",
        CustomParser = Parse,
    };

    public ShareOption(Command command) => command.Add(option);

    /// <summary>The share, and a sentence that says which it is and why. A plain start has none.</summary>
    public (SweepShare Share, string? Explanation) Choose(ParseResult parsed)
    {
        if (parsed.GetValue(option) is SweepShare given)
            return (given, $"This process takes {Describe(given)}, as --share says.");

        SweepShare share = SweepShare.FromLauncher(out string? reason);
        if (reason is null)
            return (share, null);
        return (share, $"This process takes {Describe(share)}, because {reason}. --share overrides that.");
    }

    private static string Describe(SweepShare share) =>
        share.Count == 1 ? "all runs" : Invariant($"share {share.Index + 1} of {share.Count}");

    private static SweepShare? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (text == "all")
            return new SweepShare(0, 1);
        if (Array.ConvertAll(text.Split('/'), Numbers.ReadCount) is [int own, int all] && own <= all)
            return new SweepShare(own - 1, all);
        result.AddError($"--share needs 'all', or K/N with K from 1 to N, such as 2/4, not '{text}'.");
        return null;
    }
}
