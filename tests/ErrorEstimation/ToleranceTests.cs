using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

public class ToleranceTests
{
    [Theory]
    [InlineData("robertson", "", 1e-7)]
    [InlineData("oregonator", "", 1e-5)]
    [InlineData("kepler", "", 1e-6)]
    [InlineData("lorenz", "", 1e-3)]
    [InlineData("pulse", "", 1e-7)]
    [InlineData("switch", "time.scheme=ARS(2,2,2)", 1e-6)]
    [InlineData("forced-decay", "split.implicit=explicit time.end=0.01 qoi.q.exact=sin(0.02)", 1e-6)]
    [InlineData("rod", "", 1e-4)]
    [InlineData("viscous-shock", "", 1e-4)]
    [InlineData("spot", "", 1e-4)]
    public void Adapt_FromFarTooCoarse_EndsWithinTheTolerance(string name, string settings, double tolerance)
    {
        Estimation run = new ErrorEstimator().Adapt(Files.Load(name, settings), tolerance);
        Close.Absolute(0, run.Qois[0].TrueError!.Value, tolerance);
        Assert.InRange(Math.Abs(run.Qois[0].Error) + run.Qois[0].Uncertainty!.Value, 0, tolerance);
        Assert.Equal(
            (run.Work.Steps, "reached"),
            (run.Adaptation!.Passes[^1].Steps, run.Adaptation.Passes[^1].Outcome)
        );
    }

    [Fact]
    public void Adapt_GainThatOnePassCanMake_ChecksThatPassAndDoesNotRepeatIt()
    {
        Simulation first = Files.Load("bell", "mesh.cells=120 time.steps=40");
        double tolerance = Math.Abs(new ErrorEstimator().Run(first).Qois[0].TrueError!.Value) / 15;
        Estimation run = new ErrorEstimator().Adapt(first, tolerance);
        Close.Absolute(0, run.Qois[0].TrueError!.Value, tolerance);
        Assert.Equal(["unchecked", "reached"], run.Adaptation!.Passes.Select(pass => pass.Outcome));
    }

    [Theory]
    [InlineData("van-der-pol", "time.scheme=ARS(2,2,2) time.steps=10", 1e-8)]
    [InlineData("kepler", "time.scheme=SBDF2 time.steps=400 time.end=2*pi", 1e-4)]
    [InlineData("rod", "mesh.cells=10 time.steps=10", 1e-6)]
    public void Adapt_AllowedToRaiseTheOrder_ReachesTheToleranceWithFarLessWork(
        string name,
        string settings,
        double tolerance
    )
    {
        Simulation first = Files.Load(name, settings);
        Estimation plain = new ErrorEstimator().Adapt(first, tolerance);
        Estimation raised = new ErrorEstimator().Adapt(first, new Tolerance(tolerance) { RaisesOrder = true });

        Assert.Same(first.Scheme, plain.Simulation.Scheme);
        Assert.Equal((first.Problem as Pde)?.Degree, (plain.Simulation.Problem as Pde)?.Degree);
        Assert.Contains("--raise-order", plain.Adaptation!.Suggestion, StringComparison.Ordinal);

        Close.Absolute(0, raised.Qois[0].TrueError!.Value, tolerance);
        Assert.InRange(raised.Work.Steps * raised.Work.Unknowns, 1, plain.Work.Steps * plain.Work.Unknowns / 4);
        Assert.Equal(raised.Simulation.Scheme.Name, raised.Adaptation!.Passes[^1].Scheme);
        Assert.Equal((raised.Simulation.Problem as Pde)?.Degree, raised.Adaptation.Passes[^1].Degree);
        Assert.Null(raised.Adaptation.Suggestion);
    }

    [Fact]
    public void Adapt_ShockWhoseStepsAreHeldByStability_KeepsItsMethod()
    {
        Simulation first = Files.Load("standing-shock", "mesh.cells=60 time.steps=60");
        Estimation run = new ErrorEstimator().Adapt(first, new Tolerance(3e-4) { RaisesOrder = true });
        Close.Absolute(0, run.Qois[0].TrueError!.Value, 3e-4);
        Assert.Same(first.Scheme, run.Simulation.Scheme);
        Assert.Equal(1, ((Pde)run.Simulation.Problem).Degree);
    }

    [Fact]
    public void Adapt_PastThatTheQuantityForgets_RemovesItsSteps()
    {
        Estimation run = new ErrorEstimator().Adapt(
            Files.Load("forced-decay", "unknowns.y.implicit=-20*(y-sin(2*t)) time.steps=100"),
            1e-7
        );
        Assert.True(run.Solution.Times.Count(time => time < 1.5) < 40);
        Assert.True(run.Solution.Times.Count(time => time > 2.7) > 40);
    }

