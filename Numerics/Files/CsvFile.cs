using System.Globalization;
using Adjoint.Forward;
using Adjoint.Numerics.Failures;
using nietras.SeparatedValues;
using static System.FormattableString;

namespace Adjoint.Numerics.Files;

/// <summary>
/// Reads columns of numbers from a CSV file as spreadsheets, instruments and people save it. It guesses no number:
/// whatever is missing or ambiguous gets a message with its line.
/// </summary>
internal sealed class CsvFile
{
    /// <summary>Some ten million rows of two columns. Reading takes about ten times as much memory.</summary>
    public const int MostBytes = 200 << 20;

    // Enough of a cell to recognise it in a message.
    private const int QuotedLength = 40;

    private readonly string path;
    private readonly CsvLayout layout;
    private readonly int firstLine;

    // The columns up to the last that has a name, or without a header up to the last that the first row fills.
    private readonly int width;

    /// <exception cref="ProblemException">The file has no row of numbers.</exception>
    public CsvFile(string path, byte[] bytes)
    {
        this.path = path;
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new ProblemException($"{path}: This is a spreadsheet or an archive. Save its table as CSV.");

        layout = Guarded(() => CsvLayout.Of(InputFile.Decode(bytes)));
        firstLine = layout.FirstLine
            ?? throw new ProblemException(
                $"{path}: No row of numbers was found. "
                    + "Give at least two columns, with commas, semicolons or tabs between them."
            );
        width =
            layout.Headers.Length == 0 ? Width(layout.FirstCells) : layout.Headers.Max(header => Width(header.Names));

        static int Width(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
    }

    /// <summary>The names of the columns, or none if the file has no header.</summary>
    public string[] Names => layout.Headers.Length == 0 ? [] : Header.Names;

    /// <summary>
    /// The fuller of the two nearest rows above the numbers, or else the upper, which has units below it.
    /// </summary>
    private (int Line, string[] Names) Header =>
        layout.Headers.Take(2).Reverse().MaxBy(header => header.Names.Count(name => name.Length > 0));

    public static string Place(string path, int line) => Invariant($"{path}:{line}");

    /// <summary>The column with a header in any case, or else with a number from 1.</summary>
    /// <exception cref="ProblemException">There is none, or there are two.</exception>
    public int Column(string name)
    {
        foreach ((int line, string[] names) in layout.Headers)
        {
            int[] found = Matches(names, StringComparison.Ordinal) is [_, ..] exact
                ? exact
                : Matches(names, StringComparison.OrdinalIgnoreCase);
            if (found.Length > 1)
                throw Fault(line, $"Several columns are called '{name}'. Give the column's number instead.");
            if (found.Length == 1)
                return found[0];
        }

        if (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            return Column(number);
        if (layout.Headers.Length == 0)
            throw Fault(firstLine, $"There is no header, so no column is called '{name}'. Give its number, from 1.");
        throw Fault(
            Header.Line,
            $"There is no column '{name}'. {Spelling.Suggest(name, Names.Where(one => one.Length > 0))}"
        );

        int[] Matches(string[] names, StringComparison comparison) =>
            [.. Enumerable.Range(0, names.Length).Where(i => Plain(names[i]).Equals(Plain(name), comparison))];
    }

    /// <summary>The column with a number from 1.</summary>
    /// <exception cref="ProblemException">There is none.</exception>
    public int Column(int number) =>
        number >= 1 && number <= Math.Max(width, layout.FirstCells.Length)
            ? number - 1
            : throw Fault(
                firstLine,
                Invariant($"There is no column {number}. The columns are numbered from 1 to {width}.")
            );

    /// <summary>
    /// A column by its place from 0, after an empty margin or a column of row numbers without a name.
    /// </summary>
    public int DefaultColumn(int place)
    {
        string[] cells = layout.Headers.Length == 0 ? layout.FirstCells : Names;
        int margin = Array.FindIndex(cells, cell => cell.Length > 0);
        return (margin + 1 < width ? Math.Max(0, margin) : 0) + place;
    }

    /// <summary>All columns, from the first default one on.</summary>
    public int[] AllColumns() => [.. Enumerable.Range(0, width).Skip(DefaultColumn(0))];

    /// <param name="columns">The columns, from 0.</param>
    /// <param name="decimalMark">A point or a comma, or null to let the file show it.</param>
    /// <exception cref="ProblemException">A cell is empty, ambiguous or no number.</exception>
    public CsvColumns Read(int[] columns, char? decimalMark)
    {
        ProblemException.ThrowUnless(decimalMark is null or '.' or ',', $"The decimal mark is a point or a comma.");
        CsvColumn[] read = Array.ConvertAll(columns, _ => new CsvColumn());
        int[] lines = Guarded(() => ReadRows(columns, read));
        return new CsvColumns(
            path,
            Array.ConvertAll(read, column => column.Values(MarkOf(column, read, decimalMark))),
            lines
        );
    }

    /// <summary>Runs of spaces of any kind count as one.</summary>
    private static string Plain(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static string Quote(ReadOnlySpan<char> cell)
    {
        IEnumerable<char> letters = cell[..Math.Min(cell.Length, QuotedLength)].ToArray();
        return $"'{string.Concat(letters.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    private int[] ReadRows(int[] columns, CsvColumn[] read)
    {
        List<int> lines = [];
        List<int> places = [];
        using SepReader reader = layout.Open();
        for (int line = 1; reader.MoveNext(); line += CsvLayout.LinesOf(reader.Current))
        {
            SepReader.Row row = reader.Current;
            if (line < firstLine || IsBlankOrComment(row))
                continue;

            layout.FindCells(row, places);
            for (int extra = width; extra < places.Count; extra++)
            {
                if (CsvNumber.Of(CsvLayout.Trim(row[places[extra]].Span)).IsNumber)
                    throw TooWide(line, extra);
            }

            for (int i = 0; i < columns.Length; i++)
            {
                ReadOnlySpan<char> cell = columns[i] < places.Count ? CsvLayout.Trim(row[places[columns[i]]].Span) : [];
                if (!read[i].TryAdd(cell, line))
                    throw NoNumber(line, columns[i], cell);
            }

            if (CsvLayout.LinesOf(row) > 1 && HidesRows(row.Span))
                throw Fault(line, "A quote opens here and is closed only in a later row. Remove it, or double it.");
            lines.Add(line);
        }

        return [.. lines];
    }

    private bool IsBlankOrComment(SepReader.Row row)
    {
        foreach (char letter in row.Span)
        {
            if (letter != layout.Separator && !CsvLayout.Trim(new ReadOnlySpan<char>(in letter)).IsEmpty)
                return CsvLayout.IsComment(row.Span.TrimStart());
        }

        return true;
    }

    /// <summary>Whether a line inside a quoted note starts as a row of data does.</summary>
    private bool HidesRows(ReadOnlySpan<char> row) =>
        row.ToString()
            .Split('\n')
            .Skip(1)
            .Select(line => line.Split(layout.Separator))
            .Any(cells => cells.Count(cell => CsvNumber.Of(cell.Trim()).IsNumber) > 1);

    private char MarkOf(CsvColumn column, CsvColumn[] all, char? given)
    {
        (int Line, string Text)? misfit = given switch
        {
            '.' => column.NeedsComma,
            ',' => column.NeedsPoint,
            _ => null,
        };
        if (misfit is (int at, string other))
            throw Fault(at, $"{Quote(other)} is no number with the decimal mark '{given}'. Correct one of them.");

        if (column is { NeedsPoint: { } point, NeedsComma: { } comma })
        {
            throw Fault(
                Math.Max(point.Line, comma.Line),
                Invariant($"{Quote(point.Text)} in line {point.Line} has a decimal point, ")
                    + Invariant($"but {Quote(comma.Text)} in line {comma.Line} has a decimal comma. Use one of them.")
            );
        }

        if ((given ?? Shown([column]) ?? Shown(all)) is char mark)
            return mark;

        // Where commas or spaces separate the cells, nobody groups thousands by points.
        if (column.Ambiguous is not (int line, string text) || (layout.Separator is ',' or ' ' && text.Contains('.')))
            return '.';
        throw Fault(
            line,
            $"{Quote(text)} is ambiguous: its mark may be a decimal one, or may group thousands. "
                + "Name the decimal mark, with decimal = \",\" or decimal = \".\" in a problem file."
        );

        static char? Shown(CsvColumn[] columns) =>
            (columns.Any(one => one.NeedsPoint is not null), columns.Any(one => one.NeedsComma is not null)) switch
            {
                (true, false) => '.',
                (false, true) => ',',
                _ => null,
            };
    }

    private ProblemException NoNumber(int line, int column, ReadOnlySpan<char> cell)
    {
        string name = column < Names.Length && Names[column].Length > 0 ? $" ({Quote(Names[column])})" : "";
        string place = Invariant($"Column {column + 1}{name}");
        if (cell.IsEmpty)
            return Fault(line, $"{place} has a gap. Fill it, or remove the row.");
        bool isClock = char.IsAsciiDigit(cell[0]) && (cell.ContainsAny(':', '/') || cell.Count('-') > 1);
        string remedy = isClock
            ? "Write dates and times of day as the time since the start, in the problem's unit."
            : "Correct it, or remove the row.";
        return Fault(line, $"{place} holds {Quote(cell)}, which is not a finite number. {remedy}");
    }

    private ProblemException TooWide(int line, int column) =>
        Fault(
            line,
            Invariant($"There is a number in column {column + 1}, but the table has {width} columns. ")
                + "If numbers hold commas, put them in quotes, or separate the cells by semicolons. "
                + "Else give each column a header."
        );

    private ProblemException Fault(int line, string message) => new($"{Place(path, line)}: {message}");

    /// <summary>The library refuses a row of many megabytes.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is NotSupportedException or InvalidDataException)
        {
            throw new ProblemException(
                $"{path}: A row is too long to read. Check that this is a CSV file, and its quotes."
            );
        }
    }
}
