using Adjoint.Cases.Formulas;
using Adjoint.Forward;
using Adjoint.Numerics.Files;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>
/// Reads the [data.NAME] tables. Each is read when it is first needed, since parameters may call data, and points may
/// use parameters.
/// </summary>
internal sealed class DataReader(ProblemInput input)
{
    // Data whose points call later data are read by recursion, so this protects the stack.
    private const int LongestChain = 5;

    private readonly OrderedDictionary<string, Entry> tables = input.Root["data"]?.Members ?? [];
    private readonly Dictionary<string, MeasuredData> known = [];
    private readonly HashSet<string> reading = [];

    public IEnumerable<string> Names => tables.Keys;

    /// <summary>The table of some data.</summary>
    public Entry this[string name] => tables[name];

    /// <summary>The entries under [data] that name a file.</summary>
    public static IEnumerable<Entry> FileNames(Entry data) =>
        data.Members.Values.Where(table => table.IsTable).Select(table => table["file"]).OfType<Entry>();

    /// <summary>The data of a name, or null if there are none.</summary>
    public MeasuredData? Find(string name, Scope scope)
    {
        if (known.TryGetValue(name, out MeasuredData? data) || !tables.TryGetValue(name, out Entry? table))
            return data;
        if (reading.Count > LongestChain || !reading.Add(name))
        {
            throw table.Fault(
                "Its points depend on themselves, or on a long chain of later data. Write them as numbers."
            );
        }

        data = Read(name, table, scope);
        reading.Remove(name);
        known[name] = data;
        return data;
    }

    private static (double[] Arguments, double[] Values, Func<int, string> PlaceOf) ReadPoints(
        Entry points,
        Scope scope
    )
    {
        if (points.Items.Find(point => point.Value is not List<Entry> { Count: 2 }) is { } stray)
            throw stray.Fault("Each point is an argument and a value, as in: points = [[0, 1], [2, 5]]");
        return (Column(0), Column(1), row => FormattableString.Invariant($"Point {row + 1}"));

        double[] Column(int column) => [.. points.Items.Select(point => scope.Number(point.Items[column]))];
    }

    private MeasuredData Read(string name, Entry table, Scope scope)
    {
        if (!FormulaParser.IsName(name) || Functions.Has(name))
        {
            throw table.Fault(
                $"'{name}' cannot name data. Use letters, digits and '_', and not the name of a function."
            );
        }

        table.Only("file", "columns", "decimal", "points", "interpolation", "breaks");
        DataInterpolation interpolation = table["interpolation"]?.Choice<DataInterpolation>()
            ?? DataInterpolation.Linear;

        Entry? points = table["points"];
        if (points is not null && (table["file"] ?? table["columns"] ?? table["decimal"]) is { } ofFile)
            throw ofFile.Fault("This cannot be combined with 'points'. Remove one of them.");
        Entry source = points
            ?? table.Required("file", "file = \"log.csv\", or in its place points = [[0, 1], [2, 5]]");
        (double[] arguments, double[] values, Func<int, string> placeOf) = points is null
            ? ReadFile(table, source, scope)
            : ReadPoints(points, scope);
        return source.Blame(() =>
            new MeasuredData(arguments, values, interpolation, placeOf)
            {
                Name = name,
                RowsAreBreaks = table["breaks"]?.Flag,
            }
        );
    }

    private (double[], double[], Func<int, string>) ReadFile(Entry table, Entry name, Scope scope)
    {
        FileContent content = input.FileOf(name);
        CsvFile file = name.Blame(() => new CsvFile(content.Path, content.Bytes));
        int[] columns = table["columns"] switch
        {
            null => [file.DefaultColumn(0), file.DefaultColumn(1)],
            { Value: List<Entry> { Count: 2 } both } => [.. both.Select(Column)],
            { } other => throw other.Fault(
                "Give the argument's and the value's column, as in: columns = [\"time\", 3]"
            ),
        };
        char? mark = table["decimal"]?.Choice(".,", letter => letter.ToString());
        CsvColumns read = name.Blame(() => file.Read(columns, mark));
        return (read.Values[0], read.Values[1], read.PlaceOf);

        int Column(Entry entry) =>
            entry.Blame(() =>
                entry.Value is string header ? file.Column(header) : file.Column(scope.Count(entry, 1, int.MaxValue))
            );
    }
}
