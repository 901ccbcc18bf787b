using Adjoint.Backward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.ErrorEstimation.Quantities;

/// <summary>
/// Integrates a quantity that may switch or peak inside a step, as the time above a threshold does. A part is halved
/// until two rules of degree 11 agree on it. Lobatto's has the ends among its nodes, so no jump can hide beside them.
/// A formula is also halved while its enclosure shows something between the nodes of both.
/// </summary>
/// <param name="size">The length of a state.</param>
internal sealed class TimeIntegral(int size)
{
    // Enough to locate two hundred jumps in one step, and a bound on the work for a noisy integrand.
    private const int MostHalvings = 10_000;

    // A jump is then located to the precision of the step's fractions.
    private const int DeepestHalving = 48;

    // The gap between the rules, relative to the integrand's size, that is only round-off.
    private const double Tolerance = 1e-13;

    // Halving leaves a smooth integrand's gap far below this share in both halves, and that of a jump or a kink in one.
    // Noise, as from terms that cancel, keeps it in both.
    private const double KeptShare = 1.0 / 64;

    // A gap counts as noise once both halves have kept it this often, while it was below this share of the integral.
    private const int HalvingsForNoise = 4;
    private const double LargestNoise = 1e-4;

    // Among many jumps, both rules are off by about their gap, which may be this many times smaller by chance.
    private const double ErrorOverGap = 10;

    private static readonly (double[] Nodes, double[] Weights) Gauss = Legendre.Gauss(6);
    private static readonly (double[] Nodes, double[] Weights) Lobatto = SevenLobattoPoints();

    private readonly double[] state = new double[size];
    private PathEnclosure? enclosure;
    private double largestValue;
    private int halvingsLeft;

    /// <summary>
    /// What the rounding of the time and the state can change the latest integral by, at the features inside its
    /// stretch, and the noise of its integrand.
    /// </summary>
    public double RoundOff { get; private set; }

    /// <summary>
    /// What the latest integral may be off by, on the parts that were left when the halvings ran out.
    /// </summary>
    public double Unresolved { get; private set; }

    public double Of<TPath>(AdjointData quantity, in Interval interval, TPath path)
        where TPath : IPath
    {
        Functional integrand = quantity.Integrand!;
        enclosure = quantity.Enclosure;
        largestValue = 0;
        RoundOff = 0;
        Unresolved = 0;
        halvingsLeft = MostHalvings;
        StepPart whole = new(0, 1);
        double mean = integrand.IsSmooth
            ? Sum(Gauss, integrand, interval, path, whole)
            : Adaptive(integrand, interval, path, Measure(integrand, interval, path, whole), vainHalvings: 0);
        return interval.Size * mean;
    }

    private static (double[] Nodes, double[] Weights) SevenLobattoPoints()
    {
        double inner = Math.Sqrt((5 - (2 * Math.Sqrt(5.0 / 3))) / 11);
        double outer = Math.Sqrt((5 + (2 * Math.Sqrt(5.0 / 3))) / 11);
        double innerWeight = (124 + (7 * Math.Sqrt(15))) / 700;
        double outerWeight = (124 - (7 * Math.Sqrt(15))) / 700;
        double[] centered = [-1, -outer, -inner, 0, inner, outer, 1];
        double[] weights = [1.0 / 42, outerWeight, innerWeight, 128.0 / 525, innerWeight, outerWeight, 1.0 / 42];
        return (Array.ConvertAll(centered, x => (1 + x) / 2), weights);
    }

    private double Adaptive<TPath>(
        Functional integrand,
        in Interval interval,
        TPath path,
        MeasuredPart measured,
        int vainHalvings
    )
        where TPath : IPath
    {
        (StepPart part, double sum, double gap) = measured;
        bool isNoise = vainHalvings >= HalvingsForNoise && gap <= LargestNoise * Math.Abs(sum);
        bool isAccurate = (isNoise || gap <= Tolerance * largestValue) && !HidesFeature(interval, path, part);
        if (isAccurate || part.Halvings == DeepestHalving || !double.IsFinite(sum) || halvingsLeft <= 0)
        {
            if (part.Halvings > 0)
                RoundOff += Variation(integrand, interval, path, part) * TimeRounding(interval);
            if (isNoise)
                RoundOff += gap * interval.Size;
            else if (!isAccurate && halvingsLeft <= 0)
                Unresolved += ErrorOverGap * gap * interval.Size;
            return sum;
        }

        halvingsLeft--;
        MeasuredPart first = Measure(integrand, interval, path, part.FirstHalf);
        MeasuredPart second = Measure(integrand, interval, path, part.SecondHalf);
        if (gap <= LargestNoise * Math.Abs(sum) && Math.Min(first.Gap, second.Gap) > KeptShare * gap)
            vainHalvings++;
        return Adaptive(integrand, interval, path, first, vainHalvings)
            + Adaptive(integrand, interval, path, second, vainHalvings);
    }

    private MeasuredPart Measure<TPath>(Functional integrand, in Interval interval, TPath path, StepPart part)
        where TPath : IPath
    {
        double sum = Sum(Gauss, integrand, interval, path, part);
        return new MeasuredPart(part, sum, Math.Abs(sum - Sum(Lobatto, integrand, interval, path, part)));
    }

    private static double TimeRounding(in Interval interval) =>
        Interval.TimeRoundOff * (Math.Abs(interval.Start) + interval.Size);

    private double Variation<TPath>(Functional integrand, in Interval interval, TPath path, StepPart part)
        where TPath : IPath
    {
        double change = ValueAt(integrand, interval, path, part.To) - ValueAt(integrand, interval, path, part.From);
        return double.IsFinite(change) ? Math.Abs(change) : 0;
    }

    private double ValueAt<TPath>(Functional integrand, in Interval interval, TPath path, double fraction)
        where TPath : IPath
    {
        path.Evaluate(fraction, state);
        return integrand.Value(interval.Time(fraction), state);
    }

    private bool HidesFeature<TPath>(in Interval interval, TPath path, StepPart part)
        where TPath : IPath
    {
        Span<double> hidden = [0];
        if (enclosure is null || !enclosure.FindHidden(interval, path, part, hidden))
            return false;
        double effect = double.IsFinite(hidden[0])
            ? Math.Min(double.MaxValue, hidden[0] * part.Share / (Tolerance * largestValue))
            : hidden[0];
        return StepCutter.NeedsHalving(interval, part, effect);
    }

    private double Sum<TPath>(
        (double[] Nodes, double[] Weights) rule,
        Functional integrand,
        in Interval interval,
        TPath path,
        StepPart part
    )
        where TPath : IPath
    {
        double sum = 0;
        for (int i = 0; i < rule.Nodes.Length; i++)
        {
            double value = ValueAt(integrand, interval, path, part.From + (rule.Nodes[i] * part.Share));
            sum += rule.Weights[i] * value;
            if (double.IsFinite(value))
                largestValue = Math.Max(largestValue, Math.Abs(value));
        }

        return sum * part.Share;
    }

    /// <summary>A part with its sum by Gauss's rule, and the gap to that by Lobatto's.</summary>
    private readonly record struct MeasuredPart(StepPart Part, double Sum, double Gap);
}
