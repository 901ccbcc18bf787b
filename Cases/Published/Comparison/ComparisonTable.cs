using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;

namespace Adjoint.Cases.Published.Comparison;

/// <summary>A run, with the row that the paper prints for it, if any.</summary>
internal sealed record Compared(string Label, Printed? Printed, QoiEstimate Ours);

/// <summary>Builds tables in which a line of ours follows each printed line.</summary>
internal static class ComparisonTable
{
    public const string PrintedLine = "printed";
    public const string OurLine = "ours";

    // The papers print parts far below the estimate, so ours go on for so many places more.
    private const int PlacesForSmallParts = 3;

    /// <summary>The estimate, the true error, the effectivity and the parts of each run.</summary>
    public static Table Of(string title, string label, IReadOnlyList<PartColumn> parts, IEnumerable<Compared> runs)
    {
        EstimateColumns estimate = new(parts);
        return Lines(title, label, [.. estimate.Columns], runs.Select(Cells));

        (string, object?[]?, object?[]) Cells(Compared run)
        {
            // The checked runs are those with shocks, which amplify round-off.
            int sparePlaces = run.Ours.Run.Simulation.Check ? 0 : PlacesForSmallParts;
            StableParts stable = new(run.Ours, EstimateColumns.Digits) { SparePlaces = sparePlaces };
            object?[]? printed = run.Printed is null ? null : EstimateColumns.Cells(run.Printed);
            return (run.Label, printed, estimate.Cells(stable, run.Ours.TrueError));
        }
    }

    /// <summary>Any numbers. A line that is shorter than the columns is filled with blanks.</summary>
    public static Table Paired(
        string title,
        string label,
        IReadOnlyList<Column> columns,
        IEnumerable<(string Label, double?[]? Printed, double?[] Ours)> runs
    ) => Lines(title, label, columns, runs);

    public static Column Error(string name) => new(name, Column.Scientific);

    private static Table Lines<T>(
        string title,
        string label,
        IReadOnlyList<Column> columns,
        IEnumerable<(string Label, T[]? Printed, T[] Ours)> runs
    )
    {
        List<object?[]> lines = [];
        foreach ((string name, T[]? printed, T[] ours) in runs)
        {
            if (printed is not null)
                lines.Add(Line(name, PrintedLine, printed));
            lines.Add(Line(printed is null ? name : "", OurLine, ours));
        }

        return new Table(title, [new(label), new("Source"), .. columns], lines);

        object?[] Line(string name, string source, T[] cells) =>
            [name, source, .. columns.Select((_, i) => (object?)cells.ElementAtOrDefault(i))];
    }
}
