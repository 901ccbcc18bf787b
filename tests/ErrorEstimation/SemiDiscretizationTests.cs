using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Html;
using Adjoint.Reports;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

/// <summary>Finite volumes for u_t + u_x = nu u_xx on a ring, where u = exp(-4 pi^2 nu t) sin(2 pi (x - t)).</summary>
public sealed class SemiDiscretizationTests
{
    private const double Nu = 0.02;
    private const double End = 0.3;

    private static readonly double Decay = Math.Exp(-4 * Math.PI * Math.PI * Nu * End);

    private static readonly Qoi LeftHalf = Qoi.Final((_, u) => u[..(u.Length / 2)].ToArray().Sum() / u.Length) with
    {
        Exact = Decay * Math.Cos(2 * Math.PI * End) / Math.PI,
    };

    private static readonly Qoi Energy = Qoi.Final((_, u) => u.ToArray().Average(value => value * value)) with
    {
        Exact = Decay * Decay / 2,
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Run_OfSecondOrder_FindsTheErrorOfTheUsersOwnValue(bool hasMass)
    {
        SemiDiscretization problem = new(Cells(16, hasMass), Finer(16, 64, hasMass), Finer(64, 256, hasMass));
        Estimation run = new ErrorEstimator().Run(new Simulation(problem, [LeftHalf, Energy], Schemes.Ars232, 12));
        Trajectory alone = Trajectory.Solve(problem.Ode, Schemes.Ars232, 12);

        Assert.All(run.Qois, qoi =>
        {
            Assert.True(qoi.Trusted, qoi.Doubt);
            Close.Relative(qoi.Qoi.ValueOn(alone), qoi.Value, 1e-8);
            Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
            Close.Relative(qoi.TrueError.Value, qoi.Error, 0.1);
            Close.Relative(qoi.Error, qoi.ByStep.Sum(parts => parts.Total), 1e-9);
        });

        double exactInTime = LeftHalf.ValueOn(Trajectory.Solve(problem.Ode, Schemes.Ark436, 200));
        Close.Relative(LeftHalf.Exact!.Value - exactInTime, run.Qois[0].Parts.Space, 0.1);

        // These steps cause less than a thousandth of the error, and no more of the grid's may leak into their part.
        Close.Absolute(exactInTime - run.Qois[0].Value, run.Qois[0].Parts.Stepping, 1e-3 * Math.Abs(run.Qois[0].Error));
    }

    /// <summary>
    /// The steps' error differs between the grids too, so this takes one on which that is a few percent.
    /// </summary>
    [Fact]
    public void Stepping_OfACrudeScheme_IsWhatFinerStepsRemove()
    {
        SemiDiscretization problem = new(Cells(32), Finer(32, 128));
        QoiEstimate crude = ErrorEstimator.Estimate(problem, LeftHalf, Schemes.ImexEuler, 12);

        double exactInTime = LeftHalf.ValueOn(Trajectory.Solve(problem.Ode, Schemes.Ark436, 200));
        Close.Relative(exactInTime - crude.Value, crude.Parts.Stepping, 0.05);
    }

    [Fact]
    public void Solve_WithStartingValues_IsTheRunOfTheFirstGrid()
    {
        SplitOde plain = Cells(16);
        SplitOde started = plain with { StartingValues = _ => [.. plain.Initial] };
        SemiDiscretization problem = new(started, Finer(16, 64));

        Close.Entries(
            Trajectory.Solve(started, Schemes.Sbdf(2), 8).Final,
            Trajectory.Solve(problem, Schemes.Sbdf(2), 8).Final,
            1e-10
        );
    }

    [Fact]
    public void Estimate_OfAnIntegralOverTwoUnknowns_BlamesTheOneThatCounts()
    {
        SemiDiscretization problem = new(Pair(16), Doubled(Finer(16, 64)), Doubled(Finer(64, 256)))
        {
            Fields = ["a", "b"],
        };
        Qoi energy = Qoi.Integral((_, u) => u.ToArray().Where((_, i) => i % 2 == 1).Average(b => b * b));
        QoiEstimate qoi = ErrorEstimator.Estimate(problem, energy, Schemes.Ars232, 6);

        Assert.True(qoi.Trusted, qoi.Doubt);
        double exact = (1 - (Decay * Decay)) / (16 * Math.PI * Math.PI * Nu);
        Close.Absolute(exact - qoi.Value, qoi.Error, qoi.Uncertainty!.Value);
        Close.Relative(qoi.Parts.Space, qoi.ByUnknown["b"].Space, 1e-6);

        static RicherOde Doubled(RicherOde one) =>
            new(
                Pair(one.Ode.Initial.Count),
                from entry in one.Map
                from field in Enumerable.Range(0, 2)
                select ((2 * entry.Row) + field, (2 * entry.Column) + field, entry.Weight)
            );

        // Both only diffuse, which leaves the energy as it is with transport.
        static SplitOde Pair(int n) =>
            new(Cells(n).Initial.SelectMany(value => new[] { 1000 * value, value }), End)
            {
                Sparsity = Sparsity.Banded(2 * n, reach: 2, periodic: true),
                Implicit = (_, u, g) =>
                {
                    for (int i = 0; i < u.Length; i++)
                        g[i] = Nu * n * n * (u[(i + u.Length - 2) % u.Length] - (2 * u[i]) + u[(i + 2) % u.Length]);
                },
            };
    }

    [Fact]
    public void Reports_OfOwnGrids_ShowTheErrorInSpace()
    {
        SemiDiscretization problem = new(Cells(8), Finer(8, 32), Finer(32, 128));
        Simulation simulation = new(problem, [LeftHalf], Schemes.Ars232, 6) { FrameCount = 3 };
        Estimation run = new ErrorEstimator().Run(simulation);
        using Scratch scratch = new();
        HtmlReport.Of(run).Write(scratch["run.html"]);
        CsvReport.Write(run, scratch["tables"]);

        Assert.Contains("E1x", TextReport.Of(run));
        Assert.Contains("E1x", JsonReport.Of(run));
        Assert.Contains("E1x", File.ReadAllText(scratch["run.html"]));
    }

    [Theory]
    [InlineData(18, 20)]
    [InlineData(20, 24)]
    [InlineData(24, 32)]
    public void Estimate_WithHardlyRicherGrids_IsDoubted(int richer, int richest)
    {
        SemiDiscretization problem = new(Cells(16), Finer(16, richer), Finer(richer, richest));
        QoiEstimate qoi = ErrorEstimator.Estimate(problem, LeftHalf, Schemes.Ars232, 12);

        Assert.Contains("not much better", qoi.Doubt);
        Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
    }

    [Theory]
    [InlineData(64, 68)]
    [InlineData(48, 56)]
    public void Uncertainty_WithAHardlyRicherRichestGrid_CoversWhatBothMiss(int richer, int richest)
    {
        SemiDiscretization problem = new(Cells(16), Finer(16, richer), Finer(richer, richest));
        QoiEstimate qoi = ErrorEstimator.Estimate(problem, LeftHalf, Schemes.Ars232, 12);

        Close.Absolute(qoi.TrueError!.Value, qoi.Error, qoi.Uncertainty!.Value);
    }

    [Fact]
    public void Estimate_WithoutARichestGrid_IsRightButNotTrusted()
    {
        QoiEstimate qoi = ErrorEstimator.Estimate(
            new SemiDiscretization(Cells(16), Finer(16, 64)),
            LeftHalf,
            Schemes.Ars232,
            12
        );

        Close.Relative(qoi.TrueError!.Value, qoi.Error, 0.1);
        Assert.Contains("richest", qoi.Doubt);
    }

    [Fact]
    public void BadInput_IsRefusedWithItsCause()
    {
        RicherOde richer = Finer(8, 16);
        SemiDiscretization problem = new(Cells(8), richer);

        Refuses("richer index first", () => new SemiDiscretization(Cells(8), new(richer.Ode, [(0, 8, 1)])));
        Refuses("value 1 no positive", () => new SemiDiscretization(Cells(8), new(richer.Ode, [(0, 0, 1)])));
        Refuses("same time span", () => new SemiDiscretization(Cells(8) with { EndTime = 1 }, richer));
        Refuses("other terms", () => new SemiDiscretization(Cells(8) with { Explicit = null }, richer));
        Refuses("Refine it", () => new SemiDiscretization(Cells(8), Finer(8, 8)));
        Refuses("C# function", () => Estimate(Qoi.Final(Formula.Unknown("u"))));
        Refuses("C# function", () => Estimate(Qoi.Final(new double[8])));
        Refuses("refined for you", () => new ErrorEstimator().Adapt(new(problem, [Energy], Schemes.Ars232, 5), 1e-3));
        Refuses("no gradient", () =>
            new ErrorEstimator().Run(new(problem, [Energy], Schemes.Ars232, 5) { Gradient = true })
        );

        QoiEstimate Estimate(Qoi qoi) => ErrorEstimator.Estimate(problem, qoi, Schemes.Ars232, 5);
        static void Refuses(string cause, Func<object> act) =>
            Assert.Contains(cause, Assert.Throws<ProblemException>(act).Message);
    }

    private static SplitOde Cells(int n, bool hasMass = false)
    {
        double h = 1.0 / n;
        double scale = hasMass ? h : 1;
        SparseMatrix mass = new(Sparsity.Banded(n, reach: 0));
        for (int i = 0; i < n; i++)
            mass[i, i] = h;
        return new SplitOde(Enumerable.Range(0, n).Select(Mean), End)
        {
            Sparsity = Sparsity.Banded(n, reach: 1, periodic: true),
            Mass = hasMass ? mass : null,
            Explicit = Stencil(scale / (2 * h), 0, -scale / (2 * h)),
            Implicit = Stencil(scale * Nu / (h * h), -2 * scale * Nu / (h * h), scale * Nu / (h * h)),
        };

        double Mean(int i) => (Math.Cos(2 * Math.PI * i * h) - Math.Cos(2 * Math.PI * (i + 1) * h)) / (2 * Math.PI * h);
    }

    private static RateFunction Stencil(double left, double own, double right) =>
        (_, u, rate) =>
        {
            for (int i = 0; i < u.Length; i++)
                rate[i] = (left * u[(i + u.Length - 1) % u.Length]) + (own * u[i]) + (right * u[(i + 1) % u.Length]);
        };

    /// <summary>Interpolates linearly between the centres, which changes both quantities.</summary>
    private static RicherOde Finer(int from, int to, bool hasMass = false) =>
        new(
            Cells(to, hasMass),
            Enumerable
                .Range(0, to)
                .SelectMany(row =>
                {
                    double place = ((row + 0.5) * from / to) - 0.5 + from;
                    int left = (int)place;
                    return new[] { (row, left % from, 1 + left - place), (row, (left + 1) % from, place - left) };
                })
        );
}
