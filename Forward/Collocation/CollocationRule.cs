using System.Collections.Concurrent;
using System.Numerics;
using Adjoint.Forward.Polynomials;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Adjoint.Forward.Collocation;

/// <summary>
/// Collocation at r nodes of [0, 1], for a polynomial of degree r that is given by its changes Z_i from the start to each node.
/// Its differentiation matrix is diagonalised, so that r coupled stages need about r / 2 independent complex solves.
/// </summary>
internal sealed class CollocationRule
{
    private static readonly ConcurrentDictionary<(bool IsRadau, int Stages), CollocationRule> Known = new();
    private readonly double[] withStart;

    private CollocationRule(double[] nodes)
    {
        int stages = nodes.Length;
        (Nodes, withStart) = (nodes, [0, .. nodes]);
        Weights = [.. Enumerable.Range(0, stages).Select(i => Lagrange.Integral(nodes, i, 1))];
        Differentiation = [.. nodes.Select(node => Enumerable.Range(0, stages).Select(j => SlopeWeight(j, node)).ToArray())];

        Evd<Complex> eigen = Matrix<Complex>.Build.Dense(stages, stages, (i, j) => Differentiation[i][j]).Evd();
        Matrix<Complex> inverse = eigen.EigenVectors.Inverse();
        List<Mode> modes = [];
        for (int m = 0; m < stages; m++)
        {
            Complex value = eigen.EigenValues[m], phase = Complex.FromPolarCoordinates(1, eigen.EigenVectors[stages - 1, m].Phase);
            bool isReal = Math.Abs(value.Imaginary) < 1e-8;

            // Of a conjugate pair one is solved, and counts twice.
            if (isReal || value.Imaginary > 0)
                modes.Add(new Mode(isReal ? value.Real : value, [.. inverse.Row(m) * phase], [.. eigen.EigenVectors.Column(m) * ((isReal ? 1 : 2) / phase)]));
        }

        Modes = [.. modes];
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>Gives the derivative at each node from the changes.</summary>
    public double[][] Differentiation { get; }

    public Mode[] Modes { get; }

    public int Stages => Nodes.Length;

    /// <summary>Gauss collocation, which is the continuous Galerkin method cG(r) with Gauss quadrature.</summary>
    public static CollocationRule Gauss(int stages) => Known.GetOrAdd((false, stages), key => new CollocationRule(Legendre.Gauss(key.Stages).Nodes));

    /// <summary>Radau IIA, which damps stiff components.</summary>
    public static CollocationRule Radau(int stages) => Known.GetOrAdd((true, stages), key => new CollocationRule(Legendre.RadauNodes(key.Stages)));

    public double ValueWeight(int stage, double fraction) => Lagrange.Value(withStart, stage + 1, fraction);

    public double SlopeWeight(int stage, double fraction) => Lagrange.Derivative(withStart, stage + 1, fraction);

    /// <summary>An eigenvalue with its left and right eigenvectors.</summary>
    internal sealed record Mode(Complex Value, Complex[] Left, Complex[] Right);
}
