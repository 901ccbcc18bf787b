using Adjoint.ErrorEstimation;
using Adjoint.Reports;

namespace Adjoint.Html;

/// <summary>Draws the states of an ODE: a few unknowns over time, and many by their entry.</summary>
internal sealed class StatePlots(Estimation run)
{
    // By entry, the table has the entry, the initial and the final state, the adjoints, and the states at other times.
    private const int FirstAdjointByEntry = 3;

    // Over time, it has the time, then a group of columns for the solution and one for each adjoint.
    private readonly Table table = RunTables.Fields(run);

    private bool IsOverTime => RunTables.IsShownOverTime(run);

    public IEnumerable<Figure?> Solution()
    {
        if (IsOverTime)
            return OverTime("The solution", group: 0);
        int adjoints = run.Qois.Count(qoi => qoi.Frames.Count > 0);
        IEnumerable<int> columns = Enumerable.Range(0, table.Columns.Count);
        IEnumerable<int> others = columns.Skip(FirstAdjointByEntry + adjoints).Take(FieldPlots.MostTimes);
        return columns.Take(1..FirstAdjointByEntry).Concat(others).Select(ByEntry);
    }

    /// <summary>The adjoints of the first quantities that have frames.</summary>
    public IEnumerable<Figure?> Adjoints(QoiEstimate[] qois) =>
        IsOverTime
            ? qois.SelectMany((qoi, index) => OverTime($"The adjoint of {qoi.Qoi.Name}", group: index + 1))
            : Enumerable.Range(FirstAdjointByEntry, qois.Length).Select(ByEntry);

    private Figure? ByEntry(int column) =>
        Charts.Lines(table.Columns[column].Name, "", new("entry of the state"), new("value"), [CurveOf(column)]);

    private IEnumerable<Figure?> OverTime(string title, int group)
    {
        IReadOnlyList<string> names = run.Solution.System.Unknowns;
        int first = 1 + (group * names.Count);
        foreach (Curve[] curves in CurveGroups.Of(names.Select((name, i) => CurveOf(first + i) with { Name = name })))
        {
            string note =
                curves.Length < names.Count ? $"For {string.Join(", ", curves.Select(one => one.Name))}." : "";
            yield return Charts.Lines(title, note, new("t"), new(curves is [Curve only] ? only.Name : "value"), curves);
        }
    }

    private Curve CurveOf(int column) =>
        new(
            table.Columns[column].Name,
            table.Rows.Where(row => row[column] is double).Select(row => ((double)row[0]!, (double)row[column]!))
        );
}
