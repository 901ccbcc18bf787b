using System.Collections.Concurrent;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.ErrorEstimation;

public sealed class ThreadTests
{
    // Large enough for blocks of rows, and for the reference solution to follow on a thread of its own.
    private const string Plate = """
        mesh = { x = [0, 1], y = [0, 1], cells = [46, 46] }
        time = { end = 0.02, steps = 4, scheme = "ARS(2,2,2)" }
        unknowns.u = { initial = "cos(pi*x)*cos(pi*y)", implicit.diffusion = 0.2 }
        qoi.q = { final = "u*cos(pi*x)*cos(pi*y)", exact = 0.23101995282410306 }
        """;

    private const string Shock = """
        mesh = { x = [0, 1], cells = 40, periodic = true }
        time = { end = 0.3, steps = 60, scheme = "ARS(2,2,2)" }
        unknowns.u = { initial = "sin(2*pi*x)", explicit.flux = "u^2/2" }
        entropy_viscosity = {}
        qoi.q.final = "u*sin(2*pi*x)"
        """;

    [Theory]
    [InlineData(Plate)]
    [InlineData(Shock)]
    public void Run_OnThreads_GivesTheSameBits(string text)
    {
        Simulation simulation = Written.Parse(text);
        QoiEstimate alone = Written.Run(simulation with { UsesThreads = false });
        QoiEstimate together = Written.Run(simulation with { UsesThreads = true });

        Assert.Equal(alone.Value, together.Value);
        Assert.Equal(alone.ByStep, together.ByStep);
        Assert.Equal(alone.ByCell, together.ByCell);
        Assert.Equal(alone.Uncertainty, together.Uncertainty);
        Assert.Equal(alone.Doubt, together.Doubt);
        if (together.Effectivity is double effectivity)
            Close.Absolute(1, effectivity, 0.01);
    }

    /// <summary>It is as large as a PDE whose check gets a thread, but that check has no system of its own.</summary>
    [Fact]
    public void Run_LargeOdeOfFormulas_IsNotDisturbedByItsCheck()
    {
        IEnumerable<string> unknowns = Enumerable
            .Range(0, 2000)
            .Select(i => FormattableString.Invariant($"unknowns.y{i} = {{ initial = 1, explicit = '-y{i}^2' }}"));
        string[] lines = ["time = { end = 1, steps = 200, scheme = 'ARS(2,3,2)' }", "qoi.q.final = 'y0'", .. unknowns];
        Simulation simulation = Written.Parse(string.Join('\n', lines)) with { UsesThreads = true };

        QoiEstimate checkedRun = Written.Run(simulation);

        // Threads may happen not to meet, so the choice itself is asserted too.
        Trajectory alone = Trajectory.Solve(simulation.Problem, simulation.Scheme, simulation.Steps);
        Assert.False(EstimationSetup.Of(simulation, alone.System, () => alone.Intervals).OverlapsStages);
        Assert.Equal(alone.Final, checkedRun.Run.Solution.Final);
        Close.Relative(0.5 - checkedRun.Value, checkedRun.Error, 1e-3);
    }

    [Fact]
    public void Run_OnThreads_CallsAUsersFunctionFromItsOwnThread()
    {
        ConcurrentDictionary<int, bool> callers = [];
        Qoi qoi = Qoi.Final(Formula.Unknown("u").Through(Square, value => 2 * value));

        Written.Run(Written.Parse(Shock) with { Qois = [qoi], UsesThreads = true });

        Assert.Equal([Environment.CurrentManagedThreadId], callers.Keys);

        double Square(double value)
        {
            callers[Environment.CurrentManagedThreadId] = true;
            return value * value;
        }
    }

    [Fact]
    public void For_SeveralRoundsFail_ThrowsTheFirstFailure()
    {
        int[] visits = new int[50];
        ComputationException failure = Assert.Throws<ComputationException>(() =>
            Threads.For(visits.Length, sideBySide: true, Visit)
        );

        Assert.Equal("7", failure.Message);
        Assert.All(visits[..8], count => Assert.Equal(1, count));

        void Visit(int round)
        {
            Interlocked.Increment(ref visits[round]);
            if (round >= 7)
                throw new ComputationException(FormattableString.Invariant($"{round}"));
        }
    }
}
