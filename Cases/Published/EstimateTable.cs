using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;

namespace Adjoint.Cases;

/// <summary>The table in which the built-in cases show their estimates, for use in a case of your own.</summary>
public static class EstimateTable
{
    private static readonly PartColumn[] SteppingParts = [PartColumn.Time, PartColumn.Explicit, PartColumn.Implicit];

    /// <summary>
    /// One row for each estimate, with its value, its true error, its effectivity with and without the linearisation
    /// part, and its parts. These add up to the estimate as printed, and one without a digit is marked as small.
    /// </summary>
    /// <remarks>
    /// A row gets an order of convergence if the row above has the same problem, quantity and scheme with other steps.
    /// A column for the verdict appears if an estimate is not trusted.
    /// </remarks>
    /// <param name="title">The heading.</param>
    /// <param name="estimates">They are read once and not kept, so a lazy sequence holds one run at a time.</param>
    public static Table Of(string title, IEnumerable<QoiEstimate> estimates)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(estimates);
        Line[] lines = [.. estimates.Select(estimate => new Line(estimate))];
        double?[] orders = [.. lines.Select((line, i) => i == 0 ? null : line.OrderFrom(lines[i - 1]))];
        bool hasOrders = orders.Any(order => order is not null);
        bool hasDoubts = lines.Any(line => !line.IsTrusted);
        EstimateColumns estimate = new([.. PartColumn.All.Where(IsShown)]);
        Column[] columns =
        [
            new("Scheme"),
            new("Steps", "0"),
            new("Value", "g6"),
            .. estimate.Columns,
            .. If(hasOrders, new Column("Order", "0.0")),
            .. If(hasDoubts, new Column("Verdict")),
        ];
        return new Table(title, columns, [.. lines.Zip(orders, Row)]);

        bool IsShown(PartColumn part) => SteppingParts.Contains(part) || lines.Any(line => line.Parts.Has(part.Of));

        object?[] Row(Line line, double? order) =>
            [
                line.Simulation.Scheme.Name,
                line.Steps,
                StableDigits.Round(line.Value, line.Parts.Place),
                .. estimate.Cells(line.Parts, line.TrueError),
                .. If(hasOrders, order),
                .. If(hasDoubts, EstimateColumns.Verdict(line.IsTrusted)),
            ];

        static T[] If<T>(bool isShown, T item) => isShown ? [item] : [];
    }

    /// <summary>The numbers of an estimate, without its trajectory.</summary>
    private sealed class Line(QoiEstimate estimate)
    {
        public Simulation Simulation { get; } = estimate.Run.Simulation;

        public Qoi Qoi { get; } = estimate.Qoi;

        public int Steps { get; } = estimate.Run.Work.Steps;

        public double Value { get; } = estimate.Value;

        public double? TrueError { get; } = estimate.TrueError;

        public bool IsTrusted { get; } = estimate.Trusted;

        public StableParts Parts { get; } = new(estimate, EstimateColumns.Digits);

        public double? OrderFrom(Line coarse)
        {
            bool isSameStudy =
                ReferenceEquals(Simulation.Problem, coarse.Simulation.Problem)
                && Simulation.Scheme == coarse.Simulation.Scheme
                && Qoi == coarse.Qoi;
            if (!isSameStudy || coarse.TrueError / TrueError is not double gain)
                return null;
            double order = Math.Log(Math.Abs(gain)) / Math.Log((double)Steps / coarse.Steps);
            return double.IsFinite(order) ? order : null;
        }
    }
}
