using Adjoint.Backward;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Tests.Problems;
using CsCheck;
using static System.FormattableString;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>The lean rung serves where it is enough, and knows where it is not.</summary>
public sealed class LadderTests
{
    private const double Speed = 1;
    private const double Diffusion = 1e-3;
    private const double EndTime = 0.1;
    private const double Start = 0.3;

    private static readonly Gen<(int Cells, double Width, double Place)> Probes = Gen.Select(
        Gen.Int[40, 160],
        Gen.Double[0.02, 0.06],
        Gen.Double[0.33, 0.47]
    );

    [Fact]
    public void Run_SmoothProblem_StaysOnTheLeanRung()
    {
        Simulation smooth = Probe(cells: 120, width: 0.06, place: 0.377, diffusion: 0.02);

        Assert.Equal(Run(OnHalvings(smooth, 0)).Error, Run(smooth).Error);
        Close.Absolute(1, Run(smooth).Effectivity!.Value, 0.02);
    }

    /// <summary>Here the errors of the mesh nearly cancel, and a quadratic adjoint on it is off by over 100%.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Run_WhereTheLeanAdjointIsFarOff_Climbs(bool check)
    {
        Simulation probe = Probe(cells: 130, width: 0.05, place: 0.377, diffusion: 5e-5) with { Check = check };

        Assert.True(Math.Abs(Run(OnHalvings(probe, 0)).Effectivity!.Value - 1) > 1);
        Close.Absolute(1, Run(probe).Effectivity!.Value, 0.03);
    }

    [Fact]
    public void Run_RandomProbes_HoldOnEitherRung() => Seeded.Sample(Probes, count: 25, drawn =>
        {
            QoiEstimate estimate = Run(Probe(drawn.Cells, drawn.Width, drawn.Place));

            Assert.True(estimate.Trusted, estimate.Doubt);
            Close.Absolute(estimate.TrueError!.Value, estimate.Error, estimate.Uncertainty!.Value);
        });

    [Fact]
    public void Run_RandomProbesUnchecked_LoseLittleAgainstTheFullRung() => Seeded.Sample(Probes, count: 25, drawn =>
        {
            Simulation probe = Probe(drawn.Cells, drawn.Width, drawn.Place) with { Check = false };

            Close.Relative(Run(OnHalvings(probe, 1)).Error, Run(probe).Error, 0.05);
        });

    /// <summary>The adjoint is the same on both rungs, so only the reference solution is computed again.</summary>
    [Fact]
    public void Run_RoughAdjointOnTriangles_ClimbsWithOneSweepAndHolds()
    {
        Simulation probe = new ProblemFileReader().Parse(
            """
            mesh = { x = [0, 1], y = [0, 1], cells = 20, periodic = true }
            time = { end = 0.1, steps = 8, scheme = "ARK3(2)4L[2]SA" }
            unknowns.u.initial = "exp(-100 * ((x - 0.45)^2 + (y - 0.5)^2))"
            unknowns.u.explicit.flux = ["u", 0]
            qoi.q = { final = "u", at = [0.58, 0.53], exact = "exp(-0.18)" }
            """
        );
        Phases phases = [];

        QoiEstimate estimate = new ErrorEstimator().Run(probe, phases).Qois[0];

        Assert.Equal(["Solving", "Estimating", "Checking"], phases);
        Assert.True(estimate.Trusted, estimate.Doubt);
        Close.Absolute(estimate.TrueError!.Value, estimate.Error, estimate.Uncertainty!.Value);
    }

    /// <summary>The solution is 1 / (1 - t), and the steps pass over its end.</summary>
    [Fact]
    public void Run_FailedCheckWithoutMemoryForTheFullRung_StaysOnTheLeanOne()
    {
        Simulation blowUp = new ProblemFileReader().Parse(
            """
            mesh = { x = [0, 1], cells = 8 }
            time = { end = 1.1, steps = 4, scheme = "IMEX-Euler" }
            unknowns.u = { initial = 1, explicit.source = "u^2", implicit.diffusion = 1 }
            qoi.q.final = "u"
            """
        );
        Simulation tight = blowUp with { AvailableBytes = (long)blowUp.Problem.LeastBytes(2, 0) - 1 };
        Phases phases = [];

        QoiEstimate estimate = new ErrorEstimator().Run(tight, phases).Qois[0];

        Assert.DoesNotContain("Checking", phases);
        Assert.Matches(@"blow up near t = (1|0\.99)", estimate.Doubt);
    }

    /// <summary>The value at a point of a bell that is carried along and spreads.</summary>
    private static Simulation Probe(int cells, double width, double place, double diffusion = Diffusion)
    {
        double variance = (width * width) + (2 * diffusion * EndTime);
        double offset = place - Start - (Speed * EndTime);
        double exact = width / Math.Sqrt(variance) * Math.Exp(-offset * offset / (2 * variance));
        return new ProblemFileReader().Parse(
            Invariant(
                $$"""
                mesh = { x = [0, 1], cells = {{cells}}, periodic = true }
                time = { end = {{EndTime}}, steps = 30, scheme = "ARS(2,3,2)" }
                unknowns.u.initial = "exp(-((x - {{Start}}) / {{width}})^2 / 2)"
                unknowns.u.explicit.flux = "{{Speed}} * u"
                unknowns.u.implicit.diffusion = {{diffusion}}
                qoi.q = { final = "u", at = [{{place}}], exact = {{exact}} }
                """
            )
        );
    }

    private static Simulation OnHalvings(Simulation simulation, int halvings) =>
        simulation with
        {
            Resolution = new AdjointResolution { MeshHalvings = halvings },
        };

    private static QoiEstimate Run(Simulation simulation) => new ErrorEstimator().Run(simulation).Qois[0];

    /// <summary>The phases of a run, in their order.</summary>
    private sealed class Phases : List<string>, IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (Count == 0 || this[^1] != value.Phase)
                Add(value.Phase);
        }
    }
}
