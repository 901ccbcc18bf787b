using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// Looks between the nodes by interval arithmetic. All grids would miss a narrow feature there alike, and agree on a
/// wrong answer. At a jump they would converge too erratically for their error to be measured.
/// </summary>
internal static class NodeGaps
{
    // Less than this share of a datum's size may hide in a cell. That admits a kink on a fine grid.
    private const double HarmlessShare = 0.02;

    // Data that move are looked at after so many equal intervals, and at up to so many times within their pulses.
    private const int TimeIntervals = 16;
    private const int TimesInFeatures = 64;

    // Enough pieces of the run for about fifty smooth pulses.
    private const int MostCuts = 4000;

    /// <summary>A position near which the nodes miss something of a formula, or null.</summary>
    public static double? Find(Formula formula, DifferenceGrid grid, Problem problem) =>
        formula
            .Nodes()
            .Where(node => node.Uses(VariableKind.Unknown))
            .SelectMany(node => node.Operands)
            .Append(formula)
            .Where(IsDatumInSpace)
            .SelectMany(datum => Times(datum, problem).Select(time => GapScan.InSpace(datum, grid, time)))
            .Select(scan => scan.FindMoreThan(HarmlessShare) ?? scan.FindJump())
            .FirstOrDefault(position => position is not null);

    private static bool IsDatumInSpace(Formula node) =>
        !node.Uses(VariableKind.Unknown)
        && EnclosureTape.CanHide(node, variable => variable.Kind == VariableKind.Position);

    private static IEnumerable<double> Times(Formula datum, Problem problem)
    {
        if (!datum.Uses(VariableKind.Time))
            return [problem.StartTime];

        Interval run = Interval.Between(problem.StartTime, problem.EndTime, [problem.StartTime, problem.EndTime]);
        return Enumerable
            .Range(0, TimeIntervals + 1)
            .Select(i => (double)i / TimeIntervals)
            .Concat(TimeData.In(datum).SelectMany(inTime => FractionsInFeatures(inTime, run)))
            .Select(fraction => double.Lerp(run.Start, run.End, fraction));
    }

    /// <summary>The middles of the pieces into which a formula's pulses and windows cut the run.</summary>
    private static IEnumerable<double> FractionsInFeatures(Formula inTime, Interval run)
    {
        KnotCuts knots = new(inTime);
        if (!(knots.Count([run]) <= MostCuts))
            return [];

        StepPart[] parts = [.. new TimeScan(inTime, knots, [run], MostCuts).Parts.Values.SelectMany(some => some)];

        // An odd stride meets both the open and the shut phases of a train of windows.
        int stride = (parts.Length / TimesInFeatures) | 1;
        return parts.Where((_, i) => i % stride == 0).Select(part => (part.From + part.To) / 2);
    }
}
