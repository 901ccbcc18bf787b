using Adjoint.Forward;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// Bounds what one formula hides between equally spaced samples along space or time. Not thread-safe.
/// </summary>
internal sealed class GapScan
{
    // Less than this share of a formula's size may hide in a cell. That admits a kink on a fine grid.
    private const double HarmlessShare = 0.02;

    // A kink hides a quarter as much in a quarter of the width. A jump or a thin pulse hides as much as before.
    private const int PartsOfGap = 4;
    private const double MostShareOfKink = 0.5;

    // This share of a formula's size is little more than its round-off.
    private const double NegligibleShare = 1e-12;

    private readonly EnclosureTape tape;
    private readonly VariableKind along;
    private readonly double from;
    private readonly double width;

    // What the formula surely reaches at the measured times, so that a pulse cannot serve as its own measure.
    private double size;

    private GapScan(Formula datum, VariableKind along, double from, double to, int gaps)
    {
        tape = new EnclosureTape([datum], axes: 2);
        this.along = along;
        this.from = from;
        width = (to - from) / gaps;
        Gaps = gaps;
    }

    public int Gaps { get; }

    /// <summary>What may be hidden without counting.</summary>
    public double Negligible => NegligibleShare * size;

    /// <summary>Scans a formula of position and time over the cells of a grid.</summary>
    public static GapScan InSpace(Formula datum, DifferenceGrid grid) =>
        new(datum, VariableKind.Position, grid.From, grid.To, grid.Cells);

    /// <summary>A time near which a formula of time jumps or has a thin pulse, of any height, or null.</summary>
    public static double? FindJumpInTime(Formula datum, Problem problem, int gaps)
    {
        GapScan scan = new(datum, VariableKind.Time, problem.StartTime, problem.EndTime, gaps);
        scan.Measure(problem.StartTime);
        return scan.Find(gap => scan.HasJump(gap, problem.StartTime));
    }

    /// <summary>Lets the formula's size include its values at a time.</summary>
    public void Measure(double time)
    {
        for (int gap = 0; gap < Gaps; gap++)
        {
            Hidden(gap, time);
            size = Math.Max(size, tape.Range(0).Absolute.Low);
        }
    }

    /// <summary>The center of the first gap for which a test holds, or null.</summary>
    public double? Find(Func<int, bool> isFaulty) =>
        Enumerable.Range(0, Gaps).Where(isFaulty).Select(gap => (double?)Center(gap)).FirstOrDefault();

    /// <summary>Whether a gap hides much at a time, or a jump or a thin pulse of any height.</summary>
    public bool IsFaulty(int gap, double time) => !(Hidden(gap, time) <= HarmlessShare * size) || HasJump(gap, time);

    /// <summary>What a gap hides at a time, or during a stretch of time around it.</summary>
    public double Hidden(int gap, double time, double duration = 0) => Enclose(Center(gap), width, time, duration);

    private double Center(int gap) => from + ((gap + 0.5) * width);

    /// <summary>
    /// Each part is held against a whole gap around it, since a kink at the edge of a gap hides little.
    /// </summary>
    private bool HasJump(int gap, double time)
    {
        if (Hidden(gap, time) <= Negligible)
            return false;
        double partWidth = width / PartsOfGap;
        for (int part = 0; part < PartsOfGap; part++)
        {
            double center = from + (gap * width) + ((part + 0.5) * partWidth);
            double inPart = Enclose(center, partWidth, time, duration: 0);
            if (inPart > Negligible && inPart > MostShareOfKink * Enclose(center, width, time, duration: 0))
                return true;
        }

        return false;
    }

    private double Enclose(double center, double span, double time, double duration)
    {
        for (int input = 0; input < tape.Inputs.Length; input++)
        {
            if (tape.Inputs[input].Kind == along)
                tape.SetLinear(input, center, [span / 2, 0]);
            else
                tape.SetLinear(input, time, [0, duration / 2]);
        }

        return tape.Run() ? tape.Hidden(0) : 0;
    }
}
