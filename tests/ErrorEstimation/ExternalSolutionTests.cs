using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Reports;
using Adjoint.Tests.Problems;
using MathNet.Numerics.OdeSolvers;

namespace Adjoint.Tests.ErrorEstimation;

public sealed class ExternalSolutionTests
{
    private static readonly SplitOde Decay = new([1], endTime: 1) { Explicit = (_, y, f) => f[0] = -y[0] };

    [Theory]
    [InlineData("RK45", 10)]
    [InlineData("DOP853", 1)]
    [InlineData("BDF", 1e6)]
    [InlineData("Radau", 1e6)]
    public void Run_OfSolveIvp_FindsTheTrueError(string method, double stiffness)
    {
        ExternalSolution solution = ExternalSolution.FromCsv(
            Repository.Path($"tests/ErrorEstimation/SciPy/{method}.csv")
        );
        Qoi[] qois = [Qoi.Final([1, 0]) with { Exact = Math.Exp(-4) }, Qoi.Final([0, 1]) with { Exact = Math.Exp(-2) }];
        Estimation run = new ErrorEstimator().Run(new Simulation(Kaps(stiffness), qois, solution));

        Close.Entries(solution.States[^1], run.Qois.Select(qoi => qoi.Value), 1e-16);
        Assert.All(run.Qois, qoi =>
        {
            Assert.True(qoi.Trusted, qoi.Doubt);
            Close.Relative(qoi.TrueError!.Value, qoi.Error, 0.01);
            Close.Absolute(qoi.TrueError.Value, qoi.Error, qoi.Uncertainty!.Value);
            Assert.Equal(solution.Times.Count - 1, qoi.ByStep.Count);
        });
        Assert.Empty(run.Advice);
        Assert.Empty(run.Warnings);
        Assert.Contains("another solver", TextReport.Of(run));
    }

    [Fact]
    public void Estimate_OfMathNetsRungeKutta_FindsTheTrueError()
    {
        const int count = 21;
        double[] states = RungeKutta.FourthOrder(0.1, 0, 4, count, (_, y) => y * (1 - y));
        ExternalSolution solution = new(
            Enumerable.Range(0, count).Select(n => 4.0 * n / (count - 1)),
            states.Select(y => new[] { y })
        );
        SplitOde logistic = new([0.1], endTime: 4) { Explicit = (_, y, f) => f[0] = y[0] * (1 - y[0]) };
        QoiEstimate qoi = ErrorEstimator.Estimate(logistic, Qoi.Final([1]), solution);

        Assert.True(qoi.Trusted, qoi.Doubt);
        Close.Relative((1 / (1 + (9 * Math.Exp(-4)))) - states[^1], qoi.Error, 1e-3);
    }

    [Fact]
    public void ByStep_OfEulersMethod_IsEachLocalErrorCarriedToTheEnd()
    {
        ExternalSolution euler = new(
            [0, 0.25, 1],
            [
                [1],
                [0.75],
                [0.1875],
            ]
        );
        QoiEstimate qoi = ErrorEstimator.Estimate(Decay, Qoi.Final([1]), euler);

        double[] expected = [(Math.Exp(-0.25) - 0.75) * Math.Exp(-0.75), (0.75 * Math.Exp(-0.75)) - 0.1875];
        Close.Entries(expected, qoi.ByStep.Select(parts => parts.Total), 1e-8);
    }

    [Fact]
    public void Estimate_OfASolverThatMissedAPulse_FindsItsEffect()
    {
        SplitOde pulse = new([0], endTime: 1)
        {
            Explicit = (t, _, f) => f[0] = t is > 0.3 and < 0.31 ? 1 : 0,
            Breaks = [0.3, 0.31],
        };
        QoiEstimate qoi = ErrorEstimator.Estimate(
            pulse,
            Qoi.Final([1]),
            new ExternalSolution(
                [0, 1],
                [
                    [0],
                    [0],
                ]
            )
        );

        Close.Absolute(0, qoi.Value, 1e-16);
        Close.Relative(0.01, qoi.Error, 1e-8);
    }

    /// <summary>On each step, the path is the exact decay plus a ramp up to the local error.</summary>
    [Fact]
    public void Integral_OfAProblemWithStartingValues_FollowsTheSolversStates()
    {
        double[] ends = [1, 0.4];
        ExternalSolution solution = new([0, 1], ends.Select(y => new[] { y }));
        SplitOde started = Decay with { StartingValues = t => [1 - t] };

        QoiEstimate qoi = ErrorEstimator.Estimate(started, Qoi.Integral((_, y) => y[0]), solution);

        Close.Absolute(1 - Math.Exp(-1) + ((0.4 - Math.Exp(-1)) / 2), qoi.Value, 1e-8);
    }

    [Fact]
    public void BadInput_IsRefusedWithItsCause()
    {
        using Scratch scratch = new();
        File.WriteAllText(scratch["run.csv"], "y,t\n1,0\n0.6,0.5\n0.6,0.5\n");
        ExternalSolution good = new(
            [0, 1],
            [
                [1],
                [0.4],
            ]
        );

        Refuses("run.csv:4: The time 0.5", () => ExternalSolution.FromCsv(scratch["run.csv"], ["t", "y"]));
        Refuses("2 times and 1 states", () => new ExternalSolution(
                [0, 1],
                [
                    [1, 0.4],
                ]
            ));
        Refuses("State 1: A number", () => new ExternalSolution(
                [0, 1],
                [
                    [1],
                    [double.NaN],
                ]
            ));
        Refuses("starts at 1,", () => ErrorEstimator.Estimate(Decay with { Initial = [2] }, Qoi.Final([1]), good));
        Refuses("have 1 values", () => ErrorEstimator.Estimate(Kaps(1) with { EndTime = 1 }, Qoi.Final([1, 0]), good));
        Refuses("has no state", () => ErrorEstimator.Estimate(Decay, Qoi.Final([1]) with { Time = 0.5 }, good));

        static void Refuses(string cause, Func<object> act) =>
            Assert.Contains(cause, Assert.Throws<ProblemException>(act).Message);
    }

    private static SplitOde Kaps(double stiffness) =>
        new([1, 1], endTime: 2)
        {
            Explicit = (_, y, f) =>
            {
                f[0] = (-(stiffness + 2) * y[0]) + (stiffness * y[1] * y[1]);
                f[1] = y[0] - y[1] - (y[1] * y[1]);
            },
        };
}
