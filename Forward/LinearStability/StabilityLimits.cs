using System.Numerics;

namespace Adjoint.Forward.LinearStability;

/// <summary>
/// Searches for the limits that <see cref="Stability"/> reports. The stable set may have gaps, so a search for a reach
/// first walks out from 0 to the first unstable point, and only then bisects.
/// </summary>
internal static class StabilityLimits
{
    /// <summary>An implicit part that is stiff enough to stand for infinity, and mild enough for round-off.</summary>
    public const double VeryStiff = -1e7;

    /// <summary>The growth in one step that counts as round-off of an amplification of 1.</summary>
    public const double Slack = 1e-9;

    /// <summary>The angle, in degrees, of an A-stable scheme.</summary>
    public const double RightAngle = 90;

    /// <summary>How far from 0 in a direction the explicit part alone is stable.</summary>
    public static double ExplicitReach(Scheme scheme, Complex direction)
    {
        // Growth nearer to the origin than the first stride is too slow to measure.
        const double stride = 0.05;

        // The walk ends at 100, far outside the region of any usual explicit part.
        const int mostStrides = 2000;

        // Waves may grow like a high power of z, which the usual slack would hide.
        const double slack = 1e-13;

        int strides = 0;
        while (strides < mostStrides && IsStable((strides + 1) * stride))
            strides++;
        return strides == 0 ? 0 : Bisection.LastStable(IsStable, strides * stride, (strides + 1) * stride);

        bool IsStable(double length) => scheme.Amplification(length * direction, 0) <= 1 + slack;
    }

    /// <summary>
    /// The angle in degrees around the negative real axis in which the implicit part alone is stable.
    /// </summary>
    public static double ImplicitAngle(Scheme scheme)
    {
        // A fiftieth of a degree, for a name that gives whole degrees.
        const int halvings = 12;

        if (!IsStableAlong(scheme, degrees: 0))
            return 0;
        if (IsStableAlong(scheme, RightAngle))
            return RightAngle;
        return Bisection.LastStable(degrees => IsStableAlong(scheme, degrees), 0, RightAngle, halvings);
    }

    /// <summary>
    /// Whether the implicit part alone is stable on a ray. It is sampled finely, since an unstable lobe may only just
    /// cross it.
    /// </summary>
    public static bool IsStableAlong(Scheme scheme, double degrees) =>
        Logarithmic(lowestExponent: -3, highestExponent: 6, perDecade: 20)
            .All(size => scheme.Amplification(0, OnRay(size, degrees)) <= 1 + Slack);

    /// <summary>Whether very long steps are stable if the explicit part is a factor times the implicit part.</summary>
    public static bool IsStableWithPenalty(Scheme scheme, double factor)
    {
        // Terms of the size of VeryStiff cancel here, and leave more round-off than the usual slack.
        const double slack = 1e-6;
        return scheme.Amplification(factor * VeryStiff, VeryStiff) <= 1 + slack;
    }

    /// <summary>How far from 0 the factors of one sign are stable.</summary>
    public static double PenaltyReach(Scheme scheme, int sign)
    {
        // The strides grow, since the range is tiny for some schemes and huge for a small delta.
        const double firstStride = 0.002;
        const double growth = 1.02;
        const double largestFactor = 1e6;

        double stable = 0;
        double next = firstStride;
        while (next < largestFactor && IsStable(next))
        {
            stable = next;
            next = (growth * next) + firstStride;
        }

        return Bisection.LastStable(IsStable, stable, next);

        bool IsStable(double size) => IsStableWithPenalty(scheme, sign * size);
    }

    /// <summary>Sizes between two powers of ten, evenly spaced in their logarithm.</summary>
    public static IEnumerable<double> Logarithmic(int lowestExponent, int highestExponent, int perDecade)
    {
        for (int level = lowestExponent * perDecade; level <= highestExponent * perDecade; level++)
            yield return Math.Pow(10, (double)level / perDecade);
    }

    /// <summary>The point of a given size at an angle, in degrees, from the negative real axis.</summary>
    public static Complex OnRay(double size, double degrees) =>
        Complex.FromPolarCoordinates(-size, double.DegreesToRadians(degrees));
}
