using System.Numerics;

namespace Adjoint.Forward;

/// <summary>The linear stability of a scheme, measured from its <see cref="Scheme.Amplification"/>. Arguments z are the step times an eigenvalue.</summary>
/// <param name="scheme">The scheme.</param>
public sealed class Stability(Scheme scheme)
{
    private const double Slack = 1e-9;

    /// <summary>How far the explicit part alone is stable along the negative real axis.</summary>
    public double DecayLimit => Reach(-1);

    /// <summary>How far the explicit part alone is stable along the imaginary axis. It is 0 if waves grow at every step size.</summary>
    public double WaveLimit => Reach(Complex.ImaginaryOne);

    /// <summary>The angle in degrees around the negative real axis in which the implicit part alone is stable: 90 for an A-stable one.</summary>
    public double ImplicitAngle => IsStableAlong(90) ? 90 : Bisect(IsStableAlong, 0, 90, halvings: 12);

    /// <summary>"L-stable", "A-stable" or "A(angle)-stable", for the implicit part alone; "none" for a scheme that treats both sides explicitly.</summary>
    public string ImplicitKind => !scheme.IsImplicit ? "none" : ImplicitAngle is double angle and < 90
        ? FormattableString.Invariant($"A({Math.Floor(angle)})-stable")
        : scheme.Amplification(0, -1e12) < 0.1 ? "L-stable" : "A-stable";

    private static double Bisect(Func<double, bool> holds, double low, double high, int halvings = 24)
    {
        for (int halving = 0; halving < halvings; halving++)
            (low, high) = holds((low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }

    private bool IsStableAlong(double degrees) => Enumerable.Range(-60, 181).All(level =>
        scheme.Amplification(0, Complex.FromPolarCoordinates(-Math.Pow(10, level / 20.0), double.DegreesToRadians(degrees))) <= 1 + Slack);

    private double Reach(Complex direction)
    {
        // Growth nearer to the origin than the first sample is too slow to measure.
        const double stride = 0.05;
        int stable = 0;
        while (stable < 2000 && IsStable((stable + 1) * stride))
            stable++;
        return stable == 0 ? 0 : Bisect(IsStable, stable * stride, (stable + 1) * stride);

        bool IsStable(double length) => scheme.Amplification(length * direction, 0) <= 1 + 1e-13;
    }
}
