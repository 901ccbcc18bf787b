using System.Numerics;
using System.Text;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Reports;

/// <summary>The tables and text pictures that describe stability.</summary>
internal static class StabilitySummary
{
    // Two pictures of this size fit a terminal.
    private const int Columns = 51;
    private const int Rows = 13;
    private const int RowsPerLabel = 4;
    private const int LabelWidth = 8;

    /// <summary>The largest few modes limit the step.</summary>
    private const int MostModes = 5;

    /// <summary>A real or imaginary part below this share of its eigenvalue is noise, and is shown as 0.</summary>
    private const double NegligibleShare = 1e-6;

    public static Table Limits(Stability stability)
    {
        const string note =
            "The limits are for the explicit part alone: the largest step times decay rate, and step times frequency. "
            + "The penalty range has the factors xi for which very long steps are stable "
            + "if the explicit part is xi times the implicit one.";
        string penalties = stability.PenaltyRange is (double least, double most)
            ? Invariant($"{least:0.000;-0.000;0.000} to {most:0.000}")
            : "none";
        Scheme scheme = stability.Scheme;
        Column[] columns = [new(scheme.Name), new(Invariant($"{scheme.Family}, order {scheme.Order}"))];
        object?[][] facts =
        [
            ["implicit part", stability.ImplicitKind],
            ["decay limit", Invariant($"{stability.DecayLimit:0.000}")],
            ["wave limit", Invariant($"{stability.WaveLimit:0.000}")],
            ["penalty range", penalties],
        ];
        return new Table("", columns, facts) { Notes = [note] };
    }

    public static string Pictures(Stability stability, double angle)
    {
        StabilityRegion remaining = stability.ExplicitRegionUnder(angle, Columns, Rows);
        StabilityRegion alone = stability.ExplicitRegion(Columns, Rows);
        StabilityRegion implicitRegion = stability.ImplicitRegion(Columns, Rows);
        string sector = Invariant($"within {angle} degrees of the negative axis");
        StringBuilder text = new("\nThe pictures show step times eigenvalue, in the upper half plane.\n");
        Draw(text, $"Explicit part: # stable with any implicit part {sector}, + only alone", alone, remaining);
        Draw(text, "Implicit part alone: # stable", implicitRegion, implicitRegion);
        return text.ToString();
    }

    /// <summary>Why a problem has no split to choose, or null if it has one.</summary>
    public static string? WithoutSplit(SplitAnalysis analysis)
    {
        const string nothing = "There is no split to choose: other values of delta and sigma would only add error.";
        if (!analysis.HasExplicitPart)
        {
            return analysis.Simulation.Problem.Sigma == 1
                ? $"The problem has no explicit part. {nothing}"
                : "The problem has no explicit part but the one that its sigma makes. Use --set time.sigma=1.";
        }

        return analysis.Modes.All(mode => mode.Explicit == Complex.Zero)
            ? $"At the start the explicit part has no eigenvalue but 0, so it does not limit the step. {nothing}"
            : null;
    }

    /// <summary>A split's explicit spectrum, its longest stable step, and delta and sigma by the recipes.</summary>
    public static Table[] Tables(SplitAnalysis analysis)
    {
        Table modes = Modes(analysis);
        if (analysis.Splitting.Violation is { } violation)
            return [modes with { Notes = [.. modes.Notes, $"No delta and sigma can be given. {violation}"] }];
        return [modes, Recipes(analysis)];
    }

    private static Table Modes(SplitAnalysis analysis)
    {
        const string title = "The largest eigenvalues of the explicit part at the initial state";
        Column[] columns =
        [
            new("real", Column.Scientific),
            new("imaginary", Column.Scientific),
            new("implicit rate", Column.Scientific),
        ];
        IEnumerable<object?[]> rows = analysis.Modes.Take(MostModes).Select(mode => Row(mode.Explicit, mode.Implicit));
        return new Table(title, columns, [.. rows]) { Notes = [StepVerdict(analysis)] };

        static object?[] Row(Complex rate, Complex implicitRate) =>
            [Clean(rate.Real, rate), Clean(rate.Imaginary, rate), implicitRate.Real];

        static double Clean(double part, Complex whole) =>
            Math.Abs(part) < NegligibleShare * whole.Magnitude ? 0 : part;
    }

