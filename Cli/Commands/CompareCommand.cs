using System.CommandLine;
using Adjoint.Cases;
using Adjoint.Cli.Interaction;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Html;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint compare FILE.</summary>
internal sealed class CompareCommand : Command
{
    public CompareCommand(ProblemFileReader reader, IEnumerable<Scheme> known, Terminal terminal)
        : base("compare", "Run one problem with several schemes and numbers of steps, and rank them by error and work.")
    {
        ProblemOptions problem = new(this, reader);
        Option<string[]> schemes = new("--schemes")
        {
            Description = "Names with commas between them. The default is a few of each family.",
            HelpName = "a,b",
        };
        Option<string[]> steps = new("--steps")
        {
            Description = "Numbers of steps. The default is the file's, doubled twice.",
            HelpName = "20,40",
        };
        Option<bool> json = new("--json") { Description = "Print JSON in place of the table." };
        Add(schemes);
        Add(steps);
        Add(json);
        OutputOptions files = new(this, terminal);
        SetAction(parsed =>
        {
            if (parsed.GetValue(json))
                files.LeaveOutputToJson(parsed);
            ProblemSource source = reader.Open(problem.FileOf(parsed));
            string[] settings = problem.SettingsOf(parsed);
            Simulation simulation = source.Load(settings);
            string[] names = [.. Items(parsed.GetValue(schemes)).Select(name => Schemes.Find(name, known).Name)];
            int[] counts = [.. Items(parsed.GetValue(steps)).Select(Count)];

            // Each scheme is read through the file, so that it gets the file's parameters.
            IEnumerable<Scheme> usual = SchemeComparison.UsualSchemes.Select(scheme => Named(scheme.Name));
            IEnumerable<Scheme> chosen =
                names.Length > 0
                    ? names.Distinct().Select(Named)
                    : SchemeComparison
                        .Suitable(simulation.Problem, usual)
                        .Prepend(simulation.Scheme)
                        .DistinctBy(scheme => scheme.Name);
            SchemeComparison comparison = SchemeComparison.Run(
                simulation,
                [.. chosen],
                counts.Length > 0 ? counts : null,
                terminal,
                terminal.Cancellation
            );
            if (parsed.GetValue(json))
                terminal.PrintJson(JsonReport.Of(comparison));
            else
                files.Print(parsed, TextReport.Of(comparison));
            files.Write(parsed, () => HtmlReport.Of(comparison), folder => CsvReport.Write(comparison, folder));

            Scheme Named(string name) => source.Load([.. settings, $"time.scheme={name}"]).Scheme;
        });
    }

    private static IEnumerable<string> Items(string[]? lists) => (lists ?? []).SelectMany(Lists.Split);

    private static int Count(string text) =>
        Numbers.ReadCount(text)
        ?? throw new ProblemException($"--steps needs positive whole numbers, as in --steps 20,40, not '{text}'.");
}
