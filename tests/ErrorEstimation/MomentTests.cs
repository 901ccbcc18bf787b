using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;
using MathNet.Numerics;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>Quantities at a given time, extremes over time, and the times at which conditions first hold.</summary>
public sealed class MomentTests
{
    // b = exp(-t) - exp(-2t), which peaks at 1/4.
    private const string Chain = """
        time = { end = 3, steps = 30, scheme = "ARS(2,3,2)" }
        unknowns.a = { initial = 1, explicit = "-a" }
        unknowns.b = { initial = 0, explicit = "a", implicit = "-2 * b" }
        """;

    // a = sin(t).
    private const string Circle = """
        time = { end = 9, steps = 900, scheme = "IMEX-Euler" }
        unknowns = { a = { initial = 0, explicit = "b" }, b = { initial = 1, explicit = "-a" } }
        """;

    // u = sin(pi x) (exp(-t) - exp(-2t)).
    private const string Rod = """
        mesh = { x = [0, 1], cells = 12 }
        time = { end = 2, steps = 20, scheme = "ARS(2,2,2)" }
        unknowns.u.initial = 0
        unknowns.u.implicit = { diffusion = "2 / pi^2", source = "sin(pi * x) * exp(-t)" }
        unknowns.u.boundary = { left.dirichlet = 0, right.dirichlet = 0 }
        """;

    // It lands at t = log(2) with the speed 1/2.
    private const string Ball = """
        time = { end = 1, steps = 20, scheme = "ARS(2,3,2)" }
        unknowns = { h = { initial = "log(2) - 0.5", explicit = "v" }, v = { initial = 0, implicit = "-1 - v" } }
        events.bounce = { when = "h < 0", set.v = "-v" }
        """;

    private static readonly double CrossingOfFifth = -Math.Log((1 + Math.Sqrt(0.2)) / 2);

    public static TheoryData<string, string, double> Known =>
        new()
        {
            { Chain, "{ final = 'b', time = 1.234 }", Math.Exp(-1.234) - Math.Exp(-2.468) },
            { Chain, "{ integral = 'a', time = 1.234 }", 1 - Math.Exp(-1.234) },
            { Chain, "{ max = 'b' }", 0.25 },
            { Chain, "{ min = '1 - b^2' }", 0.9375 },
            { Chain, "{ max = 'b', time = 0.5 }", Math.Exp(-0.5) - Math.Exp(-1) },
            { Chain, "{ when = 'b > 0.2' }", CrossingOfFifth },
            { Chain, "{ when = '(b < 0.2) * (t > 0.7)' }", -Math.Log((1 - Math.Sqrt(0.2)) / 2) },
            { Chain, "{ when = '0.3 < a < 0.3001' }", -Math.Log(0.3001) },
            { Ball, "{ when = 'h < 0' }", Math.Log(2) },
            { Ball, "{ when = 'v > 0' }", Math.Log(2) },
            { Ball, "{ max = 'v' }", 0.5 },
            { Ball, "{ min = 'v' }", -0.5 },
            { Rod, "{ max = 'u', at = [0.25] }", Math.Sqrt(0.5) / 4 },
            { Rod, "{ max = 'u' }", 0.5 / Math.PI },
            { Rod, "{ when = 'u > 0.2', at = [0.5] }", CrossingOfFifth },
            { Rod, "{ final = 'u', time = 0.77 }", 2 / Math.PI * (Math.Exp(-0.77) - Math.Exp(-1.54)) },
        };

    [Theory]
    [MemberData(nameof(Known))]
    public void Run_KnownAnswer_IsEstimated(string problem, string quantity, double exact)
    {
        QoiEstimate coarse = Run(problem, quantity);
        QoiEstimate fine = Run(problem, quantity, Halved(problem, 3));

        Assert.True(coarse.Trusted && fine.Trusted, coarse.Doubt ?? fine.Doubt);
        Close.Absolute(exact - coarse.Value, coarse.Error, coarse.Uncertainty!.Value);
        Close.Relative(exact - fine.Value, fine.Error, 0.002);
        Close.Relative(fine.Value, fine.Qoi.ValueOn(fine.Run.Solution), 1e-10);
    }

