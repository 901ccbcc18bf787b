using Adjoint.Applications.Atmosphere;
using Adjoint.Applications.Studies;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;
using Adjoint.Tests.Published;

namespace Adjoint.Tests.Applications;

public class AtmosphereTests
{
    [Theory]
    [InlineData("gravity-waves", 0)]
    [InlineData("cold-bubble", 0)]
    [InlineData("acoustic-stability", 2)]
    public void Case_ReachesTheOrders_AndEstimatesItsError(string name, int table)
    {
        Close.Entries([1, 1, 1, 1], CaseResults.Column(name, table, "Eff. no Lin."), 0.1);
        Close.Entries([1, 1, 1, 1], CaseResults.Column(name, table, "Eff."), 0.02);

        // The implicit part of Peer3a is nearly of fourth order, so it often shows more than 3.
        double[] orders = CaseResults.Column(name, table, "Order");
        Assert.True(orders[0] >= 2.7, $"Peer3a shows order {orders[0]}.");
        Assert.InRange(orders[1], 3.7, 4.5);
    }

    [Theory]
    [InlineData("gravity-waves")]
    [InlineData("cold-bubble")]
    public void StepControl_LowersTheErrorWithItsTolerance_AndIsEstimated(string name)
    {
        Close.Entries([1, 1], CaseResults.Column(name, 1, "Eff."), 0.02);
        IEnumerable<object?[]> controlled = CaseResults.Of(name)[2].Rows.Where(row => row[1] is double);
        Assert.All(controlled.GroupBy(row => row[0]), runs =>
        {
            Assert.True((int)runs.Last()[2]! > (int)runs.First()[2]!);
            Assert.True((double)runs.Last()[3]! < (double)runs.First()[3]! / 2);
        });
    }

    /// <summary>Near the end of these runs a step is halved, and its halves are just short enough to go on.</summary>
    [Theory]
    [InlineData("Peer3a", 1e-4)]
    [InlineData("Peer4a", 1e-3)]
    public void StepControl_InitialValuesThatDifferByRoundOff_TakesTheSameSteps(string name, double tolerance)
    {
        MatrixFreeOde problem = ColdBubbleCase.SmallGrid().Problem;
        Random random = new(1);
        double[] shaken = [.. problem.Initial.Select(value => value * (1 + (1e-15 * random.Next(-1, 2))))];
        Close.Entries(Times(problem), Times(problem with { Initial = shaken }), 1e-6);

        IReadOnlyList<double> Times(MatrixFreeOde ode) =>
            Trajectory.Solve(ode, Schemes.Find(name), TimeGrid.Controlled(tolerance)).Times;
    }

    [Fact]
    public void Grids_HaveThePapersUnknowns()
    {
        Assert.Equal(238_800, GravityWavesCase.FinestGrid().Problem.Initial.Count);
        Assert.Equal(200 * ((4 * 100) - 1), ColdBubbleCase.PapersGrid().Problem.Initial.Count);
    }

    [Fact]
    public void PhysicalVariables_HaveThePapersUnits()
    {
        // The first cell lies at 500 m, far from the bubble, where p = p0 (1 - g z / (cp theta))^(cp / R) = 94,421 Pa.
        ColdBubble bubble = new(10, 1);
        double[] air = bubble.ToPhysical(bubble.Problem.Initial);
        Close.Relative(94_421, 1e5 * Math.Pow(287 * air[580] / 1e5, 1004.0 / 717), 1e-4);
        Close.Entries([20, 300], [air[200] / air[0], air[580] / air[0]], 1e-9);
        Assert.InRange(Enumerable.Range(0, 200).Min(cell => air[580 + cell] / air[cell]), 283, 290);

        double[] waves = new GravityWaves(4, 3, 1000, 1).ToPhysical([.. Enumerable.Repeat(1.0, 40)]);
        Assert.Equal([1, 1, 0.02, 350], [waves[0], waves[12], waves[20], waves[28]]);
        Assert.Equal(0.25, PeerStudy.MixedError([0.1, 4], [0, 3]));
    }

    [Fact]
    public void GravityWaves_WithAnAdjointThatResolvesSound_HasTheSameEstimate()
    {
        PeerStudy study = GravityWavesCase.SmallGrid();
        Table resolved = new TimeStudy(null, default).Run("", study.Problem, study.Quantity, [(Schemes.Peer3a, 100)]);
        double plain = CaseResults.Column("gravity-waves", 0, "Estimate")[0];
        Close.Relative((double)resolved.Rows[0][3]!, plain, 0.01);
        Assert.NotEqual(resolved.Rows[0][3], plain);
    }

