using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>A jump that moves gives the right derivative, or none. Beside it, the others keep theirs.</summary>
public sealed class GradientJumpTests
{
    private const string Decay = """
        parameters = { k = 2, p = 0.4 }
        time = { end = 1, steps = 40, scheme = "ARK4(3)6L[2]SA" }
        unknowns.y = { initial = 1, explicit = "-k * y" }
        qoi.q.final = "y"
        estimate.gradient = true
        """;

    // Without a flux through its ends, the rod's heat obeys the equation of the decay.
    private const string Rod = """
        parameters = { k = 2, p = 0.4 }
        mesh = { x = [0, 1], cells = 8 }
        time = { end = 1, steps = 40, scheme = "ARK4(3)6L[2]SA" }
        unknowns.y = { initial = 1, implicit.diffusion = 1, explicit.source = "-k * y" }
        qoi.q.final = "y"
        estimate.gradient = true
        """;

    // Both tanks are emptied at t = log(4), and then x(2) = 2 - 8 exp(-2 a).
    private const string Twins = """
        parameters = { a = 1, b = 1, full = 1.5 }
        time = { end = 2, steps = 20, scheme = "ARS(3,4,3)" }
        unknowns.x = { initial = 0, explicit = "a * (2 - x)" }
        unknowns.y = { initial = 0, explicit = "b * (2 - y)" }
        events.first = { when = "x > 1.5", set.x = 0 }
        events.second = { when = "y > 1.5", set.y = 0 }
        qoi.q.final = "y"
        estimate.gradient = true
        """;

    // The tank is full at t = 1, which the scheme finds exactly.
    private const string Tank = """
        parameters.a = 1
        time = { end = 1.5, steps = 15, scheme = "ARS(3,4,3)" }
        unknowns.y = { initial = 0, explicit = "a" }
        events.full = { when = "y > 1", set.y = 0 }
        qoi.q.final = "y"
        estimate.gradient = true
        """;

    // A dose is absorbed at the rate k. The peak of b is k^(-1 / (k - 1)), whenever the dose is given.
    private const string Absorption = """
        parameters = { k = 100, p = 0.2 }
        time = { end = 0.5, steps = 5, scheme = "ARS(3,4,3)" }
        unknowns.a = { initial = 0, implicit = "-k * a" }
        unknowns.b = { initial = 0, implicit = "k * a - b" }
        events.dose = { times = ["p"], set.a = 1 }
        qoi.q.max = "b"
        estimate.gradient = true
        """;

    private const string Emptying = "events.e={ times = ['p'], set.y = 0 }";

    /// <summary>
    /// The adjoint of the decay is exp(-2 (1 - t)), which is 0.30119421 at 0.4 and 0.67032005 at 0.8.
    /// </summary>
    [Theory]
    [InlineData(Decay, "implicit=\"t > p\"", -0.30119421)]
    [InlineData(Decay, "implicit=\"if(t < p + 0.013, 3, 1)\"", 2 * 0.30912795)]
    [InlineData(Decay, "implicit=\"(t > p) * (t < 2 * p)\"", -0.30119421 + (2 * 0.67032005))]
    [InlineData(Decay, "implicit=\"floor(t / p)\"", -0.30119421 - (2 * 0.67032005))]
    [InlineData(Decay, "implicit=\"mod(t, p) < 0.1\"", -0.30119421 + 0.36787944 + (2 * (0.81873075 - 0.67032005)))]
    [InlineData(Decay, "implicit=\"mod(t, 0.55) < p\"", 0.30119421 + 0.90483742)]
    [InlineData(Rod, "implicit.source=\"2 * x * (t > p)\"", -0.30119421)]
    [InlineData(Rod, "boundary.left.neumann=\"t < p\"", 0.30119421)]
    public void Formula_WhoseJumpMovesInTime_HasTheExactDerivative(string text, string term, double expected) =>
        Close.Relative(expected, Run(text, $"unknowns.y.{term}")["p"], 1e-5);

    [Fact]
    public void DirichletValue_WithAKinkThatIsWrittenAsAChoice_HasTheDerivativeOfThatKink()
    {
        const string Key = "unknowns.y.boundary.left.dirichlet";
        double expected = Run(Rod, $"{Key}=\"1 + max(t - p, 0)\"", "parameters.p=0.413")["p"];
        Close.Relative(expected, Run(Rod, $"{Key}=\"1 + if(t > p, t - p, 0)\"", "parameters.p=0.413")["p"], 1e-4);
    }

    [Fact]
    public void Formula_WhoseRateOfDecayJumps_HasTheExactDerivative()
    {
        // y(1) = exp(-2 - 3 (1 - p)).
        QoiGradient gradient = Run(Decay, "unknowns.y.implicit=\"-3 * y * (t > p)\"", "time.breaks=[\"p\"]");
        Close.Relative(3 * Math.Exp(-3.8), gradient["p"], 1e-5);
    }

