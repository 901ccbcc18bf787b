using Adjoint.ErrorEstimation;
using static System.FormattableString;

namespace Adjoint.Reports;

/// <summary>What reports say of a piece of advice.</summary>
internal static class AdviceSummary
{
    /// <summary>A cost this near to 1 would be printed as "1 times the work".</summary>
    private const double SameCostMargin = 0.05;

    /// <summary>Nobody types or copies a setting of more characters.</summary>
    private const int LongestSetting = 300;

    /// <summary>What a piece of advice is expected to give, and to cost.</summary>
    public static string Prediction(Advice advice)
    {
        IEnumerable<string> errors = advice.PredictedErrors.Zip(advice.Simulation.Qois, (error, qoi) =>
            Invariant($"{error:0.0e+00}") + (advice.Simulation.Qois.Count > 1 ? $" in {qoi.Name}" : "")
        );
        string cost =
            Math.Abs(advice.PredictedCost - 1) < SameCostMargin
                ? "the same work"
                : Invariant($"{advice.PredictedCost:0.#} times the work");
        return advice.PredictedErrors.Count == 0
            ? $"Expect {cost}."
            : $"Expect an error of {string.Join(", ", errors)}, for {cost}.";
    }

    /// <summary>The settings of a piece of advice, as they are typed in a shell.</summary>
    public static string Options(Advice advice) =>
        advice.Settings.Any(setting => setting.Length > LongestSetting)
            ? "The list of times is long: --json has it, and --tol places the steps for you."
            : string.Join(" ", advice.Settings.Select(setting => $"--set {QuotedForShell(setting)}"));

    private static string QuotedForShell(string word)
    {
        bool isPlain = word.All(letter => char.IsAsciiLetterOrDigit(letter) || "._=-+".Contains(letter));
        return isPlain ? word : $"'{word.Replace("'", "'\\''")}'";
    }
}