    [Fact]
    public void Models_PassVerify_OnOddGrids()
    {
        MatrixFreeOde[] problems =
        [
            new GravityWaves(19, 7, 57_000, 3000).Problem,
            new ColdBubble(7, 900).Problem,
            Acoustics.Problem(1 / 6.0, new double[80], 50),
        ];
        Assert.All(problems, problem => Assert.Null(Record.Exception(problem.Verify)));
    }

    [Fact]
    public void GravityWaves_AtTheLargeSize_VerifiesAndSteps()
    {
        PeerStudy model = GravityWavesCase.FirstGrid();
        Assert.Equal(39_800, model.Problem.Initial.Count);
        model.Problem.Verify();

        // At first the force alone moves the air: w grows like t^2, b like t^3, and the energy like t^6. Buoyancy slows
        // that a little.
        Trajectory run = Trajectory.Solve(model.Problem with { EndTime = 4 }, Schemes.Peer3a, 4);
        double Energy(double time) => run.At(time)[19_900..29_800].Sum(value => value * value) / 20_000;
        Close.Relative(64, Energy(4) / Energy(2), 0.02);
        Close.Relative(Energy(4), model.Quantity.ValueOn(run), 1e-9);
    }

    [Fact]
    public void GravityWaves_ImplicitPart_HasTheDispersionRelation()
    {
        // The frequencies of one mode solve omega^4 - (c^2 (k^2 + m^2) + N^2) omega^2 + c^2 k^2 N^2 = 0, with the
        // grid's wave numbers.
        MatrixFreeTerm waves = new GravityWaves(8, 5, 24_000, 1).Problem.Terms.Single(term =>
            term.Side == Side.Implicit
        );
        double k = 2 * Math.Sin(Math.PI / 8) / 3000;
        double m = 2 * Math.Sin(Math.PI / 10) / 2000;
        double[] mode =
        [
            .. new double[104],
            .. Enumerable.Range(0, 40).Select(i => double.CosPi(i % 8 / 4.0) * double.CosPi(((i / 8) + 0.5) / 5)),
        ];
        double[] second = Rate(waves, Rate(waves, mode));
        double[] fourth = Rate(waves, Rate(waves, second));
        double sum = (350 * 350 * ((k * k) + (m * m))) + (0.02 * 0.02);
        double product = Math.Pow(350 * k * 0.02, 2);
        Close.Entries(
            mode.Select(value => -product * value),
            fourth.Zip(second, (a, b) => a + (sum * b)),
            1e-9 * product
        );
    }

    [Fact]
    public void ColdBubble_ConservesMassAndMomentum_AndDriftsWithTheWind()
    {
        ColdBubble model = new(12, 60);
        double[] start = [.. model.Problem.Initial];
        double[] end = [.. Trajectory.Solve(model.Problem, Schemes.Peer4a, 30).Final];
        Assert.All([0..288, 552..840, 840..], (Range field) =>
            Close.Absolute(start[field].Sum(), end[field].Sum(), 1e-8)
        );
        Close.Relative(20 * 60, Center(end) - Center(start), 0.01);

        // A free parcel at the centre would fall g (15 K / 271 K) t^2 / 2 = 980 m. The bubble is warmer on average, and
        // must push air aside.
        double Height(double[] state) =>
            state[840..].Select((value, i) => value * ((i / 24) + 0.5) * 10_000 / 12).Sum() / state[840..].Sum();
        Assert.InRange(Height(start) - Height(end), 50, 490);

        static double Center(double[] state) =>
            state[840..].Select((value, i) => value * (i % 24) * 20_000 / 24).Sum() / state[840..].Sum();
    }

    [Fact]
    public void Models_WithBadSizes_NameTheRemedy()
    {
        Assert.Contains(
            "at least 4 by 3",
            Assert.Throws<ProblemException>(() => new GravityWaves(3, 10, 1000, 1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "positive size",
            Assert.Throws<ProblemException>(() => new GravityWaves(8, 8, double.NaN, 1)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "more than 0",
            Assert.Throws<ProblemException>(() => new ColdBubble(10, 1, cooling: 0)).Message,
            StringComparison.Ordinal
        );
    }

    private static double[] Rate(MatrixFreeTerm term, double[] state)
    {
        double[] rate = new double[state.Length];
        term.Rate(0, state, rate);
        return rate;
    }
}
