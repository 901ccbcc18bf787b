using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace Adjoint.Cases.Published.Unconditional;

/// <summary>
/// u_t = (d u_x)_x + f with d = 4 + 3 cos(2 pi x), on 64 Fourier modes, with the solution sin(20 t) exp(sin(2 pi x)).
/// Only sigma u_xx is implicit.
/// </summary>
internal sealed class VariableDiffusionCase : PublishedCase
{
    private const int Points = 64;
    private const int End = 5;
    private const double Delta = 0.1732;
    private const double Sigma = 2.69;
    private const double Frequency = 20;

    private static readonly double[] Angles = [.. Enumerable.Range(0, Points).Select(j => Math.Tau * j / Points)];
    private static readonly double[] Shape = Array.ConvertAll(Angles, angle => Math.Exp(Math.Sin(angle)));

    // The errors of the orders 1 to 5, for steps of 1, 1/2, 1/4 and so on.
    private static readonly double?[][] PrintedErrors =
    [
        [7.9e+00, 4.7e+01, 3.4e+02, 9.0e+02, 8.8e+02],
        [3.4e+00, 6.7e+01, 4.9e+02, 2.2e+03, 4.3e+03],
        [4.3e+00, 2.4e+01, 5.6e+02, 3.7e+03, 6.3e+03],
        [1.3e+00, 3.5e+01, 5.4e+02, 6.3e+03, 5.8e+04],
        [6.9e-01, 7.1e+00, 1.3e+01, 7.4e+02, 6.0e+03],
        [2.7e-01, 1.0e+00, 1.1e+01, 5.3e+01, 5.7e+01],
        [2.2e-01, 6.0e-01, 2.5e+00, 2.8e+00, 7.1e+00],
        [2.9e-01, 5.3e-01, 6.3e-01, 1.5e-01, 4.0e-01],
        [2.5e-01, 2.2e-01, 5.0e-02, 3.6e-02, 2.5e-02],
        [1.6e-01, 5.6e-02, 4.9e-03, 3.5e-03, 2.8e-04],
        [9.1e-02, 1.2e-02, 8.5e-04, 2.0e-04, 1.0e-05],
    ];

    public override string Name => "variable-diffusion";

    public override string Title => "Stiff diffusion kept explicit, with the delta family of orders 1 to 5 (Table 1)";

    public override string Source => Papers.UnconditionalStability;

    public static SplitOde Create()
    {
        // The spectral derivative without the Nyquist mode, which keeps it real.
        Matrix<double> derivative = Matrix<double>.Build.Dense(Points, Points, (i, j) =>
            i == j ? 0 : Math.Pow(-1, i - j) * Math.PI / Math.Tan(Math.PI * (i - j) / Points)
        );
        SparseMatrix laplacian = SparseMatrix.FromRows((derivative * derivative).ToRowArrays());
        SparseMatrix rest = SparseMatrix.FromRows(
            (derivative * derivative.MapIndexed((i, _, entry) => (3 + (3 * Math.Cos(Angles[i]))) * entry)).ToRowArrays()
        );
        double[] diffused =
        [
            .. Angles
                .Select(Math.SinCos)
                .Zip(Shape, (x, shape) =>
                    Math.Tau
                    * Math.Tau
                    * shape
                    * (((4 + (3 * x.Cos)) * ((x.Cos * x.Cos) - x.Sin)) - (3 * x.Sin * x.Cos))
                ),
        ];
        return new SplitOde(Exact(0), End)
        {
            Terms =
            [
                Linear("laplacian", Side.Implicit, laplacian),
                Linear("rest", Side.Explicit, rest),
                new("forcing", Side.Explicit, Force) { Jacobian = (_, _, _) => { }, HasConstantJacobian = true },
            ],
            Sigma = Sigma,
            StartingValues = Exact,
        };

        void Force(double time, ReadOnlySpan<double> state, Span<double> rate)
        {
            Vectors.AddScaled(rate, Frequency * Math.Cos(Frequency * time), Shape);
            Vectors.AddScaled(rate, -Math.Sin(Frequency * time), diffused);
        }
    }

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        SplitOde problem = Create();
        int[] orders = [1, 2, 3, 4, 5];
        SplitChoice formula = SplitChoice.ForDiffusion(5, 1, 7);
        SplitChoice? recipe = Splitting.Of(problem).ChooseBoth(5).Choice;
        return
        [
            ComparisonTable.Paired(
                "Table 1: the largest error at t = 5",
                "Steps",
                [.. orders.Select(order => new Column($"order {order}", "0.0e+00"))],
                PrintedErrors.Select(Row)
            ) with
            {
                Notes =
                [
                    "The paper goes on to 163840 steps. "
                        + "Its upper wave numbers in (6.1) are misprinted: 2 pi (j - N) must be 2 pi (j - 1 - N).",
                ],
            },
            new Table(
                "The parameters for order 5",
                [new("Source"), new("delta", "0.0000"), new("sigma", "0.000")],
                [
                    ["printed, and used above", Delta, Sigma],
                    ["formula (6.12)", formula.Delta, formula.Sigma],
                    ["recipe 3 on the matrices", recipe?.Delta, recipe?.Sigma],
                ]
            ),
        ];

        (string, double?[]?, double?[]) Row(double?[] printed, int level)
        {
            progress?.Report(new RunProgress("solving", (double)(1 << level) / (1 << PrintedErrors.Length)));
            return (
                $"{End << level}",
                printed,
                [.. orders.Select(order => Error(problem, order, End << level, cancellation))]
            );
        }
    }

    private static double Error(SplitOde problem, int order, int steps, CancellationToken cancellation)
    {
        // The paper's history is exact at t = 0, -k and so on, so the starting steps lie before 0.
        int early = order - 1;
        double start = -early * (double)End / steps;
        Trajectory run = Trajectory.Solve(
            problem with
            {
                StartTime = start,
                Initial = Exact(start),
            },
            Schemes.Delta(order, Delta),
            steps + early,
            cancellation
        );
        return run.Final.Zip(Exact(End), (ours, exact) => Math.Abs(ours - exact)).Max();
    }

    private static double[] Exact(double time) => Array.ConvertAll(Shape, value => Math.Sin(Frequency * time) * value);

    private static OdeTerm Linear(string name, Side side, SparseMatrix matrix) =>
        new(name, side, (_, state, rate) => matrix.Multiply(state, rate))
        {
            Jacobian = (_, _, jacobian) => matrix.In(jacobian.Sparsity).Values.CopyTo(jacobian.Values, 0),
            HasConstantJacobian = true,
        };
}
