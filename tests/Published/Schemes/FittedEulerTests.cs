using Adjoint.Cases.Published.AdaptedImex;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Published;

public class FittedEulerTests
{
    public static TheoryData<string> Names => ["IMEX-Euler-lagged", "IMEX-Euler-predicted"];

    [Theory]
    [InlineData(0.01)]
    [InlineData(-2)]
    [InlineData(8)]
    public void Gamma_MakesTheDifferenceOfACosineExact(double z) =>
        Close.Relative(-z * z, FittedDifferences.Gamma(z) * ((2 * Math.Cos(z)) - 2), 1e-10);

    [Fact]
    public void Gamma_IsOneAtZeroAndRefusesPoles()
    {
        Assert.All([0, double.Epsilon, 1e-7], z => Close.Absolute(1, FittedDifferences.Gamma(z), 1e-14));
        Assert.All([Math.Tau, -2 * Math.Tau, double.NaN, double.PositiveInfinity], z =>
            Assert.Throws<ComputationException>(() => FittedDifferences.Gamma(z))
        );
    }

    [Fact]
    public void Front_MatchesAnIndependentImplementation()
    {
        Close.Entries(
            [-1.0809189318, -1.0819555546, -1.0931966465],
            CaseResults.Column("lambda-omega", 0, "u(0)"),
            1e-8
        );
        Close.Entries([0.1734806528, 0.1668782942, -0.0569238927], CaseResults.Column("lambda-omega", 0, "v(0)"), 1e-8);
        Close.Entries([9.309068e-3, 2.0971907e-2], CaseResults.Column("lambda-omega", 3, "Slope"), 1e-8);
        Assert.Equal(
            ["diverges", "bounded", "diverges"],
            CaseResults.Of("lambda-omega")[0].Rows.Take(3).Select(row => (string?)row[3])
        );
    }

    [Fact]
    public void Front_OnAFineGrid_HasTheReferencePlateauAndPosition()
    {
        double[] radii =
        [
            .. new CaseRunner(null, default)
                .Solve(LambdaOmega.Front(isFitted: false, spacing: 0.25), Schemes.ImexEuler, 15_000)
                .Chunk(2)
                .Select(LambdaOmega.Radius),
        ];

        // A separate program in complex numbers gives these values: on the plateau, and at the foot of the front.
        Close.Absolute(0.90750305, radii[4 * 90], 1e-7);
        Close.Absolute(0.15430835, radii[4 * 123], 1e-7);
    }

    [Fact]
    public void Wave_HasOrderOneAndNoErrorInSpace()
    {
        Assert.All([1.5440e-2, 7.7521e-3, 3.8841e-3], (error, i) =>
            Close.Relative(error, CaseResults.Column("lambda-omega", 1, "lagged")[i], 1e-4)
        );
        Assert.All([2.4254e-2, 1.6860e-2, 1.3190e-2], (error, i) =>
            Close.Relative(error, CaseResults.Column("lambda-omega", 1, "classical")[i], 1e-4)
        );
        double[] predicted = CaseResults.Column("lambda-omega", 1, "predicted");
        Close.Absolute(1, Math.Log2(predicted[1] / predicted[2]), 0.02);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Scheme_WithoutFreezableTerms_IsImexEuler(string name)
    {
        SplitOde ode = new([1], 1)
        {
            Explicit = (t, y, rate) => rate[0] = Math.Sin(t + y[0]),
            Implicit = (t, y, rate) => rate[0] = t - (y[0] * y[0]),
            Mass = SparseMatrix.FromRows([2.0]),
        };
        Assert.All([ode, ode with { Explicit = null }, ode with { Implicit = null }], problem =>
            Close.Entries(
                Trajectory.Solve(problem, Schemes.ImexEuler, 20).Final,
                Trajectory.Solve(problem, Schemes.Find(name), 20).Final,
                1e-13
            )
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Estimate_IncludesTheErrorOfFreezing(string name)
    {
        // From y = 2 with k = 1/2 the explicit part gives 1, which the implicit part divides by 1 + k frozen.
        SplitOde ode = new([2], 1)
        {
            Explicit = (_, y, rate) => rate[0] = -y[0],
            Terms = [OdeTerm.Freezable("square", (_, frozen, y, rate) => rate[0] = -frozen[0] * y[0])],
        };
        Close.Absolute(
            1 / (1 + (name.EndsWith("lagged", StringComparison.Ordinal) ? 1 : 0.5)),
            Trajectory.Solve(ode with { EndTime = 0.5 }, Schemes.Find(name), 1).Final[0],
            1e-12
        );
        Assert.All([1, 2], sigma =>
        {
            Simulation simulation = new SolvedOde(ode with { Sigma = sigma }, t =>
                [2 / ((3 * Math.Exp(t)) - 2)]
            ).Simulate(Schemes.Find(name), 100) with
            {
                Check = false,
            };
            Close.Absolute(1, new ErrorEstimator().Run(simulation).Qois[0].Effectivity!.Value, 0.05);
        });
    }

    [Fact]
    public void Freezable_WithAConstantJacobian_IsRefused()
    {
        SplitOde ode = new([1], 1)
        {
            Terms =
            [
                OdeTerm.Freezable("square", (_, frozen, y, rate) => rate[0] = -frozen[0] * y[0]) with
                {
                    HasConstantJacobian = true,
                },
            ],
        };
        Assert.Contains(
            "Remove HasConstantJacobian",
            Assert.Throws<ProblemException>(() => Trajectory.Solve(ode, Schemes.ImexEulerLagged, 1)).Message
        );
    }
}
