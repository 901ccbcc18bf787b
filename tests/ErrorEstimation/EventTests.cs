using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>Events keep a scheme's order, and the estimate holds their effect.</summary>
public sealed class EventTests
{
    // Each dose is squared, so the jump is nonlinear.
    private const string Doses = """
        time = { end = 2.5, steps = 25, scheme = "ARS(2,3,2)" }
        unknowns.y = { initial = 1, explicit = "-y", implicit = "-y / 2" }
        events.dose = { every = 0.7, set.y = "y^2 + t" }
        qoi.q.final = "y"
        """;

    // A leaky neuron takes log(3) to charge, and then ever longer, since its reset falls with the time.
    private const string Neuron = """
        time = { end = 4, steps = 40, scheme = "ARS(2,3,2)" }
        unknowns.v = { initial = 0, explicit = "1.5 - v / 2", implicit = "-v / 2" }
        unknowns.spikes = { initial = 0 }
        events.spike = { when = "v > 1", set = { v = "-t / 10", spikes = "spikes + 1" } }
        qoi.q.final = "v"
        qoi.charge.integral = "v + spikes"
        """;

    private const string Ball = """
        time = { end = 1.5, steps = 7, scheme = "ARS(2,3,2)" }
        unknowns.h = { initial = 1, explicit = "v" }
        unknowns.v = { initial = 0, explicit = "-10" }
        events.bounce = { when = "h < 0", set.v = "-v / 2" }
        qoi.q.final = "h"
        """;

    private const string Rod = """
        mesh = { x = [0, 1], cells = 16 }
        time = { end = 0.2, steps = 16, scheme = "ARS(2,2,2)" }
        unknowns.u.initial = "sin(pi * x)"
        unknowns.u.implicit.diffusion = 0.5
        unknowns.u.boundary = { left.dirichlet = 0, right.dirichlet = 0 }
        events.dose = { times = [0, 0.13], set.u = "2 * u + (0.31 < x < 0.52)" }
        qoi.q.final = "u * sin(pi * x)"
        """;

    public static TheoryData<string> Families => ["ARS(2,3,2)", "ARK3(2)4L[2]SA", "SBDF2", "SBDF3"];

