using System.Text.Json.Nodes;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Forward;

namespace Adjoint.Reports;

/// <summary>
/// Reports for snapshot tests. They have no timings and no sentences, and their numbers end well above the round-off,
/// so they change with the result and not with the processor.
/// </summary>
public static class SnapshotReport
{
    private const int Format = 1;

    // Shocks amplify round-off into an error's third digit.
    private const int UsualDigits = 2;

    /// <summary>A table with each quantity's value, estimated error, verdict and parts, then any gradients.</summary>
    /// <param name="run">The run.</param>
    /// <param name="digits">The significant digits of an error, from 1 to 6. A value ends where its error ends.</param>
    /// <exception cref="ProblemException">The digits are out of range.</exception>
    public static string Text(Estimation run, int digits = UsualDigits)
    {
        StableQuantity[] qois = Quantities(run, digits);
        string[] symbols = [.. qois.SelectMany(qoi => qoi.Parts, (_, part) => part.Symbol).Distinct()];
        Column[] columns =
        [
            new("Quantity"),
            new("value", "g"),
            new("estimate", StableParts.Format),
            new("true error", StableParts.Format),
            new("verdict"),
            .. symbols.Select(symbol => new Column(symbol, StableParts.Format)),
        ];
        Table errors = new(Summary.Setting(run), columns, [.. qois.Select(Row)]);
        return run.Simulation.Gradient ? TextReport.Of(errors, Gradients(qois)) : TextReport.Of(errors);

        object?[] Row(StableQuantity qoi) =>
            [
                qoi.Name,
                qoi.Value,
                qoi.Estimate,
                qoi.TrueError,
                qoi.Verdict,
                .. symbols.Select(symbol => qoi.Parts.FirstOrDefault(part => part.Symbol == symbol).Error),
            ];
    }

    /// <summary>The same numbers as <see cref="Text"/>, under the keys of <see cref="JsonReport"/>.</summary>
    /// <inheritdoc cref="Text"/>
    public static string Json(Estimation run, int digits = UsualDigits)
    {
        StableQuantity[] qois = Quantities(run, digits);
        JsonObject report = new()
        {
            ["format"] = Format,
            ["scheme"] = run.Simulation.Scheme.Name,
            ["qois"] = new JsonArray([.. qois.Select(Describe)]),
            ["work"] = new JsonObject { ["steps"] = run.Work.Steps, ["unknowns"] = run.Work.Unknowns },
        };
        return JsonReport.Write(report);
    }

    private static Table Gradients(StableQuantity[] qois) =>
        new(
            "",
            [new("Quantity"), new("parameter"), new("derivative", StableParts.Format)],
            [.. qois.SelectMany(qoi => qoi.Gradient ?? [], (qoi, one) => new[] { qoi.Name, one.Name, one.Derivative })]
        );

    private static JsonObject Describe(StableQuantity qoi)
    {
        JsonObject described = new()
        {
            ["name"] = qoi.Name,
            ["value"] = qoi.Value,
            ["estimate"] = Node(qoi.Estimate),
            ["trueError"] = Node(qoi.TrueError),
            ["verdict"] = qoi.Verdict,
            ["parts"] = Map(qoi.Parts),
        };
        if (qoi.Gradient is { } gradient)
            described["gradient"] = Map(gradient);
        return described;
    }

    private static JsonObject Map(IEnumerable<(string Key, object? Cell)> cells) =>
        new(cells.Select(entry => KeyValuePair.Create(entry.Key, Node(entry.Cell))));

    private static JsonNode? Node(object? cell) => cell is double number ? (JsonNode)number : (string?)cell;

    private static StableQuantity[] Quantities(Estimation run, int digits)
    {
        ArgumentNullException.ThrowIfNull(run);
        return [.. run.Qois.Select(qoi => new StableQuantity(qoi, digits))];
    }
}
