using Adjoint.Forward;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// Bounds what one formula hides between equally spaced samples along space or time. Not thread-safe.
/// </summary>
internal sealed class GapScan
{
    // A kink hides a quarter as much in a quarter of the width. A jump or a thin pulse hides as much as before.
    private const int PartsOfGap = 4;
    private const double MostShareOfKink = 0.5;

    // This share of a formula's size is little more than its round-off.
    private const double NegligibleShare = 1e-12;

    private readonly EnclosureTape tape;
    private readonly VariableKind along;
    private readonly double time;
    private readonly double from;
    private readonly double width;
    private readonly double[] hidden;

    // What the formula surely reaches, so that a pulse cannot serve as its own measure.
    private readonly double size;

    private GapScan(Formula datum, VariableKind along, double from, double to, int gaps, double time)
    {
        tape = new EnclosureTape([datum], axes: 1);
        this.along = along;
        this.time = time;
        this.from = from;
        width = (to - from) / gaps;
        hidden = new double[gaps];
        for (int gap = 0; gap < gaps; gap++)
        {
            hidden[gap] = Hidden(Center(gap), width);
            size = Math.Max(size, tape.Range(0).Absolute.Low);
        }
    }

    /// <summary>Scans a formula of position and time over the cells of a grid, at one time.</summary>
    public static GapScan InSpace(Formula datum, DifferenceGrid grid, double time) =>
        new(datum, VariableKind.Position, grid.From, grid.To, grid.Cells, time);

    /// <summary>Scans a formula of time over a run.</summary>
    public static GapScan InTime(Formula datum, Problem problem, int gaps) =>
        new(datum, VariableKind.Time, problem.StartTime, problem.EndTime, gaps, problem.StartTime);

    /// <summary>The center of the first gap that hides more than a share of the formula's size, or null.</summary>
    public double? FindMoreThan(double share) => Find(gap => !(hidden[gap] <= share * size));

    /// <summary>The center of the first gap with a jump or a thin pulse of any height, or null.</summary>
    public double? FindJump() => Find(gap => hidden[gap] > NegligibleShare * size && HasJump(gap));

    private double? Find(Func<int, bool> isFaulty) =>
        Enumerable.Range(0, hidden.Length).Where(isFaulty).Select(gap => (double?)Center(gap)).FirstOrDefault();

    private double Center(int gap) => from + ((gap + 0.5) * width);

    /// <summary>
    /// Each part is held against a whole gap around it, since a kink at the edge of a gap hides little.
    /// </summary>
    private bool HasJump(int gap)
    {
        double partWidth = width / PartsOfGap;
        for (int part = 0; part < PartsOfGap; part++)
        {
            double center = from + (gap * width) + ((part + 0.5) * partWidth);
            double inPart = Hidden(center, partWidth);
            if (inPart > NegligibleShare * size && inPart > MostShareOfKink * Hidden(center, width))
                return true;
        }

        return false;
    }

    private double Hidden(double center, double span)
    {
        for (int input = 0; input < tape.Inputs.Length; input++)
        {
            if (tape.Inputs[input].Kind == along)
                tape.SetLinear(input, center, [span / 2]);
            else
                tape.SetLinear(input, time, [0]);
        }

        return tape.Run() ? tape.Hidden(0) : 0;
    }
}
