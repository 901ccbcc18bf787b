using System.Numerics;
using Adjoint.Forward.LinearStability;

namespace Adjoint.Forward;

/// <summary>
/// The linear stability of a scheme on y' = (a + b) y, with a explicit and b implicit. It is measured from the scheme's
/// <see cref="Scheme.Amplification"/>, and a step is stable if that is at most 1. Arguments z are the step times an
/// eigenvalue.
/// </summary>
/// <param name="scheme">The scheme.</param>
public sealed class Stability(Scheme scheme)
{
    // The amplification of an L-stable multistep scheme falls only like a root of 1 / z. So the test for it lies far
    // out, and its bound is mild.
    private const double NearInfinity = -1e12;
    private const double LStableAmplification = 0.1;

    /// <summary>The scheme.</summary>
    public Scheme Scheme => scheme;

    /// <summary>How far the explicit part alone is stable along the negative real axis.</summary>
    public double DecayLimit => StabilityLimits.ExplicitReach(scheme, direction: -1);

    /// <summary>
    /// How far the explicit part alone is stable along the imaginary axis. It is 0 if waves grow at every step size.
    /// </summary>
    public double WaveLimit => StabilityLimits.ExplicitReach(scheme, direction: Complex.ImaginaryOne);

    /// <summary>
    /// The angle in degrees around the negative real axis in which the implicit part alone is stable: 90 for an
    /// A-stable one.
    /// </summary>
    public double ImplicitAngle => StabilityLimits.ImplicitAngle(scheme);

    /// <summary>
    /// "L-stable", "A-stable" or "A(angle)-stable", for the implicit part alone. It is "conditionally stable" if even a
    /// plain decay limits the step, and "none" for a scheme that treats both sides explicitly.
    /// </summary>
    public string ImplicitKind
    {
        get
        {
            if (!scheme.IsImplicit)
                return "none";
            if (!StabilityLimits.IsStableAlong(scheme, degrees: 0))
                return "conditionally stable";
            double angle = ImplicitAngle;
            if (angle < StabilityLimits.RightAngle)
                return FormattableString.Invariant($"A({Math.Floor(angle)})-stable");
            return scheme.Amplification(0, NearInfinity) < LStableAmplification ? "L-stable" : "A-stable";
        }
    }

    /// <summary>
    /// The range around 0 of the penalisation factors xi for which very long steps are stable, if the explicit part is
    /// xi times a decaying implicit part. It is null if the implicit part alone is unstable there.
    /// </summary>
    public (double Least, double Most)? PenaltyRange
    {
        get
        {
            if (!StabilityLimits.IsStableWithPenalty(scheme, factor: 0))
                return null;
            return (-StabilityLimits.PenaltyReach(scheme, sign: -1), StabilityLimits.PenaltyReach(scheme, sign: 1));
        }
    }

    /// <summary>The region of the explicit part alone, on a grid that fits its limits.</summary>
    /// <exception cref="ProblemException">The grid has fewer than 2 or more than 2000 columns or rows.</exception>
    public StabilityRegion ExplicitRegion(int columns = 101, int rows = 61) =>
        StabilityRegion.Sample(z => scheme.Amplification(z, 0), ExplicitWindow(), columns, rows);

    /// <summary>
    /// The region of the implicit part alone, for real parts from -10 to 15 and imaginary parts up to 12.
    /// </summary>
    /// <exception cref="ProblemException">The grid has fewer than 2 or more than 2000 columns or rows.</exception>
    public StabilityRegion ImplicitRegion(int columns = 101, int rows = 61) =>
        StabilityRegion.Sample(z => scheme.Amplification(0, z), RegionWindow.Implicit, columns, rows);

    /// <summary>
    /// The explicit region that remains if the implicit part may lie anywhere within an angle, in degrees, of the
    /// negative real axis.
    /// </summary>
    /// <exception cref="ProblemException">An argument is out of its range.</exception>
    public StabilityRegion ExplicitRegionUnder(double angle, int columns = 101, int rows = 61)
    {
        ProblemException.ThrowUnless(
            angle is >= 0 and <= StabilityLimits.RightAngle,
            $"The angle of the stiff sector must be from 0 to 90 degrees, not {angle}."
        );

        // By the maximum principle, the worst implicit part lies on an edge of the sector.
        Complex[] implicitParts = SectorEdges(angle);
        return StabilityRegion.Sample(z => WorstAmplification(z, implicitParts), ExplicitWindow(), columns, rows);
    }

    /// <summary>Points on both edges of a sector. They are few, since each is tried at every point of a grid.</summary>
    private static Complex[] SectorEdges(double angle)
    {
        IEnumerable<double> sizes = StabilityLimits.Logarithmic(lowestExponent: -2, highestExponent: 3, perDecade: 4);
        Complex[] edge =
        [
            .. sizes.Append(-StabilityLimits.VeryStiff).Select(size => StabilityLimits.OnRay(size, angle)),
        ];
        return [.. edge.Concat(edge.Select(Complex.Conjugate)).Distinct()];
    }

    private double WorstAmplification(Complex explicitPart, Complex[] implicitParts)
    {
        double worst = scheme.Amplification(explicitPart, 0);
        foreach (Complex implicitPart in implicitParts)
        {
            // The region records nothing larger.
            if (worst >= StabilityRegion.Ceiling)
                break;
            worst = Math.Max(worst, scheme.Amplification(explicitPart, implicitPart));
        }

        return worst;
    }

    private RegionWindow ExplicitWindow() => RegionWindow.Explicit(reach: Math.Max(DecayLimit, WaveLimit));
}
