using System.Globalization;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Numerics.Files;

namespace Adjoint.Reports;

/// <summary>Tables for spreadsheets and scripts: UTF-8, with commas, and every digit of each number.</summary>
public static class CsvReport
{
    /// <summary>Writes one table.</summary>
    /// <exception cref="ProblemException">The file cannot be written. An existing one is left whole.</exception>
    public static void Write(Table table, string path)
    {
        ArgumentNullException.ThrowIfNull(table);
        OutputFile.Write(path, writer =>
        {
            foreach (object?[] row in table.Rows.Prepend([.. table.Columns.Select(column => column.Name)]))
                writer.WriteLine(string.Join(',', row.Select(Cell)));
        });
    }

    /// <summary>
    /// Writes a run's quantities, its errors by step and by cell, its fields, histories, events, gradients and passes,
    /// as files in a folder. They replace those of an earlier run.
    /// </summary>
    /// <exception cref="ProblemException">A file cannot be written.</exception>
    public static void Write(Estimation run, string folder)
    {
        ArgumentNullException.ThrowIfNull(run);
        RunTables.RequireOneProcess(run);

        // A file that this run does not write is removed only if it starts as ours do, since it may be the user's own.
        Dictionary<string, string> unwritten = new()
        {
            ["cells"] = "quantity,cell,x,",
            ["space-time"] = "quantity,start,end,cell,",
            ["events"] = "event,t\n",
            ["gradients"] = "quantity,parameter,value,derivative,",
            ["passes"] = "Pass,steps,unknowns,",
        };
        foreach ((string name, Table table) in RunTables.All(run))
        {
            Write(table, Path.Combine(folder, name + ".csv"));
            unwritten.Remove(name);
        }

        foreach ((string name, string header) in unwritten)
            OutputFile.RemoveStale(Path.Combine(folder, name + ".csv"), header);
    }

    /// <summary>Writes the ranking of a comparison as runs.csv in a folder.</summary>
    /// <exception cref="ProblemException">The file cannot be written.</exception>
    public static void Write(SchemeComparison comparison, string folder)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        Write(Summary.Ranking(comparison), Path.Combine(folder, "runs.csv"));
    }

    private static string Cell(object? value) =>
        value switch
        {
            null => "",
            bool flag => flag ? "true" : "false",
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => Text(TextReport.Printable(value.ToString() ?? "").Replace('\n', ' ')),
        };

    /// <summary>A spreadsheet would run text that starts like a formula, so an apostrophe goes before it.</summary>
    private static string Text(string text)
    {
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
