using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using static Adjoint.Forward.Formula;

namespace Adjoint.Benchmarks;

/// <summary>The problems that the peers solve too.</summary>
internal static class Workloads
{
    /// <summary>The mean of u at the end time on 5000 points, from a converged run of the peers.</summary>
    public const double BrusselatorMean = 0.592895559069;

    private static readonly Formula U = Unknown("u");

    public static Simulation Burgers(int cells = 600, int steps = 500)
    {
        Equation equation = new("u", If(Abs(X) < 0.5, 100 * Exp(1 / ((X * X) - 0.25)), 0)) { Explicit = new() { Flux = [U * U / 2] }, Implicit = new() { Diffusion = 5e-5 } };
        Qoi mass = Qoi.Final(U * Max(0, Min(1, Min((X - 0.5) / 0.005, (0.6 - X) / 0.005)))) with { Exact = 0.07142135220548 };
        return new Simulation(new Pde(Mesh.Interval(-1, 1, cells, periodic: true), [equation], 0.4) { EntropyViscosity = new() }, [mass], Schemes.Ars232, steps);
    }

    public static Simulation Advection(int cells = 100, int steps = 20)
    {
        Formula plateau = Max(0, new[] { X - 0.19, 0.31 - X, Y - 0.19, 0.31 - Y, X - Y + 0.11, Y - X + 0.11 }.Aggregate((Formula)1, (low, side) => Min(low, side / 0.01)));
        Equation equation = new("u", plateau) { Explicit = new() { Flux = [U, 0] }, Implicit = new() { Diffusion = 1e-6 } };
        Qoi mode = Qoi.Final(U * Sin(2 * Math.PI * X) * Sin(2 * Math.PI * Y)) with { Exact = 0.009402410999339403 };
        return new Simulation(new Pde(Mesh.Rectangle((0, 1), (0, 1), cells, cells, periodicX: true, periodicY: true), [equation], 0.1), [mode], Schemes.Ars232, steps);
    }

    /// <summary>u' = 1 + u^2 v - 4u + 0.02 u_xx and v' = 3u - u^2 v + 0.02 v_xx by central differences, with (1, 3) at both ends.</summary>
    public static Simulation Brusselator(int points = 5000, int steps = 400)
    {
        double coupling = 0.02 * (points + 1) * (points + 1);
        SplitOde problem = new(Enumerable.Range(1, points).SelectMany(i => new[] { 1 + Math.Sin(2 * Math.PI * i / (points + 1)), 3 }), 10)
        {
            Sparsity = Sparsity.Banded(2 * points, 2),
            Terms = [new("reaction", Side.Explicit, React), new("diffusion", Side.Implicit, Diffuse) { HasConstantJacobian = true }],
        };
        Qoi mean = Qoi.Final([.. Enumerable.Range(0, 2 * points).Select(i => i % 2 == 0 ? 1.0 / points : 0)]) with { Exact = points == 5000 ? BrusselatorMean : null };
        return new Simulation(problem, [mean], Schemes.Ark436, steps);

        static void React(double time, ReadOnlySpan<double> y, Span<double> rate)
        {
            for (int i = 0; i + 1 < y.Length; i += 2)
            {
                double u = y[i], uuv = u * u * y[i + 1];
                (rate[i], rate[i + 1]) = (1 + uuv - (4 * u), (3 * u) - uuv);
            }
        }

        void Diffuse(double time, ReadOnlySpan<double> y, Span<double> rate)
        {
            double scale = coupling;
            for (int i = 2; i < y.Length - 2; i++)
                rate[i] = scale * (y[i - 2] - y[i] + (y[i + 2] - y[i]));
            for (int i = 0, last = y.Length - 2; i < 2; i++, last++)
                (rate[i], rate[last]) = (scale * (1 + (2 * i) - y[i] + (y[i + 2] - y[i])), scale * (y[last - 2] - y[last] + (1 + (2 * i) - y[last])));
        }
    }
}
