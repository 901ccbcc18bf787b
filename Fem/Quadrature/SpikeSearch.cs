using Adjoint.Forward;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Quadrature;

/// <summary>
/// Searches a box for a point at which a formula leaves a given range, by branch and bound. The box has coordinates
/// from -1 to 1, in which each input is linear. Only a point counts, so a loose enclosure costs time but misleads
/// nobody.
/// </summary>
internal sealed class SpikeSearch
{
    // Reaching a feature of 1e-9 of the box takes 60 enclosures for each axis, and this leaves room for dead ends.
    private const int EnclosuresPerAxis = 200;

    // A point is near enough to the top if nothing can be higher by more than this factor.
    private const double NearTop = 1.2;

    // Halves of this radius have few digits of their own.
    private const double LeastRadius = 1e-13;

    // A width is measured out to this far on each side, and to about 1% by so many bisections of its logarithm.
    private const double FarthestReach = 2;
    private const int WidthBisections = 12;

    // The check's polynomials show a layer at a side from about 4% of the box on. What is thicker than that may as
    // well be the wedge in which a jump meets the boundary.
    private const double ThickestLayer = 0.08;

    private readonly int axes;
    private readonly EnclosureTape enclosure;
    private readonly Tape values;
    private readonly int[] inputOfRow;
    private readonly double[] centers;
    private readonly double[][] slopes;

    // The present part of the box, and scratch space along each axis.
    private readonly double[] middle;
    private readonly double[] radii;
    private readonly double[] scratch;
    private Enclosure background;
    private double threshold;
    private int enclosuresLeft;

    /// <param name="datum">The formula.</param>
    /// <param name="axes">The number of the box's axes.</param>
    /// <param name="capacity">The most points that are sampled together.</param>
    public SpikeSearch(Formula datum, int axes, int capacity)
    {
        this.axes = axes;
        enclosure = new EnclosureTape([datum], axes);
        values = new Tape([datum], capacity);
        inputOfRow = Array.ConvertAll(values.Inputs, input => Array.IndexOf(Inputs, input.Variable));
        centers = new double[Inputs.Length];
        slopes = Array.ConvertAll(Inputs, _ => new double[axes]);
        middle = new double[axes];
        radii = new double[axes];
        scratch = new double[axes];
        Top = new double[axes];
    }

    public Variable[] Inputs => enclosure.Inputs;

    /// <summary>If not 0, only that half of the box is searched in which so many first axes span a simplex.</summary>
    public int SimplexAxes { get; set; }

    /// <summary>The point that the latest search found.</summary>
    public double[] Top { get; }

    /// <summary>Whether the latest search ran out of work.</summary>
    public bool IsExhausted => enclosuresLeft <= 0;

    /// <summary>Sets an input by its value at the center and its slope along each axis.</summary>
    public void Set(int input, double center, ReadOnlySpan<double> slopesByAxis)
    {
        centers[input] = center;
        slopesByAxis.CopyTo(slopes[input]);
    }

    public double InputAt(int input, ReadOnlySpan<double> point)
    {
        double value = centers[input];
        for (int axis = 0; axis < axes; axis++)
            value += slopes[input][axis] * point[axis];
        return value;
    }

    /// <summary>The formula's range on the whole box, and how much of it samples can miss.</summary>
    public (Enclosure Range, double Hidden) Enclose()
    {
        Array.Clear(middle);
        Array.Fill(radii, 1);
        return (EnclosePart(), enclosure.Hidden(0));
    }

    /// <summary>The formula at some points, which may lie outside the box.</summary>
    public ReadOnlySpan<double> Sample(ReadOnlySpan<double[]> points)
    {
        for (int row = 0; row < inputOfRow.Length; row++)
        {
            Span<double> inputs = values.Row(values.Inputs[row].Register);
            for (int i = 0; i < points.Length; i++)
                inputs[i] = InputAt(inputOfRow[row], points[i]);
        }

        values.Run(points.Length);
        return values.Output(0)[..points.Length];
    }