    [Fact]
    public void Adapt_HotSpot_RefinesThereAndStaysConforming()
    {
        Mesh mesh = ((Pde)new ErrorEstimator().Adapt(Files.Load("spot"), 1e-4).Simulation.Problem).Mesh;
        int smallest = Enumerable.Range(0, mesh.CellCount).MinBy(mesh.CellDiameter);
        Assert.True(mesh.Shape(smallest).Center.Length < 0.25);
        Assert.True(Enumerable.Range(0, mesh.CellCount).Max(mesh.CellDiameter) > 8 * mesh.CellDiameter(smallest));

        // A hanging node would leave edges inside that belong to one cell only.
        Close.Absolute(
            8,
            mesh.OuterFacets.Keys.Sum(edge => (mesh.Vertices[edge.High] - mesh.Vertices[edge.Low]).Length),
            1e-12
        );
    }

    [Theory]
    [InlineData(1e-18, 30, 5e7, "Round-off")]
    [InlineData(1e-9, 2, 5e7, "limit of 2 passes")]
    [InlineData(1e-9, 30, 1e5, "limit of 1e5 steps times unknowns")]
    public void Adapt_OutOfReach_ThrowsWithTheBestResultAndTheReason(
        double error,
        int passes,
        double work,
        string reason
    )
    {
        EstimationException failure = Assert.Throws<EstimationException>(() =>
            new ErrorEstimator().Adapt(
                Files.Load("switch", "time.steps=50"),
                new Tolerance(error) { MaxPasses = passes, MaxWork = work }
            )
        );
        Assert.Contains(reason, failure.Message);
        Assert.Equal(failure.Best!.Adaptation!.Passes.Min(pass => pass.Error), Math.Abs(failure.Best.Qois[0].Error));
    }

    [Fact]
    public void Adapt_WithinTheToleranceInItsLastPass_ReachesIt()
    {
        Estimation run = new ErrorEstimator().Adapt(Files.Load("rod"), new Tolerance(0.1) { MaxPasses = 1 });

        Assert.Equal("reached", Assert.Single(run.Adaptation!.Passes).Outcome);
        Close.Absolute(0, run.Qois[0].TrueError!.Value, 0.1);
    }

    [Fact]
    public void Adapt_LaterQuantityWithoutABound_GivesItsDoubtAsTheReason()
    {
        // Euler's steps spiral outwards, past a threshold that the true circle misses.
        Simulation circle = Written.Parse(
            """
            time = { end = 2, steps = 100, scheme = "IMEX-Euler" }
            unknowns = { a = { initial = 0, explicit = "b" }, b = { initial = 1, explicit = "-a" } }
            qoi = { last.final = "a", passing.when = "a > 1.001" }
            """
        );

        EstimationException failure = Assert.Throws<EstimationException>(() =>
            new ErrorEstimator().Adapt(circle, new Tolerance(1e-3) { MaxWork = 1e4 })
        );

        Assert.Contains("grazes", failure.Message);
        Assert.Contains("grazes", failure.Best!.Adaptation!.Shortfall);
    }

    [Fact]
    public void Adapt_CancelledAfterItsFirstPass_Stops()
    {
        using CancellationTokenSource source = new();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new ErrorEstimator().Adapt(Files.Load("kepler"), 1e-8, new StopAfterPass(source), source.Token)
        );
    }

    [Fact]
    public void Controlled_TighterTolerance_FollowsTheOrderAndLandsOnBreaks()
    {
        Problem problem = Files.Load("switch").Problem;
        Trajectory loose = Trajectory.Solve(problem, Schemes.Ark324, TimeGrid.Controlled(1e-8)),
            tight = Trajectory.Solve(problem, Schemes.Ark324, TimeGrid.Controlled(1e-12));
        Close.Relative(10, (double)tight.Times.Count / loose.Times.Count, 0.25);
        Assert.Contains(0.7, loose.Times);
        Close.Relative(Files.Load("switch").Qois[0].Exact!.Value, loose.Final[0], 1e-8 * loose.Times.Count);
    }

    [Fact]
    public void Adapt_DiffusionThatTurnsNegative_StopsAndNamesTheCause()
    {
        const string porous =
            "mesh.x=[-4,4] mesh.cells=40 time.end=1 time.steps=20 unknowns.u.initial=max(0,1-x^2/6) "
            + "unknowns.u.implicit.diffusion=u qoi.q={final='u*x^2'}";
        Assert.Contains(
            "diffusion that turns negative",
            Assert
                .Throws<EstimationException>(() => new ErrorEstimator().Adapt(Files.Load("rod", porous), 1e-4))
                .Message
        );
    }

    private sealed class StopAfterPass(CancellationTokenSource source) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value.Pass is not null)
                source.Cancel();
        }
    }
}
