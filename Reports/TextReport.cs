using System.Text;
using Adjoint.ErrorEstimation;

namespace Adjoint.Reports;

/// <summary>Reports for a terminal.</summary>
public static class TextReport
{
    /// <summary>Paragraphs are wrapped at this column.</summary>
    private const int Width = 100;

    /// <summary>Each quantity with its error and the error's parts, then the warnings and the advice.</summary>
    public static string Of(Estimation run)
    {
        ArgumentNullException.ThrowIfNull(run);
        StringBuilder text = new();
        if (run.Simulation.Title is { Length: > 0 } title)
            Line(text, title);
        Line(text, Summary.Setting(run));
        foreach (string sentence in Summary.Events(run))
            Paragraph(text, "", sentence);
        foreach (QoiEstimate qoi in run.Qois)
        {
            Line(text.Append('\n'), $"Quantity {qoi.Qoi.Name}: {Headline.Of(qoi)}");
            foreach ((string label, string value) in Summary.Facts(qoi))
                Line(text, $"  {label, -17}{value}");
            Append(text.Append('\n'), Summary.Parts(qoi), "  ");
            if (GradientSummary.Of(qoi) is { } gradient)
                Append(text.Append('\n'), gradient, "  ");
        }

        Line(
            text.Append('\n'),
            "An error is the exact value minus the computed one. The parts add up to the estimate."
        );
        foreach (string warning in run.Warnings)
            Paragraph(text.Append('\n'), "Warning: ", warning);
        if (run.Adaptation is { } adaptation)
            Append(text.Append('\n'), Summary.Passes(adaptation), "");
        return text.Append(Of(run.Advice)).ToString();
    }

    /// <summary>A numbered list of advice, with the options that apply each item.</summary>
    public static string Of(IReadOnlyList<Advice> advice)
    {
        ArgumentNullException.ThrowIfNull(advice);
        StringBuilder text = new(advice.Count > 0 ? "\nWhat to change, best first\n" : "");
        foreach ((int index, Advice item) in advice.Index())
        {
            Paragraph(
                text,
                FormattableString.Invariant($"  {index + 1}. "),
                $"{item.Text} {AdviceSummary.Prediction(item)}"
            );
            Line(text, "     " + AdviceSummary.Options(item));
        }

        return text.ToString();
    }

    /// <summary>The runs of a comparison, by rank.</summary>
    public static string Of(SchemeComparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return Of(Summary.Ranking(comparison));
    }

    /// <summary>A scheme's limits, and pictures of its regions.</summary>
    /// <param name="stability">The scheme's stability.</param>
    /// <param name="angle">The half angle of the stiff sector, in degrees.</param>
    public static string Of(Forward.Stability stability, double angle)
    {
        ArgumentNullException.ThrowIfNull(stability);
        return Of(StabilitySummary.Limits(stability)) + StabilitySummary.Pictures(stability, angle);
    }

    /// <summary>A split's explicit spectrum, its longest stable step, and delta and sigma by the recipes.</summary>
    public static string Of(SplitAnalysis analysis)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        return StabilitySummary.WithoutSplit(analysis) is string reason
            ? Paragraph(new StringBuilder(), "", reason).ToString()
            : Of(StabilitySummary.Tables(analysis));
    }

    /// <summary>Tables with aligned columns.</summary>
    public static string Of(params IEnumerable<Table> tables)
    {
        ArgumentNullException.ThrowIfNull(tables);
        StringBuilder text = new();
        foreach (Table table in tables)
            Append(text.Length > 0 ? text.Append('\n') : text, table, "");
        return text.ToString();
    }

    /// <summary>Text in which no control character can act on a terminal, or spoil XML. Line ends stay.</summary>
    public static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(letter => IsPrintable(letter) ? letter : new Rune(' ')));

    private static bool IsPrintable(Rune letter) =>
        letter.Value == '\n' || !(Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF);

    private static void Append(StringBuilder text, Table table, string indent)
    {
        if (table.Title.Length > 0)
            Paragraph(text, indent, table.Title).Append('\n');
        string[][] rows =
        [
            [.. table.Columns.Select(column => column.Name)],
            .. table.Rows.Select(row => table.Columns.Zip(row, (column, cell) => column.Show(cell)).ToArray()),
        ];
        int[] widths = [.. table.Columns.Select((_, i) => rows.Max(row => row[i].Length))];
        foreach (string[] row in rows)
            Line(text, indent + string.Join("  ", row.Select(Aligned)));
        foreach (string note in table.Notes)
            Paragraph(text.Append('\n'), indent, note);

        // Text stands to the left, and numbers to the right.
        string Aligned(string cell, int column) =>
            table.Columns[column].Format is null ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);
    }

    private static StringBuilder Paragraph(StringBuilder text, string lead, string paragraph)
    {
        string line = lead;
        foreach (string word in paragraph.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > lead.Length && line.Length + word.Length > Width)
            {
                Line(text, line);
                line = new string(' ', lead.Length);
            }

            line += word + " ";
        }

        return Line(text, line);
    }

    private static StringBuilder Line(StringBuilder text, string line) =>
        text.Append(Printable(line).Replace('\n', ' ').TrimEnd()).Append('\n');
}
