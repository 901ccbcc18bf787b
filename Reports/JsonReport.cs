using System.Text.Json;
using System.Text.Json.Nodes;
using Adjoint.ErrorEstimation;

namespace Adjoint.Reports;

/// <summary>Reports for programs. Later versions add keys, and keep these.</summary>
public static class JsonReport
{
    private const int Format = 1;

    /// <summary>Times are given to the microsecond.</summary>
    private const int DigitsOfSeconds = 6;

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The quantities with their errors, the advice, the warnings and the work.</summary>
    public static string Of(Estimation run)
    {
        ArgumentNullException.ThrowIfNull(run);
        return Write(Describe(run));
    }

    /// <summary>A failure with its advice, or with the best result that it left.</summary>
    public static string Of(EstimationException failure)
    {
        ArgumentNullException.ThrowIfNull(failure);
        JsonObject report = failure.Best is { } best ? Describe(best) : WithoutResult(failure);
        report["failure"] = failure.Message;
        return Write(report);
    }

    /// <summary>The runs of a comparison, by rank.</summary>
    public static string Of(SchemeComparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        JsonObject report = new() { ["format"] = Format, ["runs"] = List(comparison.Runs, Describe) };
        return Write(report);
    }

    internal static string Write(JsonObject report) => WithFiniteNumbers(report)!.ToJsonString(Indented);

    private static JsonObject WithoutResult(EstimationException failure) =>
        new()
        {
            ["format"] = Format,
            ["title"] = failure.Simulation.Title,
            ["scheme"] = failure.Simulation.Scheme.Name,
            ["qois"] = new JsonArray(),
            ["advice"] = List(failure.Advice, Describe),
            ["adaptation"] = null,
            ["warnings"] = new JsonArray(),
            ["events"] = new JsonArray(),
            ["work"] = null,
        };

    private static JsonObject Describe(ComparedRun run) =>
        new()
        {
            ["rank"] = run.Rank,
            ["scheme"] = run.Scheme.Name,
            ["steps"] = run.Steps,
            ["error"] = run.Error,
            ["steppingError"] = run.SteppingError,
            ["work"] = run.Work,
            ["forwardSeconds"] = run.Seconds,
            ["fault"] = run.Fault,
        };

    private static JsonObject Describe(Advice advice) =>
        new()
        {
            ["text"] = advice.Text,
            ["set"] = List(advice.Settings, setting => setting),
            ["predictedErrors"] = List(advice.PredictedErrors, error => error),
            ["predictedCost"] = advice.PredictedCost,
        };

    private static JsonObject Describe(Adaptation adaptation) =>
        new()
        {
            ["tolerance"] = adaptation.Tolerance.Error,
            ["reached"] = adaptation.Shortfall is null,
            ["passes"] = List(adaptation.Passes, pass => new JsonObject
            {
                ["steps"] = pass.Steps,
                ["unknowns"] = pass.Unknowns,
                ["estimate"] = pass.Error,
                ["uncertainty"] = pass.Uncertainty,
                ["seconds"] = Math.Round(pass.Seconds, DigitsOfSeconds),
                ["outcome"] = pass.Outcome,
                ["scheme"] = pass.Scheme,
                ["degree"] = pass.Degree,
            }),
            ["suggestion"] = adaptation.Suggestion,
        };

    private static JsonObject Describe(Estimation run) =>
        new()
        {
            ["format"] = Format,
            ["title"] = run.Simulation.Title,
            ["scheme"] = run.Simulation.Scheme.Name,
            ["qois"] = List(run.Qois, Describe),
            ["advice"] = List(run.Advice, Describe),
            ["adaptation"] = run.Adaptation is { } adaptation ? Describe(adaptation) : null,
            ["warnings"] = List(run.Warnings, warning => warning),
            ["events"] = List(run.Solution.Events, happened => new JsonObject
            {
                ["name"] = happened.Name,
                ["time"] = happened.Time,
            }),
            ["work"] = new JsonObject
            {
                ["steps"] = run.Work.Steps,
                ["unknowns"] = run.Work.Unknowns,
                ["forwardSeconds"] = Math.Round(run.Work.ForwardSeconds, DigitsOfSeconds),
                ["estimateSeconds"] = Math.Round(run.Work.EstimateSeconds, DigitsOfSeconds),
            },
        };

    private static JsonObject Describe(QoiEstimate qoi)
    {
        JsonObject described = DescribeError(qoi);
        if (qoi.Gradient is not { Parameters: var parameters })
            return described;
        described["gradient"] = new JsonObject(
            parameters.Select(one => KeyValuePair.Create(one.Name, (JsonNode?)one.Derivative))
        );
        described["parameters"] = List(parameters, one => new JsonObject
        {
            ["name"] = one.Name,
            ["value"] = one.Value,
            ["equivalentChange"] = one.EquivalentChange,
            ["reason"] = one.Reason,
        });
        return described;
    }

    private static JsonObject DescribeError(QoiEstimate qoi) =>
        new()
        {
            ["name"] = qoi.Qoi.Name,
            ["value"] = qoi.Value,
            ["time"] = qoi.Time,
            ["estimate"] = qoi.Error,
            ["uncertainty"] = qoi.Uncertainty,
            ["correctDigits"] = qoi.CorrectDigits,
            ["trusted"] = qoi.Trusted,
            ["doubt"] = qoi.Doubt,
            ["parts"] = Describe(qoi.Parts),
            ["terms"] = List(qoi.ByTerm, term => new JsonObject
            {
                ["name"] = term.Name,
                ["side"] = Forward.SideNames.Name(term.Side),
                ["error"] = term.Error,
            }),
            ["unknowns"] = List(qoi.ByUnknown, unknown => new JsonObject
            {
                ["name"] = unknown.Key,
                ["parts"] = Describe(unknown.Value),
            }),
            ["trueError"] = qoi.TrueError,
            ["effectivity"] = qoi.Effectivity,
        };

    private static JsonObject Describe(Parts parts) =>
        new(ErrorPart.All.Select(part => KeyValuePair.Create(part.Key, (JsonNode?)part.Of(parts))));

    private static JsonNode? WithFiniteNumbers(JsonNode? node) =>
        node switch
        {
            JsonObject members => new JsonObject(
                members.Select(member => KeyValuePair.Create(member.Key, WithFiniteNumbers(member.Value)))
            ),
            JsonArray items => List(items, WithFiniteNumbers),
            JsonValue value when value.TryGetValue(out double number) => Finite(number),
            _ => node?.DeepClone(),
        };

    /// <summary>JSON has no infinity, so the largest number of its sign stands for it. A NaN becomes null.</summary>
    private static double? Finite(double number) =>
        double.IsNaN(number) ? null : Math.Clamp(number, double.MinValue, double.MaxValue);

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];
}
