using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

public class FamilyTests
{
    public static TheoryData<string> All => [.. Schemes.All.Select(scheme => scheme.Name)];

    public static TheoryData<string> Imex =>
        [.. Schemes.All.Where(scheme => scheme.IsImplicit).Select(scheme => scheme.Name)];

    public static TheoryData<string> OnePerKind =>
        ["SBDF3", "CN2", "Delta2", "Peer4a", "DIMSIM3", "Ensemble5", "dqc2(3)", "FittedPeer3", "JacobianPeer"];

    [Theory]
    [MemberData(nameof(All))]
    public void Run_SmoothNonlinearProblemWithAMassMatrix_HasEffectivityNearOneUnchecked(string name)
    {
        Qoi qoi = (Qoi.Final([1, 2, 3]) + Qoi.Integral([1, 0, 0])) with
        {
            Exact =
                ManufacturedOde.Exact(ManufacturedOde.End).Select((value, i) => value * (i + 1)).Sum()
                + ManufacturedOde.Integral[0],
        };
        Scheme scheme = Schemes.Find(name);
        Simulation simulation = new(
            ManufacturedOde.Create(withMass: true),
            [qoi],
            scheme,
            scheme.Order > 4 ? 20
                : scheme.Order > 1 ? 60
                : 200
        )
        {
            Check = false,
        };
        Close.Absolute(1, new ErrorEstimator().Run(simulation).Qois[0].Effectivity!.Value, 0.05);
    }

    [Theory]
    [MemberData(nameof(Imex))]
    public void Run_StiffProblem_HasEffectivityNearOneUnchecked(string name)
    {
        Scheme scheme = Schemes.Find(name);
        Simulation simulation = new(
            Cosine.Create(-1e4) with
            {
                EndTime = 3,
            },
            [Qoi.Final([1]) with { Exact = Math.Cos(3) }],
            scheme,
            scheme.Order > 4 ? 14 : 60
        )
        {
            Check = false,
        };
        Close.Absolute(1, new ErrorEstimator().Run(simulation).Qois[0].Effectivity!.Value, 0.1);
    }

    [Theory]
    [MemberData(nameof(OnePerKind))]
    public void Parts_SideThatIsZero_HasNoError(string name)
    {
        RateFunction logistic = (_, y, rate) => rate[0] = y[0] * (1 - y[0]),
            nothing = (_, _, _) => { };
        Parts onlyImplicit = ErrorEstimator
            .Estimate(
                new SplitOde([0.1], 3) { Explicit = nothing, Implicit = logistic },
                Qoi.Final([1]),
                Schemes.Find(name),
                15
            )
            .Parts;
        Parts onlyExplicit = ErrorEstimator
            .Estimate(
                new SplitOde([0.1], 3) { Explicit = logistic, Implicit = nothing },
                Qoi.Final([1]),
                Schemes.Find(name),
                15
            )
            .Parts;
        Close.Absolute(0, onlyImplicit.Explicit, 1e-13);

        // The starter's own defect counts to g.
        Close.Absolute(0, onlyExplicit.Implicit, 1e-13 + (1e-3 * Math.Abs(onlyExplicit.Explicit)));
        Assert.True(Math.Min(Math.Abs(onlyImplicit.Implicit), Math.Abs(onlyExplicit.Explicit)) > 1e-10);
    }

    [Theory]
    [MemberData(nameof(OnePerKind))]
    public void Run_PdeWithMovingBoundaryData_HasEffectivityNearOne(string name)
    {
        Scheme scheme = Schemes.Find(name);
        QoiEstimate qoi = new ErrorEstimator()
            .Run(ManufacturedPde.Create(1, Wall.Dirichlet, 6, 2, scheme, scheme.IsImplicit ? 20 : 200))
            .Qois[0];
        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Absolute(1, qoi.Effectivity!.Value, 0.02);
        Close.Relative(qoi.Parts.Explicit + qoi.Parts.Implicit, qoi.ByTerm.Sum(term => term.Error), 0.02);
    }

