using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>A span of time so short that all within it happens together, and smooth data hardly change.</summary>
internal static class Instant
{
    private const double ShareOfRun = 1e-10;

    // Over this many instants, smooth data change as many times more than in one, and a steep root several times more.
    private const double InstantsAround = 256;

    /// <summary>Its length, which the rounding of the times does not reach.</summary>
    public static double Of(Problem problem) =>
        Math.Max(2 * problem.TimeSlack, ShareOfRun * (problem.EndTime - problem.StartTime));

    /// <summary>
    /// Whether data jump at a time: most of their change around it then falls within an instant. That test needs no
    /// scale, so it finds a small jump on a large value, and is not misled by data that pass through 0.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="time">The time.</param>
    /// <param name="changeBetween">The size of the data's change between an earlier and a later time.</param>
    public static bool HoldsJump(Problem problem, double time, Func<double, double, double> changeBetween)
    {
        double instant = Of(problem);
        double early = Math.Max(problem.StartTime, time - (InstantsAround * instant));
        double late = Math.Min(problem.EndTime, time + (InstantsAround * instant));
        return changeBetween(time - instant, time + instant) > changeBetween(early, late) / 2;
    }
}
