using System.Collections.Concurrent;
using Adjoint.Cases;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;

namespace Adjoint.Tests.Published;

/// <summary>Runs each case once for all tests, and reads our numbers from its tables.</summary>
internal static class CaseResults
{
    private static readonly ConcurrentDictionary<string, Lazy<IReadOnlyList<Table>>> Finished = new();

    public static PublishedCase[] All => [.. PublishedCases.All, .. Adjoint.Applications.ApplicationCases.All];

    public static IReadOnlyList<Table> Of(string name) =>
        Finished.GetOrAdd(name, _ => new(() => PublishedCases.Find(name, All).Run())).Value;

    /// <summary>Our numbers for a run, by column.</summary>
    public static Dictionary<string, double> Ours(string name, int number, string label)
    {
        Table table = Of(name).Single(table => table.Title.StartsWith($"Table {number}:", StringComparison.Ordinal));
        object?[] line = table
            .Rows.SkipWhile(row => !label.Equals(row[0]))
            .First(row => ComparisonTable.OurLine.Equals(row[1]));
        return table
            .Columns.Zip(line)
            .Where(cell => cell.Second is double or StableParts.Small)
            .ToDictionary(cell => cell.First.Name, cell => cell.Second as double? ?? 0);
    }

    /// <summary>Asserts the true error to 0.5%.</summary>
    public static void AssertTrueError(double expected, Dictionary<string, double> ours) =>
        Assert.Equal(expected, ours["True error"], 0.005 * Math.Abs(expected));

    /// <summary>Asserts each part to a share of the largest.</summary>
    public static void AssertParts(
        Dictionary<string, double> ours,
        double share,
        params (string Name, double Value)[] expected
    ) =>
        Assert.All(expected, part =>
            Assert.Equal(part.Value, ours[part.Name], share * expected.Max(other => Math.Abs(other.Value)))
        );

    /// <summary>The numbers in one column of a case's table.</summary>
    public static double[] Column(string name, int table, string column)
    {
        int index = Of(name)[table].Columns.Index().Single(entry => entry.Item.Name == column).Index;
        return [.. Of(name)[table].Rows.Select(row => row[index]).OfType<double>()];
    }
}