    [Theory]
    [MemberData(nameof(OnePerKind))]
    public void Run_DataThatJumpAtABreak_StartsAgainAndKeepsItsOrder(string name)
    {
        double coarse = Files.Run("switch", $"time.scheme={name} time.steps=80").TrueError!.Value,
            fine = Files.Run("switch", $"time.scheme={name} time.steps=160").TrueError!.Value;
        Assert.True(Math.Log2(Math.Abs(coarse / fine)) > Schemes.Find(name).Order - 0.5, $"{coarse}, then {fine}");
    }

    [Theory]
    [MemberData(nameof(OnePerKind))]
    public void AdviceAndTolerance_WorkWithEveryFamily(string name)
    {
        string settings = $"time.scheme={name} time.steps=300";
        QoiEstimate before = Files.Run("predators", settings);
        Close.Absolute(
            0,
            Files.Run("predators", settings, before.Run.Advice[0].Settings).TrueError!.Value,
            Math.Abs(before.TrueError!.Value) / 2
        );
        Close.Absolute(
            0,
            new ErrorEstimator().Adapt(Files.Load("predators", $"time.scheme={name}"), 1e-6).Qois[0].TrueError!.Value,
            1e-6
        );
    }

    [Theory]
    [InlineData("Ensemble3")]
    [InlineData("CN2")]
    [InlineData("DIMSIM3")]
    public void Run_BoundaryDataThatJump_KeepTheJumpOutOfTheStages(string name)
    {
        string settings =
            $"time.scheme={name} time.steps=40 time.breaks=[0.02] mesh.cells=20 mesh.degree=2 "
            + "unknowns.u.initial=0 unknowns.u.boundary.left.dirichlet=t>0.02";
        double exact =
            0.7
            - Enumerable
                .Range(1, 20)
                .Sum(k => 2 / (Math.PI * k) * Math.Sin(0.3 * Math.PI * k) * Math.Exp(-0.08 * Math.Pow(Math.PI * k, 2)));
        QoiEstimate qoi = Files.Run("rod", settings);
        Close.Absolute(exact, qoi.Value, 2e-3);
        Close.Absolute(exact, qoi.Value + qoi.Error, qoi.Uncertainty!.Value);
    }

    [Fact]
    public void Run_PenalisedSplit_KeepsAStiffExplicitTermStable()
    {
        const string stiff = "unknowns.y.explicit=2*cos(2*t)-3e5*(y-sin(2*t)) time.scheme=Delta3 time.steps=200 ";
        Assert.Contains("unstable", Files.Run("forced-decay", stiff + "time.delta=1").Run.Warnings[0]);
        QoiEstimate qoi = Files.Run("forced-decay", stiff + "time.delta=1 time.sigma=5");
        Close.Absolute(0, qoi.TrueError!.Value, 1e-5);
        Close.Absolute(1, qoi.Effectivity!.Value, 0.01);
    }

    [Fact]
    public void Compare_StepsThatCancelTheMesh_GainNoRankByIt()
    {
        // Linear elements let heat decay too fast, and implicit Euler steps too slowly.
        Simulation rod = Files.Load("rod", "mesh.cells=10 mesh.degree=1");
        IReadOnlyList<ComparedRun> runs = SchemeComparison.Run(rod, [Schemes.ImexEuler], [30, 600]).Runs;

        Assert.Equal([(600, 1), (30, 1)], runs.Select(run => (run.Steps, run.Rank ?? 0)));
        Assert.True(runs[1].Error < runs[0].Error / 2);
    }

    [Fact]
    public void Compare_SeveralSchemes_RanksByErrorAndWorkAndKeepsFailures()
    {
        IReadOnlyList<ComparedRun> runs = SchemeComparison
            .Run(Files.Load("singular"), [Schemes.ImexEuler, Schemes.Sbdf(3), Schemes.Dqc23], [40, 80])
            .Runs;
        Assert.Equal(
            [("SBDF3", 80, 1), ("SBDF3", 40, 1), ("IMEX-Euler", 80, 2), ("IMEX-Euler", 40, 2)],
            runs.Take(4).Select(run => (run.Scheme.Name, run.Steps, run.Rank ?? 0))
        );
        Close.Relative(
            Math.Abs(Files.Run("singular", "time.scheme=SBDF3 time.steps=80").TrueError!.Value),
            runs[0].Error!.Value,
            0.01
        );
        Assert.All(runs.Skip(4), run => Assert.StartsWith("failed", run.Fault));
    }
}