    private static string StepVerdict(SplitAnalysis analysis)
    {
        string limit = analysis.LongestStep is double longest
            ? Invariant($"is stable for steps up to about {longest:G2}")
            : "is stable at every step size that fits the run";
        string verdict = $"For these modes, {analysis.Simulation.Scheme.Name} {limit}.";
        if (analysis.Step is not double step)
            return verdict;
        string excess = step > analysis.LongestStep ? ", which is too long" : "";
        return Invariant($"{verdict} The steps are {step:G3} long{excess}.");
    }

    private static Table Recipes(SplitAnalysis analysis)
    {
        const string caution =
            "The error grows like delta to the power -order. "
            + "In a nonlinear problem, later states may need other values.";
        IEnumerable<string> reasons = analysis
            .Recipes.SelectMany(row => new[] { row.Delta, row.Sigma, row.Both })
            .Select(finding => (finding.Choice is null ? "(-) " : "") + finding.Reason)
            .Distinct();
        IEnumerable<string> options = analysis
            .Recipes.Take(Math.Max(1, analysis.Simulation.Scheme.Order))
            .Select(row => row.Both.Choice)
            .OfType<SplitChoice>()
            .TakeLast(1)
            .Select(Options);
        Column[] columns =
        [
            new("order", "0"),
            new(Invariant($"delta for sigma = {analysis.Simulation.Problem.Sigma:G4}"), "G4"),
            new("sigma for SBDF", "G4"),
            new("best delta", "G4"),
            new("with sigma", "G4"),
        ];
        IEnumerable<object?[]> rows = analysis.Recipes.Select(row =>
            new object?[]
            {
                row.Order,
                row.Delta.Choice?.Delta,
                row.Sigma.Choice?.Sigma,
                row.Both.Choice?.Delta,
                row.Both.Choice?.Sigma,
            }
        );
        string reach = analysis.Splitting.LongestProvenStep is double longest
            ? Invariant($"for steps up to about {longest:G2}")
            : "at every step size";
        return new Table($"Choices that are stable {reach}", columns, [.. rows])
        {
            Notes = [string.Join(' ', reasons), caution, .. options],
        };
    }

    private static string Options(SplitChoice choice) =>
        Invariant($"For order {choice.Order}: --set time.scheme=Delta{choice.Order} ")
        + Invariant($"--set time.delta={choice.Delta:G4} --set time.sigma={choice.Sigma:G4}");

    private static void Draw(StringBuilder text, string title, StabilityRegion outer, StabilityRegion inner)
    {
        text.Append('\n').Append(title).Append('\n');
        int axis = outer.Reals.Index().MinBy(entry => Math.Abs(entry.Item)).Index;
        for (int row = Rows - 1; row >= 0; row--)
        {
            string label = row % RowsPerLabel == 0 ? Invariant($"{outer.Imaginaries[row]:0.##}i") : "";
            string marks = string.Concat(outer.Reals.Select((_, column) => Mark(row, column)));
            text.Append($"{label, LabelWidth} {marks}".TrimEnd()).Append('\n');
        }

        text.Append(' ', LabelWidth + 1)
            .Append(Invariant($"{outer.Reals[0]:0.##}").PadRight(axis))
            .Append('0')
            .Append(Invariant($"{outer.Reals[^1]:0.##}").PadLeft(Columns - 1 - axis))
            .Append('\n');

        char Mark(int row, int column)
        {
            if (inner.IsStable(row, column))
                return '#';
            if (outer.IsStable(row, column))
                return '+';
            if (column == axis)
                return '|';
            return row == 0 ? '-' : ' ';
        }
    }
}
