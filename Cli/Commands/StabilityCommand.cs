using System.CommandLine;
using Adjoint.Cases;
using Adjoint.Cli.Interaction;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Html;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint stability SCHEME, and adjoint stability FILE.</summary>
internal sealed class StabilityCommand : Command
{
    private const string UsualAngle = "45";

    private readonly Argument<string> subject = new("scheme or file")
    {
        Description = "The name of a scheme, or a problem file (TOML).",
    };
    private readonly Option<double?> delta = Numbers.Positive(
        "--delta",
        "With Delta1 to Delta5: their parameter (0.5)."
    );
    private readonly Option<string> angle = new("--angle")
    {
        Description = $"With a scheme: the half angle of the stiff sector, from 0 to 90 degrees ({UsualAngle}).",
        HelpName = "number",
    };
    private readonly Option<string[]> settings = new("--set")
    {
        Description = "With a file: override a key, as in --set time.steps=40. Repeatable.",
        HelpName = "key=value",
    };

    private readonly OutputOptions files;

    public StabilityCommand(IEnumerable<Scheme> schemes, ProblemFileReader reader, Terminal terminal)
        : base(
            "stability",
            "Show a scheme's stability regions, or analyse a problem's split and choose delta and sigma."
        )
    {
        Add(subject);
        foreach (Option option in new Option[] { delta, angle, settings })
            Add(option);
        files = new OutputOptions(this, terminal, hasTables: false);

        SetAction(parsed =>
        {
            if (IsFile(parsed.GetRequiredValue(subject)))
                ShowFile(parsed, reader);
            else
                ShowScheme(parsed, schemes);
        });
    }

    private static bool IsFile(string name) =>
        File.Exists(name)
        || name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
        || Path.GetFileName(name) != name;

    private void ShowFile(ParseResult parsed, ProblemFileReader reader)
    {
        if (parsed.GetValue(delta) is not null || parsed.GetValue(angle) is not null)
        {
            throw new ProblemException(
                "--delta and --angle go with the name of a scheme. With a file, use --set time.delta=0.5."
            );
        }

        SplitAnalysis analysis = new(reader.Load(parsed.GetRequiredValue(subject), parsed.GetValue(settings) ?? []));
        files.Print(parsed, TextReport.Of(analysis));
        files.Write(parsed, () => HtmlReport.Of(analysis));
    }

    private void ShowScheme(ParseResult parsed, IEnumerable<Scheme> schemes)
    {
        Scheme scheme = Schemes.Find(parsed.GetRequiredValue(subject), schemes);
        if (parsed.GetValue(settings) is [_, ..])
            throw new ProblemException("--set goes with a problem file. With a scheme, use --delta and --angle.");
        if (parsed.GetValue(delta) is double value)
        {
            scheme = scheme.Name is "Delta1" or "Delta2" or "Delta3" or "Delta4" or "Delta5"
                ? Schemes.Delta(scheme.Order, value)
                : throw new ProblemException($"{scheme.Name} has no delta. Use one of Delta1 to Delta5.");
        }

        string text = parsed.GetValue(angle) ?? UsualAngle;
        if (!Numbers.TryRead(text, out double degrees))
            throw new ProblemException($"--angle needs a number of degrees, such as 45 or 22.5, not '{text}'.");
        files.Print(parsed, TextReport.Of(new Stability(scheme), degrees));
        files.Write(parsed, () => HtmlReport.Of(new Stability(scheme), degrees));
    }
}