    [Theory]
    [MemberData(nameof(Families))]
    public void Run_TimedEvents_KeepTheOrderAndAreEstimated(string scheme)
    {
        double y = 1;
        foreach (double time in new[] { 0.7, 1.4, 2.1 })
            y = Math.Pow(y * Math.Exp(-1.5 * 0.7), 2) + time;

        AssertConverges(Doses, scheme, steps: 100, y * Math.Exp(-1.5 * 0.4), quantity: 0);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Run_Crossings_KeepTheOrderAndAreEstimated(string scheme)
    {
        (double final, double integral, _) = NeuronExact();

        AssertConverges(Neuron, scheme, steps: 160, final, quantity: 0);
        AssertConverges(Neuron, scheme, steps: 160, integral, quantity: 1);
    }

    [Fact]
    public void Solve_Crossings_AreListedWithTheirTimes()
    {
        Trajectory solution = Run(Neuron, "time.scheme=ARK4(3)6L[2]SA").Solution;

        Close.Entries(NeuronExact().Times, solution.Events.Select(spike => spike.Time), 1e-6);
        Assert.All(solution.Events, spike => Assert.Equal(-spike.Time / 10, solution.At(spike.Time)[0], 1e-12));
    }

    [Theory]
    [InlineData("estimate.check=false")]
    [InlineData("estimate.substeps=3")]
    public void Run_CrossingsWithOtherSettings_AreEstimated(string setting)
    {
        QoiEstimate qoi = Run(Neuron, "time.steps=160", setting).Qois[0];

        Close.Relative(NeuronExact().Final - qoi.Value, qoi.Error, 0.01);
    }

    [Fact]
    public void Run_CrossingsFromCheckpoints_GiveTheSameEstimate()
    {
        Simulation simulation = Load(Neuron, "time.steps=200");
        QoiEstimate stored = new ErrorEstimator().Run(simulation).Qois[0];

        QoiEstimate repeated = new ErrorEstimator().Run(simulation with { MemoryBudgetBytes = 1 }).Qois[0];

        Assert.Equal(stored.Parts, repeated.Parts);
    }

    [Fact]
    public void Run_CrossingsUnderErrorControl_AreFound()
    {
        Simulation simulation = Load(Neuron) with { Steps = TimeGrid.Controlled(1e-6) };
        QoiEstimate qoi = new ErrorEstimator().Run(simulation).Qois[0];

        AssertHolds(NeuronExact().Final, qoi, share: 0.01);
    }

    /// <summary>
    /// Watching a condition adds one run with the steps that were found, which has three stages to a step.
    /// </summary>
    [Fact]
    public void Solve_ConditionUnderErrorControl_TakesNoStepTwiceWhileChoosingThem()
    {
        int calls = 0;
        SplitOde decay = new([1], 1) { Explicit = (_, y, rate) => rate[0] = -y[0] + (0 * calls++) };
        int steps = Trajectory.Solve(decay, Schemes.Ars232, TimeGrid.Controlled(1e-8)).Times.Count - 1;
        int plainCalls = calls;
        StateEvent never = StateEvent.When(Formula.Unknown("y0") > 2).Setting("y0", 0);

        calls = 0;
        Trajectory.Solve(decay with { Events = [never] }, Schemes.Ars232, TimeGrid.Controlled(1e-8));

        Assert.Equal(plainCalls + (3 * steps), calls);
    }

    [Fact]
    public void Adapt_WithCrossings_ReachesTheTolerance()
    {
        Estimation run = new ErrorEstimator().Adapt(Load(Neuron), 1e-6);

        Close.Absolute(NeuronExact().Final, run.Qois[0].Value, 1e-6);
        Close.Absolute(NeuronExact().Integral, run.Qois[1].Value, 1e-6);
    }

    /// <summary>The flights halve, so the bounces end at three times the first fall.</summary>
    [Fact]
    public void Run_BallThatComesToRest_StopsAndNamesTheEventAndTheTime()
    {
        EstimationException failure = Assert.Throws<EstimationException>(() => Run(Ball));

        Assert.Contains("'bounce'", failure.Message);
        Assert.Contains("t = 1.34164", failure.Message);
    }

    [Fact]
    public void Solve_SeveralBouncesInOneStep_FindsEach()
    {
        Estimation run = Run(Ball, "time.end=1.33", "time.steps=1");

        IEnumerable<double> exact = Enumerable.Range(0, 7).Select(n => Math.Sqrt(0.2) * (3 - Math.Pow(2, 1 - n)));
        Close.Entries(exact, run.Solution.Events.Select(bounce => bounce.Time), 1e-12);
    }

    /// <summary>Some steps' start plus size rounds to less than their end, as 0.7 + 0.1 does.</summary>
    [Fact]
    public void Solve_ConditionThatTurnsTrueOnANode_HappensThere()
    {
        foreach (double time in Enumerable.Range(1, 9).Select(node => node / 10.0))
        {
            SplitOde clock = new([0], 1) { Events = [StateEvent.When(Formula.Time >= time).Setting("y0", 1)] };

            Close.Absolute(time, Assert.Single(Trajectory.Solve(clock, Schemes.Ars232, 10).Events).Time, 1e-11);
        }
    }

    /// <summary>The heater reaches 1 at log(2), and then cools down.</summary>
    [Theory]
    [InlineData("(on >= 1) * (T > 1)")]
    [InlineData("(on >= 1) * (T >= 1)")]
    [InlineData("((on <= 1) + (t > 5)) * (T > 1)")]
    [InlineData("(on > 1) + (T >= 1)")]
    public void Run_JoinedConditionWithASwitchAtItsThreshold_ReadsEachPartAsWritten(string condition)
    {
        const string Heater = """
            time = { end = 1, steps = 20, scheme = "ARS(2,3,2)" }
            unknowns = { T = { initial = 0, explicit = "2 * on - T" }, on.initial = 1 }
            events.off = { when = "T > 1", set.on = 0 }
            qoi.q.final = "T"
            """;

        AssertHolds(2 / Math.E, Run(Heater, $"events.off.when=\"{condition}\"").Qois[0], share: 0.02);
    }

    /// <summary>The last flights are too short for the samples of a step.</summary>
    [Theory]
    [InlineData("{ when = '(on >= 1) * (h < 0)', set.v = '-v / 2' }")]
    [InlineData("{ when = 'h <= 0', set = { h = 0, v = '-v / 2' } }")]
    [InlineData("{ when = 'h < 0', set = { h = 0, v = '-v / 2' } }")]
    public void Solve_BallThatComesToRest_DoesNotFallThroughTheFloor(string bounce)
    {
        Problem ball = Load($"{Ball}\nunknowns.on.initial = 1", $"events.bounce={bounce}").Problem;

        Assert.All([Schemes.Ars232, Schemes.Ark436, Schemes.Sbdf(2)], scheme =>
        {
            ComputationException failure = Assert.ThrowsAny<ComputationException>(() =>
                Trajectory.Solve(ball, scheme, 7)
            );
            Assert.Contains("without end at t = 1.34164", failure.Message);
        });
    }

    [Fact]
    public void Run_SwitchWithoutAGap_Chatters()
    {
        const string Thermostat = """
            time = { end = 2, steps = 20, scheme = "ARS(2,3,2)" }
            unknowns = { T = { initial = 0, explicit = "2 * on - T" }, on.initial = 1 }
            events.off = { when = "T > 1", set.on = 0 }
            events.on = { when = "T < 1", set.on = 1 }
            qoi.q.final = "T"
            """;

        Assert.Contains("without end at t = 0.69", Assert.Throws<EstimationException>(() => Run(Thermostat)).Message);
    }

    /// <summary>The counter leaves the solution on its way, so it must count once.</summary>
    [Fact]
    public void Run_EventThatTurnsAConditionTrue_CausesThatEventToo()
    {
        const string Chain = """
            time = { end = 2, steps = 10, scheme = "ARS(2,3,2)" }
            unknowns = { y = { initial = 1, explicit = "y" }, count.initial = 0, z = { initial = 0, explicit = "y" } }
            events.count = { when = "y > 2", set.count = "count + 1" }
            events.reset = { when = "count > 0.5", set.z = 0 }
            qoi.q.final = "z"
            """;

        Estimation run = Run(Chain);

        Assert.Equal(["count", "reset"], run.Solution.Events.Select(happened => happened.Name));
        AssertHolds(Math.Exp(2) - 2, run.Qois[0], share: 0.02);
    }

    /// <summary>Euler's steps spiral outwards, past a threshold that the true circle never reaches.</summary>
    [Fact]
    public void Run_EventThatOnlyTheErrorCauses_IsNotTrusted()
    {
        const string Circle = """
            time = { end = 3, steps = 300, scheme = "IMEX-Euler" }
            unknowns = { a = { initial = 0, explicit = "b" }, b = { initial = 1, explicit = "-a" } }
            events.wall = { when = "a > 1.001", set.b = "-b" }
            qoi.q.final = "a"
            """;

        QoiEstimate qoi = Run(Circle).Qois[0];

        Assert.False(qoi.Trusted);
        Assert.Contains("'wall' happens 1 times in this run, but 0", qoi.Doubt);
    }

    /// <summary>The first sine mode decays by itself, is doubled, and gains the window's share.</summary>
    [Fact]
    public void Run_EventsOfAPde_KeepTheOrderAndAreEstimated()
    {
        double window = (Math.Cos(0.31 * Math.PI) - Math.Cos(0.52 * Math.PI)) / Math.PI;
        double rate = Math.PI * Math.PI / 2;
        double exact = ((2 * (1 + window) * Math.Exp(-0.13 * rate)) + window) * Math.Exp(-0.07 * rate);

        QoiEstimate coarse = Run(Rod, "time.steps=20").Qois[0];
        QoiEstimate fine = Run(Rod, "time.steps=80", "mesh.cells=64").Qois[0];

        AssertHolds(exact, coarse, share: 0.02);
        AssertHolds(exact, fine, share: 0.005);
        Close.Absolute(2, Math.Log(Math.Abs((exact - coarse.Value) / (exact - fine.Value)), 4), 0.15);
    }

    /// <summary>The shock moves at 1/2 until the event halves the state, and then at 1/4.</summary>
    [Fact]
    public void Run_EventAndMomentsAtAShock_AreCheckedByFiniteVolumes()
    {
        const string Shock = """
            mesh = { x = [0, 1], cells = 40 }
            time = { end = 0.8, steps = 80, scheme = "SSP3(3,3,2)" }
            entropy_viscosity = {}
            unknowns.u.initial = "x < 0.3"
            unknowns.u.explicit.flux = "u^2 / 2"
            unknowns.u.boundary.left.dirichlet = "if(t < 0.4, 1, 0.5)"
            events.halving = { times = [0.4], set.u = "u / 2" }
            qoi.q = { final = "u * x", time = 0.6 }
            qoi.peak.max = "u * x"
            """;

        Estimation run = Run(Shock);

        AssertHolds(0.55 * 0.55 / 4, run.Qois[0], share: 0.1);
        AssertHolds(0.5 * 0.5 / 2, run.Qois[1], share: 0.1);
    }

    [Fact]
    public void Run_EventsOfACodedOde_UseItsNames()
    {
        SplitOde decay = new([1], 2)
        {
            Terms = [new("decay", Side.Implicit, (_, y, rate) => rate[0] = -y[0])],
            Events = [StateEvent.At(1).Setting("y0", Formula.Unknown("y0") + 1)],
        };

        QoiEstimate qoi = ErrorEstimator.Estimate(decay, Qoi.Final([1]), Schemes.Ars232, 20);

        AssertHolds(Math.Exp(-2) + Math.Exp(-1), qoi, share: 0.01);
    }

    [Fact]
    public void Solve_EventsWithoutNames_AreCountedApart()
    {
        StateEvent dose = StateEvent.At(0.25).Setting("y0", 1);
        SplitOde ode = new([0], 1) { Events = [dose, dose, dose with { Name = "event 1" }] };

        IEnumerable<string> names = Trajectory.Solve(ode, Schemes.Ars232, 4).Events.Select(one => one.Name);

        Assert.Equal(["event 1 1", "event 2", "event 1"], names);
    }

    /// <summary>The true crossing comes at log(2) = 0.69315, and the computed one before 0.693.</summary>
    [Theory]
    [InlineData("never up to t = 0.693", "qoi.q.when=y < 0.5", "time.end=0.693")]
    [InlineData("never up to t = 0.693", "qoi.q={ when = 'y < 0.5', time = 0.693 }")]
    [InlineData("but 0 times", "qoi.q={ final = 'y', time = 0.693 }", "events.e={ when = 'y < 0.5', set.y = 1 }")]
    public void Run_CrossingThatTrulyComesAfterTheEnd_IsNotTrusted(string doubt, params string[] settings)
    {
        const string Decay = """
            time = { end = 1, steps = 6, scheme = "ARS(2,2,2)" }
            unknowns.y = { initial = 1, implicit = "-y" }
            """;

        QoiEstimate qoi = Run(Decay, settings).Qois[0];

        Assert.False(qoi.Trusted);
        Assert.Contains(doubt, qoi.Doubt);
    }

    [Fact]
    public void Run_CrossingTimeLongAfterTimeZero_KeepsASmallUncertainty()
    {
        const string Logged = """
            time = { start = 1.7e9, end = 1700000200, steps = 20, scheme = "ARS(3,4,3)" }
            unknowns.y = { initial = 1, implicit = "-y / 100" }
            unknowns.z = { initial = 0, explicit = "t < 1700000070.3" }
            qoi.q.when = "y < 0.6"
            """;

        QoiEstimate qoi = Run(Logged).Qois[0];

        AssertHolds(1.7e9 - (100 * Math.Log(0.6)), qoi, share: 0.01);
        Assert.InRange(qoi.Uncertainty!.Value, 0, 1e-3);
    }

    [Fact]
    public void Solve_CrossingWithStartingValues_IsRefused()
    {
        SplitOde ode = new([1], 1)
        {
            Events = [StateEvent.When(Formula.Time > 0.5).Setting("y0", 0)],
            StartingValues = _ => [1],
        };

        ProblemException refusal = Assert.Throws<ProblemException>(() => Trajectory.Solve(ode, Schemes.Sbdf(2), 4));

        Assert.Contains("Leave them out", refusal.Message);
    }

    [Fact]
    public void Solve_EventOfAMatrixFreeOde_IsRefused()
    {
        MatrixFreeOde ode = new([1, 1], 1) { Events = [StateEvent.At(0.5).Setting("y", 0)] };

        ProblemException refusal = Assert.Throws<ProblemException>(() => Trajectory.Solve(ode, Schemes.Ars232, 2));

        Assert.Contains("a name for each unknown", refusal.Message);
    }

    [Theory]
    [InlineData(Doses, "events.dose.times=[1]", "exactly one of")]
    [InlineData(Doses, "events.dose.every=0", "period must be a positive")]
    [InlineData(Doses, "events.dose.every=1e-9", "longer period")]
    [InlineData(Doses, "events.dose.set.yy=1", "'y'")]
    [InlineData(Neuron, "events.spike.when=v - 1", "must be a comparison")]
    [InlineData(Rod, "events.dose.times=[-1]", "before the start")]
    [InlineData(Rod, "events.late={ when = 'u > 1', set.u = 0 }", "needs an ODE")]
    public void Parse_BadEvent_NamesThePlaceAndTheCause(string text, string setting, string cause)
    {
        string message = Assert.Throws<ProblemException>(() => Load(text, setting)).Message;

        Assert.Contains("events.", message);
        Assert.Contains(cause, message);
    }

    private static (double Final, double Integral, List<double> Times) NeuronExact()
    {
        List<double> times = [];
        double integral = 0;
        for (double time = 0, start = 0; ; start = -time / 10)
        {
            double length = Math.Min(4 - time, Math.Log((1.5 - start) / 0.5));
            double end = 1.5 - ((1.5 - start) * Math.Exp(-length));
            integral += ((1.5 + times.Count) * length) - (end - start);
            time += length;
            if (time >= 4)
                return (end, integral, times);
            times.Add(time);
        }
    }

    private static void AssertConverges(string text, string scheme, int steps, double exact, int quantity)
    {
        QoiEstimate coarse = Run(text, $"time.scheme={scheme}", $"time.steps={steps}").Qois[quantity];
        QoiEstimate fine = Run(text, $"time.scheme={scheme}", $"time.steps={8 * steps}").Qois[quantity];

        AssertHolds(exact, coarse, share: 0.02);
        AssertHolds(exact, fine, share: 0.002);
        double order = Math.Log(Math.Abs((exact - coarse.Value) / (exact - fine.Value)), 8);
        Close.Absolute(Schemes.Find(scheme).Order, order, 0.2);
    }

    private static void AssertHolds(double exact, QoiEstimate qoi, double share)
    {
        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Relative(exact - qoi.Value, qoi.Error, share);
        Close.Absolute(exact - qoi.Value, qoi.Error, qoi.Uncertainty!.Value);
    }

    private static Simulation Load(string text, params string[] settings) =>
        new ProblemFileReader().Parse(text, settings);

    private static Estimation Run(string text, params string[] settings) =>
        new ErrorEstimator().Run(Load(text, settings));
}
