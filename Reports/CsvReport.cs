using System.Globalization;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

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

    private static string Cell(object? value) => value switch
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
