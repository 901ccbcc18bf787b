using Adjoint.Applications.Kinetic;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;
using Adjoint.Tests.Published;

namespace Adjoint.Tests.Applications;

public class KineticTests
{
    private static readonly VelocityGrid Line = new(1, 32, 8);
    private static readonly VelocityGrid Plane = new(2, 16, 5);

    public static TheoryData<int, double> Regimes =>
        new()
        {
            { 1, 1e-1 },
            { 1, 1e-2 },
            { 1, 1e-5 },
            { 2, 1e-1 },
            { 2, 1e-2 },
            { 2, 1e-5 },
        };

    [Theory]
    [MemberData(nameof(Regimes))]
    public void Verify_EveryProductAndSolve_Passes(int dimensions, double knudsen) =>
        Assert.Null(Record.Exception(Wave(dimensions, knudsen, 8).Problem.Verify));

    [Theory]
    [MemberData(nameof(Regimes))]
    public void Solve_MovingGas_ConservesMassMomentumAndEnergy(int dimensions, double knudsen)
    {
        Gas gas = Wave(dimensions, knudsen, 8).Gas;
        double[] initial =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(cell => Math.Tau * cell / 8)
                .SelectMany(x =>
                    gas.Grid.Gaussian(1 + (0.3 * Math.Sin(x)), 0.7, 0.3 + (0.2 * Math.Cos(x)), 0.2 * (dimensions - 1))
                ),
        ];
        double[] final = [.. Trajectory.Solve(gas.Periodic(initial, 0.25, 1.0 / 32), Schemes.Sbdf(2), 64).Final];
        Assert.True(initial.Zip(final, (before, after) => Math.Abs(after - before)).Max() > 0.01);
        Close.Entries(Totals(initial), Totals(final), 1e-11);

