using System.Globalization;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Numerics.Formulas;
using static System.FormattableString;

namespace Adjoint.Reports;

/// <summary>The words and tables that describe a run, in every format.</summary>
internal static class Summary
{
    /// <summary>The largest few terms of a part say where to look.</summary>
    private const int MostTerms = 5;

    /// <summary>So many times of an event fit on a line.</summary>
    private const int MostEventTimes = 6;

    /// <summary>The digits of an error that are shown after its first.</summary>
    private const int DecimalsOfError = 3;

    // A value has the usual six digits at least, and none of those that round-off spoils.
    private const int LeastDigits = 6;
    private const int MostDigits = 14;

    /// <summary>Dividing by a smaller unit of rounding may overflow.</summary>
    private const double SmallestUnit = 1e-300;

    public static string Setting(Estimation run)
    {
        string space = run.Simulation.Problem is Pde pde
            ? Invariant($"{Counted(pde.Mesh.CellCount, "cell")} of degree {pde.Degree}, ")
            : "";
        string split =
            run.Simulation.Problem.Sigma == 1 ? "" : Invariant($" with sigma = {run.Simulation.Problem.Sigma}");
        string steps = Counted(run.Work.Steps, "step");
        string unknowns = Counted(run.Work.Unknowns, "unknown");
        return $"{run.Simulation.Scheme.Name}{split}, {steps}, {space}{unknowns}";
    }

    /// <summary>A sentence for each of the problem's events, which says when it happened.</summary>
    public static IEnumerable<string> Events(Estimation run)
    {
        ILookup<string, double> happened = run.Solution.Events.ToLookup(one => one.Name, one => one.Time);
        foreach (string name in run.Simulation.Problem.Events.Select(one => one.Name).Distinct())
        {
            double[] times = [.. happened[name]];
            IEnumerable<string> listed =
                times.Length <= MostEventTimes
                    ? times.Select(Time)
                    : [.. times.Take(MostEventTimes - 2).Select(Time), "...", Time(times[^1])];
            string count = times.Length == 1 ? "once" : Counted(times.Length, "time");
            yield return times.Length == 0
                ? $"Event {name} never happened."
                : $"Event {name} happened {count}, at t = {string.Join(", ", listed)}.";
        }

        static string Time(double time) => Invariant($"{time:g6}");
    }

    /// <summary>The value, its error and the verdict, as pairs of a label and its text.</summary>
    public static IEnumerable<(string Label, string Text)> Facts(QoiEstimate qoi, bool withVerdict = true)
    {
        string verdict = withVerdict ? $" ({Verdict(qoi)})" : "";
        string uncertainty =
            qoi.Uncertainty < double.PositiveInfinity ? Invariant($" +/- {qoi.Uncertainty:0.0e+00}") : "";
        yield return ("computed value", Digits(qoi.Value, qoi));
        if (qoi.Qoi.Search is { Condition: null } search)
            yield return (search.Sign > 0 ? "maximum at" : "minimum at", Invariant($"t = {qoi.Time:g6}"));
        yield return ("estimated error", $"{Scientific(qoi.Error)}{uncertainty}{verdict}");
        if (qoi.Trusted || !(qoi.Uncertainty > Math.Abs(Corrected(qoi)) + Math.Abs(qoi.Value)))
            yield return ("corrected value", Digits(Corrected(qoi), qoi));
        if (qoi.TrueError is double error)
        {
            string effectivity =
                qoi.Effectivity is double ratio && Math.Abs(error) > qoi.RoundOff
                    ? Invariant($" (estimate / true error = {ratio:0.000})")
                    : "";
            yield return ("true error", Scientific(error) + effectivity);
        }
    }

    /// <summary>Each part with its share, and below a side that has several terms, the largest of them.</summary>
    public static Table Parts(QoiEstimate qoi)
    {
        double roundOff = qoi.Verdict.Estimate.RoundOff;
        double sum = ErrorPart.In(qoi).Sum(part => Math.Abs(part.Of(qoi.Parts)));
        List<object?[]> rows = [];
        foreach (ErrorPart part in ErrorPart.In(qoi))
        {
            double error = part.Of(qoi.Parts);
            rows.Add([part.Cause, part.Symbol, Visible(error), sum > roundOff ? Math.Abs(error) / sum : null]);
            TermError[] terms = [.. qoi.ByTerm.Where(term => ErrorPart.On(term.Side) == part)];
            if (terms.Length > 1)
            {
                foreach (TermError term in terms.OrderByDescending(term => Math.Abs(term.Error)).Take(MostTerms))
                    rows.Add([$"  of which {term.Name}", "", Visible(term.Error), ""]);
            }
        }

        return new Table(
            "",
            [new("Where the error comes from"), new("part"), new("error", Column.Scientific), new("share", "0%")],
            rows
        );

        double Visible(double error) => Math.Abs(error) > roundOff ? error : 0;
    }