    /// <summary>
    /// The error varies with the moment's place in its step, so the largest of several runs is taken.
    /// </summary>
    [Theory]
    [MemberData(nameof(Known))]
    public void ValueOn_KnownAnswer_KeepsTheOrder(string problem, string quantity, double exact)
    {
        Assert.InRange(Math.Log(LargestError(64) / LargestError(512), 8), 1.8, 3.2);

        double LargestError(int least) =>
            Enumerable.Range(0, 12).Max(more => Error(least + more) * Math.Pow(1 + ((double)more / least), 2));

        double Error(int steps)
        {
            string[] cells = problem == Rod ? [$"mesh.cells={steps / 64 * 16}"] : [];
            Simulation simulation = Load(problem, quantity, [$"time.steps={steps}", .. cells]);
            Trajectory solution = Trajectory.Solve(simulation.Problem, simulation.Scheme, steps);
            return Math.Abs(exact - simulation.Qois[0].ValueOn(solution));
        }
    }

    /// <summary>With third order, the computed peak is near enough in time for the adjoint alone.</summary>
    [Theory]
    [InlineData("{ max = 'b' }", 0.25)]
    [InlineData("{ when = 'a < 0.5' }", Constants.Ln2)]
    public void Run_Unchecked_HasAnEffectivityNearOne(string quantity, double exact)
    {
        QoiEstimate plain = Run(Chain, quantity, "time.scheme=ARS(3,4,3)", "time.steps=300", "estimate.check=false");

        Close.Relative(exact - plain.Value, plain.Error, 0.01);
    }

    [Fact]
    public void Run_SeveralMoments_AreEstimatedAsIfAlone()
    {
        string[] others = ["qoi.peak.max=b", "qoi.early={ integral = 'b', time = 0.3 }", "qoi.last.final=a"];

        QoiEstimate among = Run(Chain, "{ when = 'b > 0.2' }", others);

        Close.Relative(Run(Chain, "{ when = 'b > 0.2' }").Error, among.Error, 1e-3);
        Close.Absolute(Math.Log(2), among.Run.Qois[1].Time, 0.01);
    }

    [Fact]
    public void ValueOn_TrajectoryWithoutAStepAtTheTime_ReadsBetweenTheSteps()
    {
        Simulation simulation = Load(Chain, "{ final = 'a', integral = 'a', time = 1.234 }");
        Trajectory plain = Trajectory.Solve(simulation.Problem, Schemes.Ark436, 30);

        Close.Absolute(1, simulation.Qois[0].ValueOn(plain), 1e-5);
    }

    [Fact]
    public void Run_PulseFarShorterThanAStep_IsThePeak()
    {
        QoiEstimate peak = Run(Chain, "{ max = 'a * (1 + 9 * exp(-((t - 1.234) / 1e-6)^2))' }");

        Close.Absolute((10 * Math.Exp(-1.234)) - peak.Value, peak.Error, peak.Uncertainty!.Value);
        Close.Absolute(1.234, peak.Time, 1e-8);
    }

    [Fact]
    public void Run_StiffPeak_IsEstimated()
    {
        QoiEstimate peak = Run(Chain, "{ max = 'c' }", "unknowns.c={ initial = 0, implicit = '1e7 * (b - c)' }");

        Assert.True(peak.Trusted, peak.Doubt);
        Close.Relative(0.25 - peak.Value, peak.Error, 0.02);
    }

    [Theory]
    [InlineData("true")]
    [InlineData("false")]
    public void Run_ConditionThatNeverHolds_SaysSoAndHowNearItComes(string check)
    {
        QoiEstimate never = Run(Chain, "{ when = 'b > 0.3' }", $"estimate.check={check}");

        Assert.False(never.Trusted);
        Assert.Contains("never holds", never.Doubt);
        Assert.Matches(@"nearest at t = 0\.(68|69|70)\d*, where it lacks 0\.0(49|50)", never.Doubt);
    }

