using System.Globalization;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Features;

/// <summary>Turns the parts of steps into breaks that a user can write in a problem file.</summary>
internal sealed class BreakFinder(Problem problem)
{
    // Data are read four roundings to either side of a break, so it may miss a jump by this many.
    private const double RoundingsOfSlack = 2;

    // A step needs many roundings between its ends.
    private const double LeastRoundingsApart = 64;

    // Around a smooth feature a break may move by this share of the parts beside it, to have fewer digits.
    private const double SmoothSlack = 0.1;

    // A part that is this much shorter than its step is the sliver around a jump or a kink, or the end of a grading.
    private const double SliverShare = 1e-12;

    private readonly SortedSet<double> found = [];

    /// <summary>Adds times that are known but for their rounding.</summary>
    public void Add(IEnumerable<double> times) =>
        found.UnionWith(times.Select(time => Shortest(time, RoundingsOfSlack * Vectors.Epsilon * Math.Abs(time))));

    /// <summary>Adds the time of each switch, and around smooth features the ends of the parts.</summary>
    public void Add(Formula datum, in Interval step, List<StepPart> parts)
    {
        Tape[] switches =
        [
            .. datum.Nodes().Select(Calculus.Switch).OfType<Formula>().Select(level => new Tape([level])),
        ];
        bool followsSwitch = false;
        for (int i = 0; i < parts.Count; i++)
        {
            Interval part = step.Part(parts[i].From, parts[i].To);
            double[] roots = [.. switches.Select(level => Root(level, part.First, part.Last)).OfType<double>()];
            found.UnionWith(roots);
            if (i > 0 && roots.Length == 0 && !followsSwitch && parts[i].Share > SliverShare)
                found.Add(Shortest(part.Start, SmoothSlack * step.Size * Math.Min(parts[i].Share, parts[i - 1].Share)));
            followsSwitch = roots.Length > 0;
        }
    }

    /// <summary>The breaks that were found together with the problem's own, or none if none is new.</summary>
    public double[] WithOwn()
    {
        SortedSet<double> stops = [problem.StartTime, .. problem.Breaks, .. problem.ImpliedBreaks, problem.EndTime];
        List<double> added = [];
        foreach (double time in found.Where(time => time > problem.StartTime && time < problem.EndTime))
        {
            double gap = LeastRoundingsApart * Vectors.Epsilon * Math.Abs(time);
            if (stops.GetViewBetween(time - gap, time + gap).Count > 0)
                continue;
            stops.Add(time);
            added.Add(time);
        }

        return added.Count == 0 ? [] : [.. added.Union(problem.Breaks).Order()];
    }

    /// <summary>
    /// Where a level changes its sign. A root finder stops where the level is small, but a break has to lie within a
    /// rounding of where the comparison turns, so this halves down to neighbouring numbers.
    /// </summary>
    private static double? Root(Tape level, double early, double late)
    {
        int earlySign = Sign(level, early);
        if (earlySign == Sign(level, late))
            return null;
        for (double middle = (early + late) / 2; middle > early && middle < late; middle = (early + late) / 2)
        {
            if (Sign(level, middle) == earlySign)
                early = middle;
            else
                late = middle;
        }

        return Shortest(late, RoundingsOfSlack * Vectors.Epsilon * Math.Abs(late));
    }

    private static int Sign(Tape level, double time) => level.RunAt(time).CompareTo(0);

    /// <summary>The number with the fewest digits within a slack of a time.</summary>
    private static double Shortest(double time, double slack)
    {
        const int allDigits = 17;
        return Enumerable.Range(1, allDigits).Select(Rounded).First(rounded => Math.Abs(rounded - time) <= slack);

        double Rounded(int digits) =>
            double.Parse(
                time.ToString(FormattableString.Invariant($"G{digits}"), CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            );
    }
}
