using System.Numerics;
using System.Numerics.Tensors;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Reports;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Forward;

public class SplittingTests
{
    private const string StiffRod = "mesh.cells=24 time.steps=40 unknowns.u.explicit.diffusion=6*x";

    [Fact]
    public void NumericalRange_OfAJordanBlock_EnclosesItsDisc()
    {
        IReadOnlyList<Complex> corners = Split(
                [
                    [-1, 0],
                    [0, -1],
                ],
                [
                    [-2, 1],
                    [0, -2],
                ]
            )
            .NumericalRange();
        Assert.All(corners, corner => Assert.InRange((corner + 2).Magnitude, 0.5 - 1e-12, 0.505));
        Close.Absolute(0.5, corners.Max(corner => corner.Imaginary), 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void ChooseBoth_SidesThatDoNotCommute_DecayAtEveryStepSize(int order)
    {
        SparseMatrix a = SparseMatrix.FromRows([-1, 0], [0, -100]),
            b = SparseMatrix.FromRows([-2, 12], [-5, -500]);
        SplitFinding finding = Splitting.Of(a, b).ChooseBoth(order);
        Assert.Contains("numerical range", finding.Reason);
        foreach (double step in new[] { 0.01, 1, 1e4 })
        {
            SplitOde ode = new([1, 1], 4000 * step)
            {
                Implicit = (_, y, rate) => a.Multiply(y, rate),
                Explicit = (_, y, rate) => b.Multiply(y, rate),
                Sigma = finding.Choice!.Sigma,
            };
            Close.Entries([0, 0], Trajectory.Solve(ode, finding.Choice.Scheme, 4000).Final, 1e-3);
        }
    }

    [Theory]
    [InlineData(-1, 1, -1, -1, "not symmetric")]
    [InlineData(-1, 0, 1, -3, "negative definite")]
    [InlineData(-1, 0, 0, -1, "does not damp")]
    [InlineData(0, 0, 0, -1, "does not depend on the state")]
    [InlineData(-1, 0, -1, 2, "does not decay")]
    [InlineData(-1, 0, double.NaN, 2, "not finite")]
    public void ChooseBoth_WithoutAChoice_SaysWhy(
        double first,
        double coupling,
        double second,
        double explicitRate,
        string reason
    )
    {
        SplitFinding finding = Split(
                [
                    [first, coupling],
                    [0, second],
                ],
                [
                    [explicitRate, 0],
                    [0, explicitRate],
                ]
            )
            .ChooseBoth(2);
        Assert.Null(finding.Choice);
        Assert.Contains(reason, finding.Reason);
    }

    /// <summary>Differences leave a symmetric Jacobian a little skew, on a user's grid as in any ODE.</summary>
    [Fact]
    public void Of_SemiDiscretization_AllowsForTheNoiseOfDifferences()
    {
        SemiDiscretization grids = new(
            Chain([0.3, 0.7]),
            new RicherOde(Chain([0.3, 0.5, 0.7]), [(0, 0, 1), (2, 1, 1)])
        );

        Splitting splitting = Splitting.Of(grids);

        Assert.Null(splitting.Violation);
        Close.Entries([-1 / 1.7, -1 / 5.1], splitting.Eigenvalues().Select(value => value.Real), 1e-6);

        static SplitOde Chain(double[] initial) =>
            new(initial, 1)
            {
                Explicit = (_, y, rate) => TensorPrimitives.Negate(y, rate),
                Implicit = (_, y, rate) =>
                {
                    for (int i = 0; i < y.Length; i++)
                        rate[i] = 1.7 * ((i > 0 ? y[i - 1] : 0) - (2 * y[i]) + (i < y.Length - 1 ? y[i + 1] : 0));
                },
            };
    }

    /// <summary>
    /// On a ring, only the explicit decay acts on the constant, and it is a ten-millionth of the fastest rate.
    /// </summary>
    [Theory]
    [InlineData(8)]
    [InlineData(304)]
    public void Recipes_DecayWithinTheNoiseOfDifferences_HoldUpToTheStepThatTheyName(int cells)
    {
        const double decay = 4e-7;
        SplitOde ring = new(Enumerable.Repeat(1.0, cells), 1)
        {
            Sparsity = Sparsity.Banded(cells, reach: 1, periodic: true),
            Explicit = (_, y, rate) => TensorPrimitives.Multiply(y, -decay, rate),
            Implicit = (_, y, rate) =>
            {
                for (int i = 0; i < cells; i++)
                    rate[i] = y[(i + cells - 1) % cells] - (2 * y[i]) + y[(i + 1) % cells];
            },
        };
        SplitAnalysis analysis = new(new Simulation(ring, [Qoi.Final((_, y) => y[0])], Schemes.ImexEuler, 1));
        double longest = analysis.Splitting.LongestProvenStep!.Value;

        Assert.All(analysis.Recipes, row =>
        {
            Assert.Contains("only for steps up to", row.Both.Reason);
            Assert.InRange(longest * decay, 0.01, new Stability(row.Both.Choice!.Scheme).DecayLimit);
        });
        Assert.Contains("Choices that are stable for steps up to", TextReport.Of(analysis));
    }

    [Fact]
    public void Of_AlgebraicEquations_FindsNoChoice()
    {
        const string Potential = "unknowns.w={capacity=0,initial=0,implicit={diffusion=1,source=\"-w\"}}";
        Problem problem = Files.Load("rod", $"mesh.cells=7 {Potential}").Problem;

        Assert.Contains("algebraic equations", Splitting.Of(problem).Violation);
    }

    [Fact]
    public void Analysis_FiniteElements_FindsTheRangeOfTheDiffusion()
    {
        // The whole diffusion is 1 + 6 x, and its means over the outer two cells bound the extreme eigenvalues.
        SplitAnalysis analysis = new(Files.Load("rod", StiffRod));
        Assert.InRange(1 - analysis.Splitting.Eigenvalues()[0].Real, 6.625, 6.875);
        Assert.InRange(1 - analysis.Splitting.Eigenvalues()[^1].Real, 1.125, 1.375);
        Assert.Contains("too long", TextReport.Of(analysis));
    }

    [Theory]
    [InlineData("", "has no explicit part.")]
    [InlineData("time.sigma=2", "time.sigma=1.")]
    [InlineData("unknowns.u.explicit.source=sin(t)", "no eigenvalue but 0")]
    public void Analysis_NothingToStabilize_SaysSoAndAdvisesNoSplit(string settings, string expected)
    {
        SplitAnalysis analysis = new(Files.Load("rod", $"mesh.cells=8 {settings}"));

        Assert.All([TextReport.Of(analysis), Adjoint.Html.HtmlReport.Of(analysis).ToString()], report =>
        {
            Assert.Contains(expected, report);
            Assert.DoesNotContain("time.delta", report);
        });
    }

    [Fact]
    public void Analysis_ExplicitDecay_FindsTheLimitOfEuler() =>
        Close.Relative(
            2.0 / 300,
            new SplitAnalysis(
                Files.Load("forced-decay", "unknowns.y.explicit=-300*y unknowns.y.implicit=0 time.scheme=IMEX-Euler")
            )
                .LongestStep!
                .Value,
            0.02
        );

    [Fact]
    public void Advice_StiffExplicitDiffusion_GivesDeltaAndSigmaThatWork()
    {
        IReadOnlyList<Advice> all;
        try
        {
            all = Files.Run("rod", StiffRod).Run.Advice;
        }
        catch (EstimationException failure)
        {
            all = failure.Advice;
        }

        Advice advice = Assert.Single(all, item =>
            item.Settings.Any(setting => setting.StartsWith("time.sigma", StringComparison.Ordinal))
        );
        QoiEstimate after = Files.Run("rod", StiffRod, advice.Settings);
        Assert.Equal(after.Value, new ErrorEstimator().Run(advice.Simulation).Qois[0].Value);
        double reference = Files.Run("rod", "mesh.cells=24 time.steps=400 unknowns.u.implicit.diffusion=1+6*x").Value;
        Close.Absolute(reference, after.Value, 3 * advice.PredictedErrors[0]);
        Close.Absolute(
            reference,
            Files.Run("rod", StiffRod, [.. advice.Settings, "time.steps=160"]).Value,
            Math.Abs(reference - after.Value) / 3
        );
    }

    private static Splitting Split(double[][] implicitPart, double[][] explicitPart) =>
        Splitting.Of(SparseMatrix.FromRows(implicitPart), SparseMatrix.FromRows(explicitPart));
}