    /// <summary>The margin of the joined condition rises to 0 and stays there, which is no crossing.</summary>
    [Fact]
    public void Run_JoinedConditionWithASwitchThatIsOff_NeverHolds()
    {
        QoiEstimate never = Run(Chain + "\nunknowns.on.initial = 0", "{ when = '(on > 0) * (b > 0.1)' }");

        Assert.False(never.Trusted);
        Assert.Contains("never holds", never.Doubt);
    }

    [Fact]
    public void Adapt_ConditionThatNeverHolds_StopsAndSaysSo()
    {
        Simulation never = Load(Chain, "{ when = 'b > 0.3' }");

        EstimationException failure = Assert.Throws<EstimationException>(() => new ErrorEstimator().Adapt(never, 1e-4));

        Assert.Contains("never holds", failure.Message);
    }

    [Fact]
    public void Run_ConditionThatHoldsFromTheStart_IsExact()
    {
        QoiEstimate start = Run(Chain, "{ when = 'a >= 1' }");

        Assert.Equal((0, 0, true), (start.Value, start.Error, start.Trusted));
    }

    /// <summary>
    /// Euler's steps spiral outwards, so they pass a threshold that the true circle misses or barely meets.
    /// </summary>
    [Theory]
    [InlineData("a > 1.001")]
    [InlineData("a > 0.99999")]
    [InlineData("a > 1.02")]
    public void Run_GrazingCrossing_IsNotTrusted(string condition)
    {
        QoiEstimate grazing = Run(Circle, $"{{ when = '{condition}' }}");

        Assert.False(grazing.Trusted);
        Assert.Contains("grazes", grazing.Doubt);
    }

    /// <summary>The error makes the second peak the higher, and the true first one is.</summary>
    [Fact]
    public void Run_RivalMaxima_NamesBothAndHolds()
    {
        QoiEstimate peak = Run(Circle, "{ max = 'a - t / 1000' }");
        double time = Math.Acos(1e-3);

        Assert.Contains(peak.Run.Warnings, warning =>
            warning.Contains("t = 7.8") && warning.Contains("rival at t = 1.57")
        );
        Close.Absolute(Math.Sin(time) - (time / 1000) - peak.Value, peak.Error, peak.Uncertainty!.Value);
    }

    [Theory]
    [InlineData("{ max = 'b' }", 0.25)]
    [InlineData("{ when = 'a < 0.5' }", Constants.Ln2)]
    public void Adapt_SoughtMoment_ReachesTheTolerance(string quantity, double exact) =>
        Close.Absolute(exact, new ErrorEstimator().Adapt(Load(Chain, quantity), 1e-7).Qois[0].Value, 1e-7);

    [Theory]
    [InlineData("{ final = 'a', time = 4 }", "not after the end")]
    [InlineData("{ max = 'a', final = 'a' }", "cannot be combined")]
    [InlineData("{ when = 'a' }", "must be a comparison")]
    public void Parse_BadQuantity_NamesThePlaceAndTheCause(string quantity, string cause)
    {
        string message = Assert.Throws<ProblemException>(() => Load(Chain, quantity)).Message;

        Assert.Contains("qoi.q.", message);
        Assert.Contains(cause, message);
    }

    private static string[] Halved(string problem, int times) =>
        problem == Rod ? [$"time.refine={1 << times}", $"mesh.refine={times}"] : [$"time.refine={1 << times}"];

    private static Simulation Load(string problem, string quantity, params string[] settings) =>
        new ProblemFileReader().Parse($"{problem}\nqoi.q = {quantity}", settings);

    private static QoiEstimate Run(string problem, string quantity, params string[] settings) =>
        new ErrorEstimator().Run(Load(problem, quantity, settings)).Qois[0];
}
