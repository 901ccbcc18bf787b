using System.Numerics.Tensors;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.ParallelImex;

/// <summary>The cusp catastrophe with diffusion on a ring of 32 points. The state interleaves y, a and b.</summary>
/// <param name="isLarge">Whether the high orders go on past the initial layer.</param>
internal sealed class CuspCase(bool isLarge = false) : PublishedCase
{
    private const int Points = 32;
    private const int Size = 3 * Points;
    private const double Stiffness = 1e4;
    private const double Coupling = Points * Points / 144.0;

    // With twice this step, DIMSIM8 is unstable and Ensemble2 misses the layer.
    private const double ShortStep = 5e-6;

    // Twenty times the 1e-4 in which y runs from 0 to its slow branch.
    private const double EndOfLayer = 0.002;

    // The first y to fall off its branch is that of point 15, at t = 0.17.
    private const double AfterFirstJump = 0.18;

    // The tolerances of references. On the slow branches, that of the layer would chase round-off with tiny steps.
    private const double LayerTolerance = 1e-13;
    private const double StrictTolerance = 1e-12;

    public static SplitOde Problem { get; } =
        new(
            Enumerable
                .Range(1, Points)
                .SelectMany(i =>
                    new[] { 0, -2 * Math.Cos(Math.Tau * i / Points), 2 * Math.Sin(Math.Tau * i / Points) }
                ),
            1.1
        )
        {
            Explicit = Slow,

            // Error control would amplify the noise of a Jacobian from differences into other steps.
            Terms = [new OdeTerm("implicit", Side.Implicit, Fast) { Jacobian = FastJacobian }],
            Sparsity = Sparsity.Banded(Size, 3, periodic: true),
        };

    public override string Name => "cusp";

    public override string Title => "The CUSP problem with parallel methods (section 6.1)";

    public override string Source => Papers.ParallelMethods;

    public override PublishedCase? Large => isLarge ? null : new CuspCase(isLarge: true);

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        double[] reference = runner.Control(Problem, Schemes.Ark437, isLarge ? StrictTolerance : 1e-9).End;
        (Scheme Scheme, int Steps)[] runs = isLarge
            ? [.. BothFamilies(4, 8).Select(scheme => (scheme, ShortSteps(Problem)))]
            : [(Schemes.Dimsim(2), 40_000), (Schemes.Dimsim(2), 80_000), (Schemes.Ensemble(2), 40_000)];
        int[] shown = [1, 16, 32];
        return
        [
            new Table(
                "The reference at t = 1.1, by a Runge-Kutta scheme under error control",
                [new("Point", "0"), new("y", "0.000000"), new("a", "0.000000"), new("b", "0.000000")],
                [
                    .. shown.Select(point =>
                        (object?[])[point, .. reference[(3 * (point - 1))..(3 * point)].Cast<object>()]
                    ),
                ]
            )
            {
                Notes =
                [
                    FormattableString.Invariant(
                        $"The Euclidean norm of all values is {TensorPrimitives.Norm<double>(reference):0.000000}."
                    ),
                ],
            },
            new Convergence(runner, Problem, reference).Errors("The Euclidean error at the end", runs) with
            {
                Notes = ["The paper has plots only. Equal steps must resolve the jumps of y, which take about 1e-4."],
            },
            runner.Tabulate(
                "y at the first point, under error control",
                [
                    new Simulation(
                        Problem,
                        [Final(entry => entry == 0, reference)],
                        Schemes.Ark324,
                        TimeGrid.Controlled(1e-4)
                    ),
                ]
            ),
            .. isLarge ? FirstJump(runner) : Layer(runner),
        ];
    }

    private static Table[] Layer(CaseRunner runner)
    {
        SplitOde problem = Problem with { EndTime = EndOfLayer };
        double[] reference = runner.Control(problem, Schemes.Ark548, LayerTolerance).End;
        return
        [
            new Convergence(runner, problem, reference).Orders(
                "The Euclidean error after the initial layer, at t = 0.002",
                BothFamilies(2, 3, 4, 5, 6, 7, 8).Select(scheme => (scheme, ShortSteps(problem)))
            ) with
            {
                Notes = [Convergence.Legend],
            },
            Estimates(runner, "The sum of a at t = 0.002", problem, SumOfA(reference), 2, 4, 8),
        ];
    }

    private static Table[] FirstJump(CaseRunner runner)
    {
        SplitOde problem = Problem with { EndTime = AfterFirstJump };
        Qoi sum = SumOfA(runner.Control(problem, Schemes.Ark437, StrictTolerance).End);
        return [Estimates(runner, "The sum of a after the first jump, at t = 0.18", problem, sum, 8)];
    }

    private static Table Estimates(CaseRunner runner, string title, SplitOde problem, Qoi qoi, params int[] orders) =>
        runner.Tabulate(
            title,
            BothFamilies(orders).Select(scheme => new Simulation(problem, [qoi], scheme, ShortSteps(problem)))
        );

    private static Scheme[] BothFamilies(params int[] orders) =>
        [.. orders.Select(order => Schemes.Dimsim(order)), .. orders.Select(order => Schemes.Ensemble(order))];

    private static int ShortSteps(SplitOde problem) => (int)Math.Round(problem.EndTime / ShortStep);

    /// <summary>The rate of a has a spike wherever y passes 1, and most of the error arises there.</summary>
    private static Qoi SumOfA(double[] reference) => Final(entry => entry % 3 == 1, reference);

    private static Qoi Final(Func<int, bool> isSummed, double[] reference)
    {
        double[] weights = [.. Enumerable.Range(0, Size).Select(entry => isSummed(entry) ? 1.0 : 0)];
        return Qoi.Final(weights) with { Exact = TensorPrimitives.Dot<double>(weights, reference) };
    }

    private static void Slow(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        for (int i = 0; i < Size; i += 3)
        {
            double y = state[i];
            double a = state[i + 1];
            double b = state[i + 2];
            double u = (y - 0.7) * (y - 1.3);
            double v = u / (u + 0.1);
            rate[i + 1] = b + (0.07 * v);
            rate[i + 2] = (b * (1 - (a * a))) - a - (0.4 * y) + (0.035 * v);
        }
    }

    private static void Fast(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        for (int i = 0; i < Size; i++)
        {
            int left = i < 3 ? i + Size - 3 : i - 3;
            int right = i + 3 < Size ? i + 3 : i + 3 - Size;
            rate[i] = Coupling * (state[left] - (2 * state[i]) + state[right]);
        }

        for (int i = 0; i < Size; i += 3)
            rate[i] -= Stiffness * ((state[i] * ((state[i] * state[i]) + state[i + 1])) + state[i + 2]);
    }

    private static void FastJacobian(double time, ReadOnlySpan<double> state, SparseMatrix jacobian)
    {
        for (int i = 0; i < Size; i++)
        {
            jacobian[i, i] = -2 * Coupling;
            jacobian[i, (i + 3) % Size] = Coupling;
            jacobian[i, (i + Size - 3) % Size] = Coupling;
        }

        for (int i = 0; i < Size; i += 3)
        {
            jacobian[i, i] -= Stiffness * ((3 * state[i] * state[i]) + state[i + 1]);
            jacobian[i, i + 1] = -Stiffness * state[i];
            jacobian[i, i + 2] = -Stiffness;
        }
    }
}
