using System.Diagnostics;

namespace Adjoint.Benchmarks;

/// <summary>Times work as the peers do: in the process, and the best of three after a warm-up.</summary>
internal static class Timing
{
    // The runtime optimises a method only after it has run for a while.
    private const double WarmUpSeconds = 2;

    // Work that outlasts the warm-up several times over is timed once.
    private const double LongSeconds = 10;
    private const int TimedRuns = 3;

    public static (T Result, double Seconds) Best<T>(Func<T> work)
    {
        Stopwatch clock = Stopwatch.StartNew();
        T result;
        do result = work();
        while (clock.Elapsed.TotalSeconds < WarmUpSeconds);

        if (clock.Elapsed.TotalSeconds > LongSeconds)
            return (result, clock.Elapsed.TotalSeconds);

        double best = double.PositiveInfinity;
        for (int run = 0; run < TimedRuns; run++)
        {
            GC.Collect();
            clock.Restart();
            result = work();
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
        }

        return (result, best);
    }

    /// <summary>
    /// For many timings in one process, which warm each other up: the best of all runs that start within a time, and
    /// of at least two unless the first is long.
    /// </summary>
    public static (T Result, double Seconds) Brief<T>(Func<T> work)
    {
        const double repeatedSeconds = 0.6;
        const double longSeconds = 2.5;
        double best = double.PositiveInfinity;
        double total = 0;
        for (int runs = 1; ; runs++)
        {
            GC.Collect();
            Stopwatch clock = Stopwatch.StartNew();
            T result = work();
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
            total += clock.Elapsed.TotalSeconds;
            if (total > (runs == 1 ? longSeconds : repeatedSeconds))
                return (result, best);
        }
    }
}
