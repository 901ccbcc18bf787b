using Adjoint.Forward;
using Adjoint.Forward.Marching;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>Places time steps where the adjoint says that they matter, and removes them where they do not.</summary>
internal static class StepPlacement
{
    /// <summary>The most new steps for each old one, since the model of the error holds only so far.</summary>
    public const double MostParts = 64;

    // The wanted step size changes by no more than this share of the time that passes.
    private const double SteepestSlope = 0.5;

    // A shorter step, relative to its time, would be lost in rounding.
    private const double ShortestRelativeStep = 1e-12;

    /// <summary>The next grid, or null if it would have more than the most steps.</summary>
    /// <param name="run">The latest run.</param>
    /// <param name="reduction">The wanted time error over the present one.</param>
    /// <param name="leastParts">The fewest new steps for each old one.</param>
    /// <param name="longest">The longest stable step.</param>
    /// <param name="mostSteps">The limit.</param>
    /// <param name="order">The order that the scheme shows on this problem, if that was measured.</param>
    public static TimeGrid? Next(
        Estimation run,
        double reduction,
        double leastParts,
        double longest,
        double mostSteps,
        double? order = null
    )
    {
        Scheme scheme = run.Simulation.Scheme;
        double rate = order ?? scheme.Order;
        double[] stops = TimeGrid.Stops(run.Solution.System.Problem);
        int[] firsts = FirstPieces(run.Solution.Intervals, stops);
        double[] sizes = SumsFrom(firsts, [.. run.Solution.Intervals.Select(interval => interval.Size)]);
        if (!scheme.HasVariableSteps)
        {
            double forStability = Math.Max(leastParts, sizes.Max() / longest);
            double forAccuracy = Math.Min(MostParts, Math.Pow(reduction, -1 / rate));
            double steps = Math.Ceiling(sizes.Length * Math.Max(forStability, forAccuracy));
            return steps <= mostSteps ? TimeGrid.Uniform((int)steps) : null;
        }

        double[] parts = Equidistribution.Parts(
            SumsFrom(firsts, Errors(run)),
            rate,
            reduction,
            n => Math.Max(leastParts, sizes[n] / longest),
            MostParts
        );
        parts = Grade(sizes, parts, slope: Math.Min(SteepestSlope, (scheme.LargestStepRatio - 1) / 2));
        if (!(parts.Sum() <= mostSteps))
            return null;
        return TimeGrid.FromTimes(Place([.. firsts.Select(first => run.Solution.Times[first])], parts, stops));
    }

    /// <summary>The factor by which the steps multiply in the end, for a reduction of their error.</summary>
    public static double Growth(Estimation run, double reduction, double order) =>
        run.Simulation.Scheme.HasVariableSteps
            ? Equidistribution.Growth(Errors(run), order, reduction)
            : Math.Pow(reduction, -1 / order);

    private static double[] Errors(Estimation run) =>
        [.. Enumerable.Range(0, run.Work.Steps).Select(n => run.Qois.Max(qoi => Math.Abs(qoi.ByStep[n].Stepping)))];

    /// <summary>
    /// The index at which each step of the grid begins, and the number of all. Crossings cut those steps at random, and
    /// the next run finds its own.
    /// </summary>
    private static int[] FirstPieces(Interval[] steps, double[] stops) =>
        [
            .. Enumerable
                .Range(0, steps.Length)
                .Where(n => steps[n].Triggers is null || Array.BinarySearch(stops, steps[n].Start) >= 0),
            steps.Length,
        ];

    private static double[] SumsFrom(int[] firsts, double[] values) =>
        [.. firsts.Zip(firsts[1..], (first, next) => values[first..next].Sum())];

    /// <summary>
    /// Keeps neighbouring steps alike. One whose error happens to change sign is no easier than those beside it.
    /// </summary>
    private static double[] Grade(double[] sizes, double[] parts, double slope)
    {
        double[] wanted = [.. sizes.Zip(parts, (size, count) => size / count)];
        for (int n = 1; n < wanted.Length; n++)
            wanted[n] = Math.Min(wanted[n], wanted[n - 1] + (slope * sizes[n] / 2));
        for (int n = wanted.Length - 2; n >= 0; n--)
            wanted[n] = Math.Min(wanted[n], wanted[n + 1] + (slope * sizes[n] / 2));
        return [.. sizes.Zip(wanted, (size, length) => size / length)];
    }

    private static List<double> Place(IReadOnlyList<double> times, double[] parts, double[] stops)
    {
        List<double> placed = [times[0]];
        int first = 0;
        for (int last = 1; last < times.Count; last++)
        {
            if (Array.BinarySearch(stops, times[last]) < 0)
                continue;
            PlaceBetween(first, last, times, parts, placed);
            placed.Add(times[last]);
            first = last;
        }

        return placed;
    }

    /// <summary>Between two stops, the new steps take equal shares of the parts.</summary>
    private static void PlaceBetween(
        int first,
        int last,
        IReadOnlyList<double> times,
        double[] parts,
        List<double> placed
    )
    {
        double total = parts[first..last].Sum();
        double count = StepCounts.RoundUp(total);
        double passed = 0;
        int old = first;
        for (int i = 1; i < count; i++)
        {
            double wanted = i * total / count;
            while (old < last - 1 && passed + parts[old] < wanted)
            {
                passed += parts[old];
                old++;
            }

            double time = times[old] + ((times[old + 1] - times[old]) * (wanted - passed) / parts[old]);
            if (Math.Min(time - placed[^1], times[last] - time) > ShortestRelativeStep * Math.Abs(time))
                placed.Add(time);
        }
    }
}