    /// <summary>About the farthest that the formula leaves a range, or null if that is no more than a height.</summary>
    public double? Climb(Enclosure range, double leastHeight)
    {
        background = range;
        threshold = leastHeight;
        enclosuresLeft = EnclosuresPerAxis * axes;
        if (HeightOf(Enclose().Range) > threshold)
            Descend(previousAxis: -1);
        return threshold > leastHeight ? threshold / NearTop : null;
    }

    /// <summary>The width along an axis at half the height of what the latest search found.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="height">The height.</param>
    /// <param name="isInDomain">
    /// Where the formula applies. A layer along the boundary falls on one side only, and ends there on the other.
    /// </param>
    public double Width(int axis, double height, Predicate<double[]>? isInDomain = null)
    {
        double below = Reach(axis, -1, height / 2);
        double above = Reach(axis, 1, height / 2);
        if ((below == FarthestReach) == (above == FarthestReach))
            return below + above;
        double inDomain = Reach(axis, -1, height / 2, isInDomain) + Reach(axis, 1, height / 2, isInDomain);
        return inDomain < ThickestLayer ? inDomain : below + above;
    }

    private double HeightOf(Enclosure range) => Math.Max(range.High - background.High, background.Low - range.Low);

    private double HeightAt(double[] point) => HeightOf(Sample(new ReadOnlySpan<double[]>(in point))[0]);

    private double Reach(int axis, int sign, double height, Predicate<double[]>? isInDomain = null)
    {
        Top.CopyTo(scratch, 0);
        double inside = LeastRadius;
        double outside = FarthestReach;
        for (int bisection = 0; bisection < WidthBisections; bisection++)
        {
            double distance = Math.Sqrt(inside * outside);
            scratch[axis] = Top[axis] + (sign * distance);
            if (isInDomain?.Invoke(scratch) != false && HeightAt(scratch) > height)
                inside = distance;
            else
                outside = distance;
        }

        return outside;
    }

    private Enclosure EnclosePart()
    {
        enclosuresLeft--;
        for (int input = 0; input < centers.Length; input++)
        {
            for (int axis = 0; axis < axes; axis++)
                scratch[axis] = slopes[input][axis] * radii[axis];
            enclosure.SetLinear(input, InputAt(input, middle), scratch);
        }

        enclosure.Run();
        return enclosure.Range(0);
    }

    /// <summary>
    /// Looks at the middle of the present part, and then into its halves, the more promising one first.
    /// </summary>
    private void Descend(int previousAxis)
    {
        double height = HeightAt(middle);
        if (height > threshold && double.IsFinite(height) && !IsOutside(withRadii: false))
        {
            threshold = NearTop * height;
            middle.CopyTo(Top, 0);
        }

        int axis = NextAxis(previousAxis);
        if (IsExhausted || radii[axis] < LeastRadius)
            return;

        double center = middle[axis];
        radii[axis] /= 2;
        double below = PromiseAt(axis, center - radii[axis]);
        double above = PromiseAt(axis, center + radii[axis]);
        int firstSide = below >= above ? -1 : 1;
        Visit(firstSide, Math.Max(below, above));
        Visit(-firstSide, Math.Min(below, above));
        radii[axis] *= 2;
        middle[axis] = center;

        void Visit(int side, double promise)
        {
            middle[axis] = center + (side * radii[axis]);
            if (promise > threshold && !IsExhausted)
                Descend(axis);
        }
    }

    private double PromiseAt(int axis, double coordinate)
    {
        middle[axis] = coordinate;
        return IsOutside(withRadii: true) ? 0 : HeightOf(EnclosePart());
    }

    /// <summary>The axes take turns, but for those along which nothing changes.</summary>
    private int NextAxis(int previous)
    {
        for (int skipped = 1; skipped < axes; skipped++)
        {
            int axis = (previous + skipped) % axes;
            foreach (double[] ofInput in slopes)
            {
                if (ofInput[axis] != 0)
                    return axis;
            }
        }

        return (previous + axes) % axes;
    }

    /// <summary>Whether the middle of the present part, or all of it, lies outside the simplex.</summary>
    private bool IsOutside(bool withRadii)
    {
        double sum = 0;
        for (int axis = 0; axis < SimplexAxes; axis++)
            sum += (1 + middle[axis] - (withRadii ? radii[axis] : 0)) / 2;
        return sum > 1;
    }
}
