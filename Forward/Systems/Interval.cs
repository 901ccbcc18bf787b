using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>
/// A stretch of time. Next to a break, data are read a few rounding errors inside it, so that it sees its own side of
/// the jump.
/// </summary>
/// <param name="Start">Where it starts.</param>
/// <param name="End">Where it ends.</param>
/// <param name="First">The time at which data for its start are read.</param>
/// <param name="Last">The time at which data for its end are read.</param>
/// <param name="Before">The <paramref name="Last"/> of the interval before, or the problem's start time.</param>
internal readonly record struct Interval(double Start, double End, double First, double Last, double Before)
{
    /// <summary>The relative error that a few operations leave in a time.</summary>
    public const double TimeRoundOff = 4 * Vectors.Epsilon;

    /// <summary>That of a time which a user has computed, say by adding steps: some hundred rounding errors.</summary>
    public const double GivenTimeRoundOff = 1e-13;

    /// <summary>That of the ends of a user's grid, the last of which has collected the errors of all steps.</summary>
    public const double GivenEndRoundOff = 1e-10;

    // A break at time 0 has no rounding error of its own, so it takes that of this share of the interval.
    private const double LeastTimeShare = 1e-3;

    // Steps still count as equal if they differ by a share of their size and the rounding of their ends.
    private const double EqualShareOfSize = 1e-10;
    private const double EqualShareOfTime = 1e-15;

    // A node that is computed from a scheme's coefficients can miss 0 or 1 by this much, and still means that end.
    private const double FractionRoundOff = 1e-12;

    /// <summary>
    /// Its length. Equal steps share one value, although rounding moves their ends, so that they can share their
    /// factors.
    /// </summary>
    public double Size { get; init; } = End - Start;

    /// <summary>The events whose conditions turn true at its start, if any do.</summary>
    public int[]? Triggers { get; init; }

    /// <summary>Whether the data may jump at the start.</summary>
    public bool FollowsBreak => First != Start;

    /// <summary>The interval between two times, given the problem's start time, breaks and end time in order.</summary>
    public static Interval Between(double start, double end, double[] stops)
    {
        double startInset = Inset(start, end - start, stops);
        double endInset = Inset(end, end - start, stops);
        double before = start == stops[0] ? start : start - startInset;
        return new Interval(start, end, First: start + startInset, Last: end - endInset, before);
    }

    /// <summary>The time at which data are read for a fraction of the interval, which may lie outside it.</summary>
    public double Time(double fraction)
    {
        double time = Start + (fraction * Size);
        bool isOutside = fraction is < -FractionRoundOff or > 1 + FractionRoundOff;
        return isOutside ? time : Math.Max(First, Math.Min(Last, time));
    }

    /// <summary>
    /// The same for a search that must not skip any time. Start plus size may round to less than the end, where the
    /// next interval starts.
    /// </summary>
    public double GaplessTime(double fraction) => fraction == 1 ? Last : Time(fraction);

    /// <summary>The part between two fractions. An end shared with the whole keeps its side of a break.</summary>
    public Interval Part(double from, double to)
    {
        double start = Start + (from * Size);
        double end = to == 1 ? End : Start + (to * Size);
        double first = from == 0 ? First : start;
        double last = to == 1 ? Last : end;
        double before = from == 0 ? Before : start;
        return new Interval(start, end, first, last, before)
        {
            Size = (to - from) * Size,
            Triggers = from == 0 ? Triggers : null,
        };
    }

    /// <summary>Whether a scheme for equal steps may take it after one of some size.</summary>
    public bool HasSizeOf(double size) =>
        Math.Abs(Size - size) <= (EqualShareOfSize * Size) + (EqualShareOfTime * Math.Abs(End));

    /// <summary>Its first part, or itself.</summary>
    public Interval Until(double fraction) => fraction == 1 ? this : Part(0, fraction);

    /// <summary>The same interval, which follows a break if there are events that a crossing causes.</summary>
    public Interval After(int[]? triggers) =>
        triggers is null
            ? this with
            {
                Triggers = null,
            }
            : this with
            {
                First = Math.Min(Last, Start + Inset(Start, Size, [Start])),
                Triggers = triggers,
            };

    private static double Inset(double time, double length, double[] stops)
    {
        bool isStop = Array.BinarySearch(stops, time) >= 0;
        return isStop ? TimeRoundOff * Math.Max(Math.Abs(time), LeastTimeShare * length) : 0;
    }
}
