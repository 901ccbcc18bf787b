using MathNet.Numerics.Integration;
using MathNet.Numerics.RootFinding;

namespace Adjoint.Cases.Published.Riemann;

/// <summary>The exact solution from two constant states that meet at x = 0. It depends on x / t alone.</summary>
internal abstract class RiemannSolution
{
    // Between its edges the solution is smooth. So many pieces of a range also follow any weight that a mesh resolves.
    private const int Pieces = 100;
    private const int GaussPoints = 4;

    // Brent's method gets to within a hundred units of round-off. The limit is several times what bisection needs.
    private const double RootAccuracy = 1e-14;
    private const int MostRootIterations = 500;

    // The middle state lies between these multiples of the larger side: from a near vacuum to a very strong collision.
    private const double LeastShare = 1e-14;
    private const double LargestShare = 1e4;

    /// <summary>The rising values of x / t at which it has a jump or a kink.</summary>
    public abstract IReadOnlyList<double> Edges { get; }

    /// <summary>The conserved unknowns at a value of x / t.</summary>
    public abstract double[] At(double speed);

    /// <summary>The integral over a range of x, at a time, of a function of x and the unknowns.</summary>
    public double Integral(Func<double, double[], double> integrand, double from, double to, double time)
    {
        IEnumerable<double> regular = Enumerable
            .Range(0, Pieces + 1)
            .Select(piece => double.Lerp(from, to, (double)piece / Pieces));
        double[] cuts = [.. regular.Concat(Edges.Select(edge => edge * time).Where(x => x > from && x < to)).Order()];
        return cuts.Zip(cuts.Skip(1), (low, high) =>
                GaussLegendreRule.Integrate(x => integrand(x, At(x / time)), low, high, GaussPoints)
            )
            .Sum();
    }

    /// <summary>The pressure or the depth between the two waves, at which their velocities have no gap.</summary>
    /// <param name="gap">The difference of those velocities, relative to the speed of small waves.</param>
    /// <param name="scale">The larger of the two sides' values.</param>
    protected static double FindMiddle(Func<double, double> gap, double scale) =>
        scale * Brent.FindRoot(share => gap(share * scale), LeastShare, LargestShare, RootAccuracy, MostRootIterations);
}
