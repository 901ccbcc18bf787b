using System.Text.Json;
using System.Text.Json.Nodes;
using Adjoint.ErrorEstimation;

namespace Adjoint.Reports;

/// <summary>Reports for programs. Later versions add keys, and keep these.</summary>
public static class JsonReport
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n", Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The quantities with their errors, the warnings and the work.</summary>
    public static string Of(Estimation run)
    {
        ArgumentNullException.ThrowIfNull(run);
        return Describe(run).ToJsonString(Indented);
    }

    private static JsonObject Describe(Estimation run) => new()
    {
        ["format"] = Format,
        ["title"] = run.Simulation.Title,
        ["scheme"] = run.Simulation.Scheme.Name,
        ["qois"] = List(run.Qois, Describe),
        ["advice"] = new JsonArray(),
        ["warnings"] = List(run.Warnings, warning => warning),
        ["work"] = new JsonObject
        {
            ["steps"] = run.Work.Steps,
            ["unknowns"] = run.Work.Unknowns,
            ["forwardSeconds"] = Math.Round(run.Work.ForwardSeconds, 6),
            ["estimateSeconds"] = Math.Round(run.Work.EstimateSeconds, 6),
        },
    };

    private static JsonObject Describe(QoiEstimate qoi) => new()
    {
        ["name"] = qoi.Qoi.Name,
        ["value"] = qoi.Value,
        ["estimate"] = qoi.Error,
        ["uncertainty"] = qoi.Uncertainty,
        ["trusted"] = qoi.Trusted,
        ["doubt"] = qoi.Doubt,
        ["parts"] = Describe(qoi.Parts),
        ["terms"] = List(qoi.ByTerm, term => new JsonObject { ["name"] = term.Name, ["side"] = Forward.SideNames.Name(term.Side), ["error"] = term.Error }),
        ["unknowns"] = List(qoi.ByUnknown, unknown => new JsonObject { ["name"] = unknown.Key, ["parts"] = Describe(unknown.Value) }),
        ["trueError"] = qoi.TrueError,
        ["effectivity"] = qoi.Effectivity,
    };

    private static JsonObject Describe(Parts parts) => new(Summary.Symbols.Select(part => KeyValuePair.Create(part.Symbol, (JsonNode?)part.Of(parts))));

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];
}
