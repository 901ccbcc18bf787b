using Adjoint.Cases.Published.Comparison;
using Adjoint.Cases.Published.GlobalControl;
using Adjoint.Forward;
using Adjoint.Forward.GeneralLinear;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Published;

/// <summary>The expected values come from an independent implementation.</summary>
public class GlobalControlCaseTests
{
    private static readonly CaseRunner Runner = new(null, default);

    [Fact]
    public void Case_MatchesTheReference()
    {
        double[] ratios = CaseResults.Column("global-control", 0, "dqc2(3)");
        Assert.All([2.314, 1.015, 82.33, 10.19, 20.44, 4.560, 305.5], (ratio, i) =>
            Close.Relative(ratio, ratios[i], 0.02)
        );
        Assert.All([2056, 19571, 464, 3943, 1018, 7714], (steps, i) =>
            Close.Relative(steps, (int)CaseResults.Of("global-control")[0].Rows[i][3]!, 0.02)
        );
    }

    [Theory]
    [InlineData(0, 2.5177e-2, 2.7661e-3, 1972)]
    [InlineData(2, 1.8199e-1, 1.0773e-1, 402)]
    [InlineData(4, 2.1205e-1, 9.9647e-3, 764)]
    public void HigherOrders_MatchTheReference(int line, double third, double fourth, int steps)
    {
        object?[] row = CaseResults.Of("global-control")[0].Rows[line];
        Close.Relative(third, (double)row[4]!, 0.01);
        Close.Relative(fourth, (double)row[6]!, 0.01);
        Assert.Equal([steps, steps], [(int)row[5]!, (int)row[7]!]);
    }

    [Theory]
    [InlineData("--tol error")]
    [InlineData("Raised error")]
    public void Adapting_ReachesTheErrorOfEachPair(string column)
    {
        double[] asked = CaseResults.Column("global-control", 2, "Error");
        double[] reached = CaseResults.Column("global-control", 2, column);
        Assert.Equal(9, reached.Length);
        Assert.All(reached, (error, i) => Assert.InRange(error, 0, asked[i]));
    }

    [Fact]
    public void Calls_AreFourForEachStep() =>
        Assert.Equal(4L * (2056 + 1), CaseResults.Of("global-control")[2].Rows[0][3]);

    [Theory]
    [InlineData(1, 0.833, 194293)]
    [InlineData(2, 1.532, 38726)]
    [InlineData(3, 1.177, 74688)]
    public void Error_AtAStrictTolerance_IsNearIt(int problem, double ratio, int steps)
    {
        (double Ratio, int Steps) found = Measure(
            problem switch
            {
                1 => ControlProblems.First(2),
                2 => ControlProblems.Second,
                _ => Orbits.Kepler(0, 20),
            },
            1e-8
        );
        Close.Relative(ratio, found.Ratio, 0.02);
        Close.Relative(steps, found.Steps, 0.02);
    }

    [Fact]
    public void Error_OnTheLongerFirstProblem_StaysFarAboveTheTolerance() =>
        Close.Relative(59.7, Measure(ControlProblems.First(3), 1e-6).Ratio, 0.02);

    [Fact]
    public void References_AreAccurate()
    {
        Close.Entries(
            ControlProblems.Arenstorf.Initial,
            Runner.Control(ControlProblems.Arenstorf, Schemes.Ark548, 1e-12).End,
            1e-4
        );
        Close.Entries(ControlProblems.LorenzEnd, Runner.Solve(ControlProblems.Lorenz, Schemes.Ark548, 16_000), 1e-3);
    }

    [Fact]
    public void Coefficients_MatchTheReference()
    {
        Close.Entries(
            [-11, 30, 48, -7, 55, 42, -156, 143, -29, 54, 24, 59, -77, 78, 12, 143],
            ((GeneralLinearScheme)Schemes.Dqc23)
                .Limit.Rows.SelectMany(row => row.OldExplicit)
                .Select(weight => 96 * weight),
            1e-12
        );
        Close.Entries(
            [487.0 / 3840, -407.0 / 1440, 1267.0 / 1920, 1393.0 / 11520],
            ((GeneralLinearScheme)Schemes.Dqc32).Limit.Rows[0].OldExplicit,
            1e-13
        );
        Close.Entries(
            [0.683, 0.465, 0.465],
            new[] { Schemes.Dqc23, Schemes.Dqc32, Schemes.Dqc42 }.Select(scheme => new Stability(scheme).DecayLimit),
            1e-3
        );
    }

    [Fact]
    public void FourthOrder_ForUnequalSteps_MeetsTheOrderConditions()
    {
        Recurrence recurrence = ((GeneralLinearScheme)Schemes.Dqc42).For(1.3, 1);
        Assert.All(recurrence.Rows, (row, i) =>
            Close.Entries(
                Row.OfFullOrder(recurrence.Nodes, i, 1.3, row.Values, new double[4], new double[4]).OldExplicit,
                row.OldExplicit,
                1e-12
            )
        );
    }

    private static (double Ratio, int Steps) Measure(SolvedOde ode, double tolerance) =>
        ControlProblem.Of("", ode).Measure(Runner, Schemes.Dqc23, tolerance);
}