    public static Table Passes(Adaptation adaptation)
    {
        string outcome = adaptation.Shortfall is null
            ? "reached."
            : $"not reached; this is the best pass. {adaptation.Shortfall}";
        string title = Invariant($"The tolerance {adaptation.Tolerance.Error:0.##e+00} was {outcome}");
        List<(Column Column, Func<Pass, object?> Cell)> facts =
        [
            (new("steps", "0"), pass => pass.Steps),
            (new("unknowns", "0"), pass => pass.Unknowns),
            (new("error", Column.Scientific), pass => pass.Error),
            (new("uncertainty", "0.0e+00"), pass => pass.Uncertainty),
            (new("outcome"), pass => pass.Outcome),
        ];

        // The method is shown only where it can change.
        if (adaptation.Tolerance.RaisesOrder)
        {
            facts.Add((new("scheme"), pass => pass.Scheme));
            if (adaptation.Passes.Any(pass => pass.Degree is not null))
                facts.Add((new("degree", "0"), pass => pass.Degree));
        }

        Column[] columns = [new("Pass", "0"), .. facts.Select(fact => fact.Column)];
        return new Table(title, columns, [.. adaptation.Passes.Select(Row)])
        {
            Notes = adaptation.Suggestion is string suggestion ? [suggestion] : [],
        };

        object?[] Row(Pass pass, int index) => [index + 1, .. facts.Select(fact => fact.Cell(pass))];
    }

    public static Table Ranking(SchemeComparison comparison)
    {
        const string note =
            "Rank 1 means that no other run has both less work and a smaller error from its steps. "
            + "The error is the size of the whole estimate, in which a mesh's part may cancel that of the steps. "
            + "The work is steps times stages, and the seconds are for the forward solve.";
        Column[] columns =
        [
            new("Rank", "0"),
            new("scheme"),
            new("steps", "0"),
            new("error", Column.Scientific),
            new("from steps", Column.Scientific),
            new("work", "0"),
            new("seconds", "0.000"),
            new(""),
        ];
        return new Table(comparison.Simulation.Title ?? "", columns, [.. comparison.Runs.Select(Row)])
        {
            Notes = [note],
        };

        static object?[] Row(ComparedRun run) =>
            [
                run.Rank,
                run.Scheme.Name,
                run.Steps,
                run.Error,
                run.SteppingError,
                run.Work,
                run.Seconds,
                run.Fault ?? "",
            ];
    }

    public static string Scientific(double value) => new Column("", Column.Scientific).Show(value);

    private static string Verdict(QoiEstimate qoi)
    {
        if (qoi.Trusted)
            return "trusted";
        return qoi.Run.Simulation.Check ? "NOT TRUSTED" : "unchecked";
    }

    private static string Counted(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>
    /// Rounded to the fourth digit of the error, since a correction that cancels the value leaves only noise below
    /// that.
    /// </summary>
    private static double Corrected(QoiEstimate qoi)
    {
        double corrected = qoi.Value + qoi.Error;
        double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(qoi.Error))) - DecimalsOfError);

        // Adding 0 turns -0 into 0.
        return unit > SmallestUnit ? (Math.Round(corrected / unit) * unit) + 0.0 : corrected;
    }

    /// <summary>As many digits as show the correction.</summary>
    private static string Digits(double value, QoiEstimate qoi)
    {
        double needed = Math.Ceiling(Math.Log10(Math.Abs(value) / Math.Abs(qoi.Error))) + DecimalsOfError;
        double digits = double.IsNaN(needed) ? LeastDigits : Math.Clamp(needed, LeastDigits, MostDigits);
        return value.ToString(Invariant($"g{digits}"), CultureInfo.InvariantCulture);
    }
}
