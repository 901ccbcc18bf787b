using Adjoint.Forward;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// Looks between the nodes by interval arithmetic. All grids would miss a narrow feature there alike, and agree on a
/// wrong answer. At a jump they would converge too erratically for their error to be measured.
/// </summary>
internal static class NodeGaps
{
    // The size of data that move is first measured after so many equal intervals.
    private const int TimeIntervals = 16;

    // Halving a stretch of time ends near the rounding of the times, as it must at a jump in time.
    private const int DeepestHalving = 44;

    // So many stretches for each cell follow a wave through thousands of periods. Data that need more are refused.
    private const int MostStretches = 100_000;

    // A stretch that hides at most this many times what its ends and its middle do has nothing new between them.
    private const double SeenFactor = 2;

    /// <summary>A position near which the nodes miss something of a formula, or null.</summary>
    public static double? Find(Formula formula, DifferenceGrid grid, Problem problem) =>
        formula
            .Nodes()
            .Where(node => node.Uses(VariableKind.Unknown))
            .SelectMany(node => node.Operands)
            .Append(formula)
            .Where(node => !node.Uses(VariableKind.Unknown))
            .SelectMany(Separate)
            .Where(datum => EnclosureTape.CanHide(datum, variable => variable.Kind == VariableKind.Position))
            .Select(datum => FindIn(datum, grid, problem))
            .FirstOrDefault(position => position is not null);

    private static bool Moves(Formula node) => node.Uses(VariableKind.Position) && node.Uses(VariableKind.Time);

    /// <summary>Takes sums and products apart, so that a shape in space is free of its factors in time.</summary>
    private static IEnumerable<Formula> Separate(Formula node) =>
        node switch
        {
            _ when !Moves(node) => [node],
            { Operation: Operation.Add or Operation.Subtract or Operation.Negate } => Parts(node),

            // Many moving factors can make a pulse that none of them has.
            { Operation: Operation.Multiply } when !node.Operands.All(Moves) => Parts(node),
            { Operation: Operation.Divide, Operands: [Formula above, Formula below] } when !Moves(below) =>
            [
                .. Separate(above),
                1 / below,
            ],
            _ => [node],
        };

    private static IEnumerable<Formula> Parts(Formula node) => node.Operands.SelectMany(Separate);

    private static double? FindIn(Formula datum, DifferenceGrid grid, Problem problem)
    {
        GapScan scan = GapScan.InSpace(datum, grid);
        scan.Measure(problem.StartTime);
        if (!Moves(datum))
            return scan.Find(gap => scan.IsFaulty(gap, problem.StartTime));

        for (int i = 1; i <= TimeIntervals; i++)
            scan.Measure(double.Lerp(problem.StartTime, problem.EndTime, (double)i / TimeIntervals));
        return scan.Find(gap => IsEverFaulty(scan, gap, problem));
    }

    /// <summary>Halves the run for as long as a stretch of it may hide more in a cell than its samples show.</summary>
    private static bool IsEverFaulty(GapScan scan, int gap, Problem problem)
    {
        int stretches = 0;
        return IsFaultyIn(problem.StartTime, problem.EndTime, halvings: 0);

        bool IsFaultyIn(double start, double end, int halvings)
        {
            double middle = (start + end) / 2;
            double hidden = scan.Hidden(gap, middle, end - start);
            if (hidden <= scan.Negligible)
                return false;
            double[] times = [start, middle, end];
            if (++stretches > MostStretches || times.Any(IsFaultyAt))
                return true;
            if (halvings == DeepestHalving || hidden <= SeenFactor * times.Max(time => scan.Hidden(gap, time)))
                return false;
            return IsFaultyIn(start, middle, halvings + 1) || IsFaultyIn(middle, end, halvings + 1);
        }

        // The data may be far larger at this time than at those that were measured.
        bool IsFaultyAt(double time)
        {
            if (!scan.IsFaulty(gap, time))
                return false;
            scan.Measure(time);
            return scan.IsFaulty(gap, time);
        }
    }
}
