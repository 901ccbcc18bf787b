using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Reports;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

public class TrustTests
{
    [Theory]
    [InlineData("kepler", "time.steps=800")]
    [InlineData("van-der-pol", "time.steps=20")]
    [InlineData("singular", "time.steps=10")]
    [InlineData("robertson", "time.steps=10")]
    [InlineData("robertson", "time.steps=100")]
    [InlineData("lorenz", "time.steps=4000")]
    [InlineData("bell", "mesh.cells=96 time.steps=40")]
    [InlineData("viscous-shock", "mesh.cells=64 time.steps=80")]
    [InlineData("drum", "mesh.cells=8 time.steps=8")]
    public void Run_ResolvedProblem_IsTrustedWithASmallUncertaintyThatHolds(string name, string settings)
    {
        QoiEstimate qoi = Files.Run(name, settings);
        Assert.True(qoi.Trusted, qoi.Doubt);
        Assert.InRange(
            qoi.Uncertainty!.Value,
            Math.Abs(qoi.TrueError!.Value - qoi.Error),
            0.25 * Math.Abs(qoi.TrueError.Value)
        );
    }

    [Theory]
    [InlineData("robertson", "time.scheme=Midpoint(1,2,2)", "layer")]
    [InlineData("robertson", "time.scheme=Midpoint(1,2,2) time.steps=300", "layer")]
    [InlineData("lorenz", "time.steps=300 time.scheme=Midpoint(1,2,2)", "chaos")]
    [InlineData("spot", "", "mesh is too coarse")]
    public void Run_UnresolvedProblem_SaysWhyItIsNotTrusted(string name, string settings, string cause)
    {
        QoiEstimate qoi = Files.Run(name, settings);
        Assert.Contains(cause, qoi.Doubt);
        Assert.Contains(qoi.Run.Warnings, warning => warning.Contains(cause));
    }

    /// <summary>Both solutions miss the same of this integrand, which holds for a third of the time.</summary>
    [Fact]
    public void Run_IntegrandWithTooManyJumpsInAStep_IsNotTrusted()
    {
        QoiEstimate duty = Written.Run(
            """
            time = { end = 1, steps = 1, scheme = "ARS(2,3,2)" }
            unknowns = { y = { initial = 0, explicit = 1 }, z = { initial = 1, explicit = "-z / 100" } }
            qoi.q = { integral = "(sin(2 * pi * 401 * y) > 0.5) + z", exact = "1 / 3 + 100 * (1 - exp(-0.01))" }
            """
        );

        Assert.Contains("switches too often", duty.Doubt);
        Close.Absolute(duty.TrueError!.Value, duty.Error, duty.Uncertainty!.Value);
    }

    [Fact]
    public void Run_NarrowWeightBesideAShock_IsTrustedAndHolds()
    {
        QoiEstimate qoi = Files.Run("standing-shock", "qoi.q.final=u*exp(-(200*x-1)^2) mesh.cells=41 time.steps=40");

        // From the Cole-Hopf formula. A jump from 1 to -1 would give -sqrt(pi) erf(1) / 200 = -0.00747.
        const double exact = -0.00744038;
        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Absolute(exact, qoi.Value + qoi.Error, qoi.Uncertainty!.Value);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(100)]
    public void Run_PolynomialThatSwingsToUnstableStates_StillEstimatesTheError(int steps) =>
        Assert.InRange(Files.Run("robertson", $"time.steps={steps}").Effectivity!.Value, 0.99, 1.01);

    [Fact]
    public void Run_CheckWhoseIterationDivergesAtFirst_DoesNotTakeItsRetryForConverged()
    {
        // The solution is 1 + x^2 cos(5.62 t)^2.
        const string cubic = """
            mesh = { x = [0, 2], cells = 50 }
            time = { end = 1, steps = 8, scheme = "SSP3(4,3,3)" }
            qoi.q = { final = "u", exact = "2 + 8/3*cos(5.62)^2" }
            [unknowns.u]
            initial = "1 + x^2"
            implicit.diffusion = 0.003
            implicit.source = "1000*((1 + x^2*cos(5.62*t)^2)^3 - u^3) - 5.62*x^2*sin(11.24*t) - 0.006*cos(5.62*t)^2"
            boundary.right.dirichlet = "1 + 4*cos(5.62*t)^2"
            """;
        Assert.InRange(
            new ErrorEstimator().Run(new ProblemFileReader().Parse(cubic)).Qois[0].Effectivity!.Value,
            0.99,
            1.01
        );
    }

    [Fact]
    public void Run_QuantityWithoutAFiniteDerivative_IsAFailedComputation() =>
        Assert.Contains(
            "no finite derivative",
            Assert
                .Throws<EstimationException>(() => Files.Run("predators", "time.steps=200 qoi.q.final=exp(1e4*a)"))
                .Message
        );

    [Fact]
    public void Run_ChaosBeyondTheReachOfDoubles_OffersNoCorrectionAndNoRefinement()
    {
        // With Lorenz' exponent of 0.9, round-off grows by e^54 = 3e23.
        QoiEstimate qoi = Files.Run("lorenz", "time.end=60 time.steps=6000");
        Assert.Contains("only an earlier end time helps", qoi.Doubt);
        Assert.Empty(qoi.Run.Advice);
        Assert.DoesNotContain("corrected value", TextReport.Of(qoi.Run));
    }

    [Fact]
    public void Estimate_StepsThatJumpOverABlowUp_HasNoBoundOnItsUncertainty()
    {
        QoiEstimate qoi = ErrorEstimator.Estimate(
            new SplitOde([1], 1.2) { Explicit = (_, y, f) => f[0] = y[0] * y[0] },
            Qoi.Final([1]),
            Schemes.ImexEuler,
            6
        );
        Assert.Contains("blow up", qoi.Doubt);
        Assert.Equal(double.PositiveInfinity, qoi.Uncertainty);
        Assert.Contains("\"uncertainty\": 1.7976931348623157E+308", JsonReport.Of(qoi.Run));
    }

    [Fact]
    public void Run_ErrorAtRoundOff_IsCoveredAndGetsNoAdvice()
    {
        QoiEstimate qoi = Files.Run("switch", "time.steps=2000 time.scheme=ARK5(4)8L[2]SA");
        Assert.InRange(qoi.Uncertainty!.Value, Math.Abs(qoi.TrueError!.Value - qoi.Error), 1e-13);
        Assert.Empty(qoi.Run.Advice);
        Assert.Contains("round-off", Assert.Single(qoi.Run.Warnings));
    }

    [Fact]
    public void Run_WithoutTheCheck_SaysThatItIsUnchecked()
    {
        QoiEstimate qoi = Files.Run("singular", "estimate.check=false");
        Assert.Equal((false, null), (qoi.Trusted, qoi.Uncertainty));
        Assert.Contains("(unchecked)", TextReport.Of(qoi.Run));
    }
}
