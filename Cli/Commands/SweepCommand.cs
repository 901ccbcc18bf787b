using System.CommandLine;
using Adjoint.Cases;
using Adjoint.Cli.Interaction;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Reports;

namespace Adjoint.Cli.Commands;

/// <summary>adjoint sweep FILE.</summary>
internal sealed class SweepCommand : Command
{
    /// <summary>Warnings that name a place can differ in every run. The saved runs have them all.</summary>
    private const int MostWarnings = 5;

    public SweepCommand(ProblemFileReader reader, Terminal terminal)
        : base(
            "sweep",
            "Run a grid of settings on all cores, and collect the quantities in one CSV file. Run it again to resume."
        )
    {
        ProblemOptions problem = new(this, reader);
        Option<string[]> vary = new("--vary")
        {
            Description = "A key with a list a,b,c, or a range from:to:count[:log]. Repeatable.",
            HelpName = "key=values",
            Required = true,
        };
        Option<string> folder = Places.Folder("--out", "Where the runs and results.csv go.");
        folder.Required = true;
        Add(vary);
        Add(folder);
        ToleranceOptions tolerances = new(this, "Refine each run to this absolute error.", hasLimits: false);
        Option<int?> jobs = Numbers.Count("--jobs", "The runs at a time. The default is one for each core.");
        Add(jobs);
        ShareOption shares = new(this);
        SetAction(parsed =>
        {
            (SweepShare share, string? explanation) = shares.Choose(parsed);
            Sweep sweep = new(
                problem.FileOf(parsed),
                [.. parsed.GetRequiredValue(vary).Select(Axis)],
                parsed.GetRequiredValue(folder)
            )
            {
                Reader = reader,
                Settings = problem.SettingsOf(parsed),
                Tolerance = tolerances.Read(parsed),
                Jobs = parsed.GetValue(jobs) ?? Environment.ProcessorCount,
                Share = share,
            };
            if (explanation is not null)
                terminal.Complain(explanation);
            Execute(sweep, terminal);
        });
    }

    private static void Execute(Sweep sweep, Terminal terminal)
    {
        SweepPlan plan = sweep.Plan();
        foreach (string note in plan.Notes)
            terminal.Complain(note);
        KeepUnverified(plan, sweep.Folder, terminal);

        terminal.Farewell = "The finished runs are saved, and the same command goes on from them.";
        Table results = plan.Run(terminal, terminal.Cancellation);

        // Another rank may finish between collecting and writing, and its file must not be replaced by an older one.
        string path = Path.Combine(sweep.Folder, "results.csv");
        int written;
        do
        {
            lock (terminal.Files)
                CsvReport.Write(results, path);
            written = results.Rows.Count;
            results = plan.Collect();
        } while (written < results.Rows.Count);

        terminal.Output.WriteLine(TextReport.Printable($"{results.Title}: {path}"));
        foreach (string warning in plan.CollectWarnings().Take(MostWarnings))
            terminal.Complain($"Warning: {warning}");
        if (results.Rows.Select(row => row[^1]).OfType<string>().FirstOrDefault() is string failure)
            terminal.Complain($"The first failure: {failure}");
        if (written < plan.RunCount)
            terminal.Complain("The rest belongs to other shares. If no process takes them, resume with --share all.");
    }

    /// <summary>The new results will replace these rows in results.csv, so they get a file of their own.</summary>
    private static void KeepUnverified(SweepPlan plan, string folder, Terminal terminal)
    {
        Table unverified = plan.CollectUnverified();
        string path = Path.Combine(folder, "results-unverified.csv");
        if (unverified.Rows.Count == 0 || File.Exists(path))
            return;
        lock (terminal.Files)
            CsvReport.Write(unverified, path);
        terminal.Complain($"The rows of the runs that cannot be vouched for are kept in {path}.");
    }

    private static SweepAxis Axis(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string key, string values])
        {
            throw new ProblemException(
                $"--vary {text}: Give a key, '=' and its values, as in --vary parameters.k=1,2,5."
            );
        }

        string[] range = values.Split(':', StringSplitOptions.TrimEntries);
        bool startsWithNumber = range[0] is [(>= '0' and <= '9') or '-' or '+' or '.', ..];
        if (range.Length == 1 || !startsWithNumber)
            return new SweepAxis(key, [.. Lists.Split(values)]);

        bool isLogarithmic = range is [_, _, _, "log"];
        double[] numbers = [.. range.Take(3).Select(NumberOrNaN)];
        if ((range.Length == 3 || isLogarithmic) && double.IsInteger(numbers[2]) && !numbers.Any(double.IsNaN))
            return SweepAxis.Range(key, numbers[0], numbers[1], (int)numbers[2], isLogarithmic);
        throw new ProblemException(
            $"--vary {text}: A range is from:to:count, or from:to:count:log. "
                + "Its numbers have a decimal point, not a comma."
        );
    }

    private static double NumberOrNaN(string text) => Numbers.TryRead(text, out double number) ? number : double.NaN;
}