    [Theory]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"(t > p) * (t > 0.4)\"")]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"t > p - 0.4\"")]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"mod(t, 0.4) < p\"")]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"t > p\"", "qoi.q.time=0.4")]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"9 * (t < p + 0.01)\"", "qoi.q={ max = \"y\" }")]
    [InlineData(Decay, "against", "unknowns.y.implicit=\"t > p\"", "events.e={ times = [0.4], set.y = \"2 * y\" }")]
    [InlineData(Decay, "moves a jump", "unknowns.w={ initial = 0, capacity = 0, implicit = \"(t > p) - w\" }")]
    [InlineData(Rod, "moves a jump", "unknowns.y.boundary.left.dirichlet=\"1 + (t > p)\"")]
    [InlineData(Rod, "moves a jump", "unknowns.y.boundary.left.dirichlet=\"1e7 + (t > p)\"", "unknowns.y.initial=1e7")]
    [InlineData(Rod, "moves a jump", "unknowns.y.boundary.left.dirichlet=\"1 + (t > p)\"", "unknowns.w={initial=1e9}")]
    [InlineData(Rod, "moves a jump", "unknowns.y.implicit.source=\"t > p + x\"")]
    public void Formula_WhoseJumpCannotBeFollowed_HasNoDerivative(
        string text,
        string reason,
        params string[] settings
    ) => Assert.Contains(reason, ReasonOf(Run(text, settings), "p"));

    /// <summary>The quantity has a kink at p = 0.4: only a later event leaves something to be counted.</summary>
    [Theory]
    [InlineData("qoi.q={ integral = 'y * (t > 0.4)' }")]
    [InlineData("unknowns.z={ initial = 0, explicit = 'y * (t > 0.4)' }", "qoi.q.final=z")]
    public void Event_MovedAgainstAJumpThatItHides_HasNoDerivative(params string[] settings) =>
        Assert.Contains("against", ReasonOf(Run(Decay, [Emptying, .. settings]), "p"));

    [Fact]
    public void Event_MovedWhereTheIntegrandPassesZero_KeepsItsDerivative() =>
        Close.Absolute(0, Run(Decay, Emptying, "qoi.q={ integral = 'y * (t - 0.4)' }")["p"], 1e-9);

    [Theory]
    [InlineData(Twins)]
    [InlineData(Tank, "time.end=1")]
    [InlineData(Tank, "qoi.q.time=1")]
    [InlineData(Tank, "events.dose={ times = [1], set.y = 'y + 0.1' }")]
    [InlineData(Tank, "unknowns.y.implicit=t > 1", "time.breaks=[1]")]
    public void Crossing_TogetherWithSomethingElse_LeavesEverythingUnknown(string text, params string[] settings)
    {
        QoiGradient gradient = Run(text, settings);
        Assert.Contains("just as something else", ReasonOf(gradient, "a"));
        Assert.Null(gradient.InitialValues);
    }

    [Fact]
    public void Crossings_OfOneThreshold_LeaveUnknownOnlyWhatPartsThem()
    {
        // y(2) = 2 - 2 exp(-b (2 - log(4) / a)).
        QoiGradient gradient = Run(Twins, "events.second.when=2 * x > 2 * full");
        Close.Relative(8 * Math.Exp(-2) * Math.Log(4), gradient["a"], 1e-2);
        Assert.Contains("against", ReasonOf(gradient, "full"));
    }

    [Theory]
    [InlineData("parameters.k=30")]
    [InlineData("parameters.k=1e6")]
    [InlineData("qoi.q={ when = 'b > 0.5' }")]
    public void Moment_InAStepThatCannotFollowIt_HasNoDerivative(string setting) =>
        Assert.Contains("Use more steps", ReasonOf(Run(Absorption, setting), "p"));

    /// <summary>The event changes nothing that y depends on, so both derivatives by p are 0.</summary>
    [Theory]
    [InlineData("events.e={ times = ['p + 0.01'], set.z = 1 }")]
    [InlineData("events.e={ when = 't > p + 0.01', set.z = 1 }")]
    public void Event_AmidDataThatTheStepsPassOver_HasNoDerivative(string setting)
    {
        string[] settings = ["unknowns.z={ initial = 0 }", "unknowns.y.implicit=sin(400 * t)", setting];
        Assert.Contains("Use more steps", ReasonOf(Run(Decay, settings), "p"));
        Close.Absolute(0, Run(Decay, [.. settings, "time.steps=2000"])["p"], 2e-3);
    }

    [Fact]
    public void Crossing_WhoseRateTheErrorChanges_HasNoDerivative()
    {
        // x = sin(t), and z(2) = 2 - asin(level).
        const string Swing = """
            parameters.level = 0.99
            time = { end = 2, steps = 12, scheme = "ARS(2,2,2)" }
            unknowns.x = { initial = 0, explicit = "v" }
            unknowns.v = { initial = 1, explicit = "-x" }
            unknowns.z = { initial = 0, explicit = "on" }
            unknowns.on.initial = 0
            events.start = { when = "x > level", set.on = 1 }
            qoi.q.final = "z"
            estimate.gradient = true
            """;
        Assert.Contains("Use more steps", ReasonOf(Run(Swing), "level"));
        QoiGradient fine = Run(Swing, "time.steps=100", "time.scheme=ARS(3,4,3)");
        Close.Relative(-1 / Math.Sqrt(1 - (0.99 * 0.99)), fine["level"], 0.01);
    }

    /// <summary>The peak is the dose itself, whenever the crossing gives it.</summary>
    [Fact]
    public void Extreme_JustAfterACrossingInAStiffStep_DoesNotDependOnItsTime()
    {
        QoiGradient gradient = Run(Absorption, "events.dose={ when = 't > p + 0.01', set.a = 1 }", "qoi.q.max=a");
        Close.Absolute(0, gradient["p"], 1e-9);
    }

    [Fact]
    public void Moment_InStepsThatFollowIt_HasItsDerivative()
    {
        double expected = Math.Pow(100, -1.0 / 99) * ((Math.Log(100) / (99 * 99)) - (1.0 / (100 * 99)));
        Close.Relative(expected, Run(Absorption, "time.steps=250")["k"], 0.02);
        Close.Relative(1, Run(Absorption, "time.steps=250", "qoi.q={ when = 'b > 0.5' }")["p"], 0.02);
    }

    /// <summary>A logged source has 40 or 400 jumps in each step, all higher than the one that p moves.</summary>
    [Theory]
    [InlineData(800, "moves a jump of a C# term")]
    [InlineData(8000, "too many jumps")]
    public void Code_WithAMovingJumpAmongManyFixedOnes_HasNoDerivative(int rows, string reason)
    {
        QoiGradient gradient = Coded((t, _, p) => (Math.Floor(rows * t) % 2) + (t < p ? 0.01 : 0), 0.41371);
        Assert.Contains(reason, ReasonOf(gradient, "p"));
    }

    [Fact]
    public void Function_OfAParameterAndTheStateInAQuantity_HasTheExactDerivative()
    {
        Formula argument = Formula.Unknown("y0") * Formula.Parameter("p", 2);
        SplitOde ode = new([1], 1) { Explicit = (_, y, rate) => rate[0] = -y[0] };
        QoiGradient gradient = GradientsOf(ode, Qoi.Final(argument.Through(Math.Sin, Math.Cos)))[0];
        Close.Relative(Math.Cos(2 / Math.E) / Math.E, gradient["p"], 1e-5);
    }

    [Fact]
    public void Function_WithTooManyKinksToSearch_HasNoDerivative()
    {
        Formula argument = Formula.Unknown("y0") * Formula.Parameter("p", 1);
        Formula rough = argument.Through(value => Math.Abs((1e5 * value % 2) - 1), _ => 0);
        SplitOde ode = new([1], 1) { Explicit = (_, y, rate) => rate[0] = -y[0] };
        Assert.Contains("too rough", ReasonOf(GradientsOf(ode, Qoi.Final(rough))[0], "p"));
    }

    [Theory]
    [InlineData(0.5, 1, true)]
    [InlineData(0.5, 1, false)]
    [InlineData(0.4137, 1, false)]
    [InlineData(0.4137, 1e-3, false)]
    public void Code_WhoseJumpAParameterMoves_LeavesThatOneUnknown(double time, double height, bool hasBreak)
    {
        QoiGradient gradient = Coded((t, _, p) => t < p ? height : 0, time, hasBreak ? [time] : []);
        Assert.Contains("moves a jump of a C# term", ReasonOf(gradient, "p"));
        Assert.Null(ReasonOf(gradient, "k"));
        Close.Relative(Math.Exp(-2), gradient.InitialValues![0], 1e-5);
    }

    [Fact]
    public void Code_WhoseJumpIsFixedInTime_HasTheExactDerivative() =>
        Close.Relative((1 - Math.Exp(-1)) / 2, Coded((t, _, p) => t < 0.5 ? 0 : p, 3, [0.5])["p"], 1e-5);

    [Fact]
    public void Code_ThatJumpsWithTheState_LeavesEverythingUnknown()
    {
        Func<double, double, double, double>[] sources =
        [
            (_, y, p) => y > p ? -1 : 0,
            (_, y, p) => y > 0.3 ? -0.001 * p : 0,
            (t, y, _) => t > 0.5 + (1e-3 * y) ? 1 : 0,
        ];
        Assert.All(sources, source =>
        {
            QoiGradient gradient = Coded(source, 0.5);
            Assert.All(gradient.Parameters, one => Assert.Contains("jumps as the unknowns change", one.Reason));
            Assert.Null(gradient.InitialValues);
        });
    }

    [Fact]
    public void Code_ThatIsSteepOrKinked_KeepsItsDerivatives()
    {
        Func<double, double, double, double>[] sources =
        [
            (_, y, p) => Math.Max(0, y - p),
            (t, _, p) => Math.Tanh(300 * (t - p)),
            (t, _, p) => p * Math.Cbrt(t - 0.31),
            (_, y, p) => (float)(p * y),
            (_, y, p) => 1e9 * (p - y),
            (_, _, p) => (p - 0.5) * (p - 0.5),
        ];
        Assert.All(sources, source => Assert.Null(ReasonOf(Coded(source, 0.5), "k")));
        Assert.Null(ReasonOf(Coded(sources[^1], 0.5), "p"));
        Close.Relative(1, Coded(sources[^2], 0.5)["p"], 1e-4);
    }

    [Fact]
    public void Code_WithAKinkOrAJumpInAParameter_LeavesItUnknown()
    {
        Assert.Contains("kink", ReasonOf(Coded((t, _, p) => t * Math.Max(p, 0), 0), "p"));
        Assert.Contains("kink", ReasonOf(Coded((_, _, p) => p > 1 ? 1 : 0, 1), "p"));
        SplitOde ode = SplitOde.WithParameters([("p", 1)], p => new SplitOde([Math.Min(p[0], 1)], 1)
        {
            Explicit = (_, y, rate) => rate[0] = -y[0],
        });
        Assert.Contains("kink", ReasonOf(GradientsOf(ode, Qoi.Final([1.0]))[0], "p"));
    }

    [Fact]
    public void Quantity_InCodeThatJumps_IsTheOnlyOneUnknown()
    {
        SplitOde ode = new([1], 1) { Explicit = (_, y, rate) => rate[0] = -y[0] };
        QoiGradient[] gradients = GradientsOf(
            ode,
            Qoi.Integral((_, y) => y[0] > 0.5 ? 1 : 0),
            Qoi.Integral((_, y) => y[0] * y[0]) with
            {
                Name = "smooth",
            }
        );
        Assert.Null(gradients[0].InitialValues);
        Close.Relative(1 - Math.Exp(-2), gradients[1].InitialValues![0], 1e-5);
    }

    [Fact]
    public void Function_InAFormula_IsSearchedOverTheRangeOfItsArgument()
    {
        Formula p = Formula.Parameter("p", 0.43);
        Formula u = Formula.Unknown("u");
        Assert.Contains("jumps at", ReasonOf(Heated(Step(Formula.X - p)), "p"));
        Assert.Null(Heated(Step(u - p)).InitialValues);
        Close.Relative(1, Heated(p * Step(u + 1))["p"], 1e-8);

        static Formula Step(Formula argument) => argument.Through(value => value > 0 ? 1 : 0, _ => 0);

        QoiGradient Heated(Formula source)
        {
            Equation heat = new("u", Formula.X) { Explicit = new() { Source = source } };
            return GradientsOf(new Pde(Mesh.Interval(0, 1, 4), [heat], 1), Qoi.Final(u))[0];
        }
    }

    private static string? ReasonOf(QoiGradient gradient, string name) =>
        gradient.Parameters.Single(one => one.Name == name).Reason;

    private static QoiGradient Run(string text, params string[] settings) =>
        new ErrorEstimator().Run(new ProblemFileReader().Parse(text, settings)).Qois[0].Gradient!;

    /// <summary>y' = -k y + source(t, y, p).</summary>
    private static QoiGradient Coded(Func<double, double, double, double> source, double p, double[]? breaks = null)
    {
        SplitOde ode = SplitOde.WithParameters([("k", 2), ("p", p)], values => new SplitOde([1], 1)
        {
            Implicit = (t, y, rate) => rate[0] = source(t, y[0], values[1]) - (values[0] * y[0]),
            Breaks = breaks ?? [],
        });
        return GradientsOf(ode, Qoi.Final([1.0]))[0];
    }

    private static QoiGradient[] GradientsOf(Problem problem, params Qoi[] qois)
    {
        Simulation simulation = new(problem, qois, Schemes.Ark436, 20) { Gradient = true, Check = false };
        return [.. new ErrorEstimator().Run(simulation).Qois.Select(qoi => qoi.Gradient!)];
    }
}
