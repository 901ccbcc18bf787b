using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Marching;

/// <summary>Lays out the times between a run's steps, so that they include its stops: start, breaks and end.</summary>
internal static class GridNodes
{
    // A time that is further from a stop than this share of the steps beside it is there on purpose.
    private const double LargestShareOfStep = 1e-9;

    /// <summary>Shares steps among the stretches between stops by their lengths. Each gets at least one.</summary>
    public static double[] Uniform(int steps, double[] stops)
    {
        double span = stops[^1] - stops[0];
        List<double> nodes = [stops[0]];
        for (int stop = 1; stop < stops.Length; stop++)
        {
            int stepsUpToStop = (int)Math.Round(steps * (stops[stop] - stops[0]) / span);
            int stepsSoFar = nodes.Count - 1;
            int count = Math.Max(1, stepsUpToStop - stepsSoFar);

            double start = stops[stop - 1];
            double length = stops[stop] - start;
            for (int n = 1; n < count; n++)
                nodes.Add(start + (length * n / count));
            nodes.Add(stops[stop]);
        }

        return [.. nodes];
    }

    /// <summary>Adds the stops to given times. A stop replaces a time that differs from it by round-off.</summary>
    /// <exception cref="ProblemException">The times do not run from the first stop to the last.</exception>
    public static double[] Merge(double[] times, double[] stops)
    {
        double timeSize = Math.Max(Math.Abs(stops[0]), Math.Abs(stops[^1]));
        double slack = Interval.GivenTimeRoundOff * timeSize;
        bool startsAlike = Math.Abs(times[0] - stops[0]) <= Interval.GivenEndRoundOff * timeSize;
        bool endsAlike = Math.Abs(times[^1] - stops[^1]) <= Interval.GivenEndRoundOff * timeSize;
        if (!startsAlike || !endsAlike)
            throw new ProblemException(MarchMessages.SpansDiffer(times, stops));

        List<double> inner = [];
        for (int i = 1; i < times.Length - 1; i++)
        {
            // Near 0, only the steps beside a time tell round-off from a grid that is graded on purpose.
            double shorterStep = Math.Min(times[i] - times[i - 1], times[i + 1] - times[i]);
            if (!IsAtStop(times[i], stops, Math.Min(slack, LargestShareOfStep * shorterStep)))
                inner.Add(times[i]);
        }

        return [.. inner.Concat(stops).Order()];
    }

    /// <summary>Splits each step into equal parts.</summary>
    public static double[] Split(double[] nodes, int parts)
    {
        if (parts == 1)
            return nodes;

        double[] finer = new double[((nodes.Length - 1) * parts) + 1];
        for (int step = 0; step < nodes.Length - 1; step++)
        {
            double length = nodes[step + 1] - nodes[step];
            for (int part = 0; part < parts; part++)
                finer[(step * parts) + part] = nodes[step] + (length * part / parts);
        }

        finer[^1] = nodes[^1];
        return finer;
    }

    private static bool IsAtStop(double time, double[] stops, double slack)
    {
        int found = Array.BinarySearch(stops, time);
        int next = Math.Clamp(found >= 0 ? found : ~found, 1, stops.Length - 1);
        foreach (double stop in stops.AsSpan(next - 1, 2))
        {
            if (Math.Abs(time - stop) <= Math.Max(Interval.GivenTimeRoundOff * Math.Abs(stop), slack))
                return true;
        }

        return false;
    }
}