        double[] Totals(double[] state) =>
            Moments(gas.Grid, state).Aggregate((sum, cell) => [.. sum.Zip(cell, (a, b) => a + b)]);
    }

    [Theory]
    [InlineData(1, "SBDF2")]
    [InlineData(1, "TVB3")]
    [InlineData(2, "SBDF2")]
    public void Solve_FixedStepAndFallingKnudsen_TendsToTheExplicitSchemeForEuler(int dimensions, string name)
    {
        ThermalWave wave = Wave(dimensions, 1e-9, 8);
        VelocityGrid grid = wave.Gas.Grid;
        MatrixFreeOde kinetic = wave.Problem;

        // The limit has the moments as its only unknowns, with the fluxes of their Maxwellians, and no implicit part.
        SplitOde euler = new(Moments(grid, kinetic.Initial).SelectMany(cell => cell), wave.EndTime)
        {
            Explicit = Fluxes,
        };
        double[] limit = [.. Trajectory.Solve(euler, Schemes.Find(name), 32).Final];
        double[] knudsens = [1e-4, 1e-5, 1e-6, 1e-7];
        double[] distances =
        [
            .. knudsens.Select(knudsen =>
                Moments(grid, Trajectory.Solve(Wave(dimensions, knudsen, 8).Problem, Schemes.Find(name), 32).Final)
                    .SelectMany(cell => cell)
                    .Zip(limit, (ours, theirs) => Math.Abs(ours - theirs))
                    .Max()
            ),
        ];
        Assert.All(distances.Zip(distances.Skip(1)), pair => Close.Relative(10, pair.First / pair.Second, 0.1));

        void Fluxes(double time, ReadOnlySpan<double> moments, Span<double> rate)
        {
            Maxwellian maxwellian = new(grid);
            InvariantProjection lift = new(grid, grid.Gaussian(1, 1));
            double[] state = [.. moments.ToArray().Chunk(dimensions + 2).SelectMany(Equilibrium)];
            double[] transport = new double[state.Length];
            kinetic.Terms[0].Rate(time, state, transport);
            Moments(grid, transport).SelectMany(cell => cell).ToArray().CopyTo(rate);

            double[] Equilibrium(double[] cell)
            {
                double[] any = new double[grid.Size];
                lift.Solve(cell);
                lift.Subtract([.. cell.Select(value => -value)], any);
                maxwellian.Fit(any);
                return [.. maxwellian.Values];
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Solve_SmallKnudsen_MatchesAnIndependentSolutionOfEulersEquations(int dimensions)
    {
        const int Cells = 32;
        ThermalWave wave = Wave(dimensions, 1e-6, Cells);
        IEnumerable<double> initial = Enumerable
            .Range(0, Cells)
            .Select(cell => Math.Tau * (cell + 0.5) / Cells)
            .SelectMany(x => new[] { (2 + Math.Sin(x)) / 3, 0, (2 + Math.Cos(x)) / 3 });
        double[][] expected =
        [
            .. Trajectory
                .Solve(new SplitOde(initial, wave.EndTime) { Explicit = Euler }, Schemes.Ark436, 32)
                .Final.Chunk(3),
        ];
        double[][] actual = Moments(wave.Gas.Grid, Trajectory.Solve(wave.Problem, Schemes.Sbdf(2), 64).Final);
        Assert.True(expected.Max(cell => cell[1]) > 0.1);
        Close.Entries(
            expected.SelectMany(cell => cell),
            actual.SelectMany(cell => new[] { cell[0], cell[1] / cell[0], wave.Gas.Grid.Temperature(cell) }),
            1e-3
        );

        // Density, velocity and temperature, with Fourier derivatives.
        void Euler(double time, ReadOnlySpan<double> state, Span<double> rate)
        {
            double[][] cells = [.. state.ToArray().Chunk(3)];
            for (int i = 0; i < Cells; i++)
            {
                double density = cells[i][0];
                double speed = cells[i][1];
                double temperature = cells[i][2];
                double[] slopes =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(field =>
                            Enumerable
                                .Range(1, Cells - 1)
                                .Sum(k =>
                                    -Math.PI
                                    / ThermalWave.Period
                                    * double.CosPi(k)
                                    / double.TanPi((double)k / Cells)
                                    * cells[(i + k) % Cells][field]
                                )
                        ),
                ];
                rate[3 * i] = -(speed * slopes[0]) - (density * slopes[1]);
                rate[(3 * i) + 1] = -(speed * slopes[1]) - slopes[2] - (temperature * slopes[0] / density);
                rate[(3 * i) + 2] = -(speed * slopes[2]) - (2.0 / dimensions * temperature * slopes[1]);
            }
        }
    }

    [Fact]
    public void HomogeneousCase_ShowsTheOrdersAndEffectivitiesNearOne()
    {
        Close.Entries([2, 3, 4, 5], CaseResults.Column("boltzmann-homogeneous", 0, "Order"), 0.25);
        Close.Entries(Enumerable.Repeat(1.0, 8), CaseResults.Column("boltzmann-homogeneous", 0, "Eff. no Lin."), 0.1);
        Close.Entries(Enumerable.Repeat(1.0, 8), CaseResults.Column("boltzmann-homogeneous", 0, "Eff."), 0.02);
    }

    [Theory]
    [InlineData("bgk", new[] { 2.0, 2, 3, 3, 4, 4, 5, 5 })]
    [InlineData("boltzmann", new[] { 2.0, 2, 3, 4 })]
    public void WaveCase_EachKnudsenNumber_ShowsTheOrdersAndEffectivitiesNearOne(string name, double[] orders)
    {
        foreach (int regime in Enumerable.Range(1, 3))
        {
            double[] observed = [.. CaseResults.Of(name)[^1].Rows.Select(row => (double)row[(2 * regime) + 1]!)];
            Assert.Equal(orders.Length, observed.Length);
            Assert.All(orders, (order, i) => Assert.InRange(observed[i], order - 0.5, order + 1));
        }

        for (int table = 0; table < 3; table++)
        {
            Close.Entries(orders.Select(_ => 1.0), CaseResults.Column(name, table, "Eff. no Lin."), 0.1);
            Close.Entries(orders.Select(_ => 1.0), CaseResults.Column(name, table, "Eff."), 0.02);
        }
    }

    // The values come from the Schur-Cohn test on the paper's coefficients.
    [Theory]
    [InlineData("SBDF3", 1, 8192, 1.057)]
    [InlineData("SBDF3", 0.76, 16384, 0.946)]
    [InlineData("TVB4", 1, 32768, 1.056)]
    [InlineData("TVB4", 0.6, 32768, 0.959)]
    [InlineData("TVB5", 0.64, 32768, 1.054)]
    public void Growth_MatchesAnIndependentValue(string scheme, double sigma, int stepsPerUnit, double growth) =>
        Close.Absolute(growth, new PenalizedScheme(Schemes.Find(scheme), sigma).Growth(1e5 / stepsPerUnit), 1e-3);

    [Fact]
    public void Growth_AtThePapersLongestStep_ExceedsOneFromOrderThreeOnWithEveryPenalty()
    {
        const double stiffness = 1e5 / 8192;
        double[] penalties = [.. Enumerable.Range(-40, 120).Select(i => Math.Pow(1.07, i))];
        Assert.All(PenalizedScheme.OfPaper, run =>
            Assert.Equal(
                run.Scheme.Order == 2,
                penalties.Any(sigma => (run with { Sigma = sigma }).Growth(stiffness) < 1)
            )
        );
        Assert.All([3, 4, 5], order => Assert.InRange(PenalizedScheme.Unconditional(order).Growth(1e9), 0, 1));
    }

    [Fact]
    public void PenaltyCase_StableRuns_ConvergeAtTheirOrder()
    {
        IReadOnlyList<object?>[] rows = [.. CaseResults.Of("boltzmann-penalty")[1].Rows];
        Close.Absolute(3, Order("SBDF3"), 0.2);
        Close.Absolute(3, Order("TVB3"), 0.2);

        // Only the shortest step has a stable penalty for TVB4, and there it gains a digit on order 3.
        Assert.InRange(Errors("TVB4")[^1], 0, Errors("TVB3")[^1] / 10);
        Assert.All(rows.Where(row => "SBDF4".Equals(row[0])), row => Assert.True(row[3] is string or > 1e-7));

        double Order(string scheme) => Math.Log2(Errors(scheme)[^2] / Errors(scheme)[^1]);

        double[] Errors(string scheme) =>
            [.. rows.Where(row => scheme.Equals(row[0])).Select(row => row[^1]).OfType<double>()];
    }

    // The heat flux has the penalisation factor -3/4. At this step the largest root is 0.84 for SBDF2, and 1.06 for
    // SBDF3.
    [Fact]
    public void Solve_StiffPenalisedBoltzmann_IsStableAtOrderTwoButNotThree()
    {
        ThermalWave wave = Wave(2, 1e-5, 8) with { EndTime = 1.0 / 16 };
        Assert.InRange(wave.DenseShare.ValueOn(Trajectory.Solve(wave.Problem, Schemes.Sbdf(2), 512)), 0.5, 0.67);
        Assert.ThrowsAny<ComputationException>(() => Trajectory.Solve(wave.Problem, Schemes.Sbdf(3), 512));
    }

    [Fact]
    public void Gas_BadInput_NamesTheCause()
    {
        Assert.Contains("power of two", Fault(() => new VelocityGrid(1, 24, 8)));
        Assert.Contains("Knudsen", Fault(() => Wave(1, 0, 8).Problem));
        Assert.Contains("5 or more cells", Fault(() => Wave(1, 1, 4).Problem));
        Assert.Contains("each velocity", Fault(() => new Gas(Line, 1).Homogeneous([1], 1)));
        Assert.Contains(
            "two velocity dimensions",
            Fault(() => new Gas(Line, 1, 4).Homogeneous(Line.Gaussian(1, 1), 1))
        );

        static string Fault(Func<object> create) => Assert.Throws<ProblemException>(create).Message;
    }

    [Fact]
    public void Solve_StepFarPastTheTransportLimit_Throws() =>
        Assert.ThrowsAny<ComputationException>(() =>
            Trajectory.Solve((Wave(1, 1e-1, 16) with { EndTime = 1 }).Problem, Schemes.Sbdf(2), 50)
        );

    private static ThermalWave Wave(int dimensions, double knudsen, int cells) =>
        new(dimensions == 1 ? new Gas(Line, knudsen) : new Gas(Plane, knudsen, 2), cells, 1.0 / 64);

    private static double[][] Moments(VelocityGrid grid, IEnumerable<double> state) =>
        [
            .. state
                .Chunk(grid.Size)
                .Select(cell =>
                    grid.Invariants.Select(invariant => grid.Volume * invariant.Zip(cell, (a, b) => a * b).Sum())
                        .ToArray()
                ),
        ];
}
