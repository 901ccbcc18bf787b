using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Published;

public class EstimateTableTests
{
    // y' = -y^2 from y = 1 has the solution 1 / (1 + t).
    private static readonly SplitOde Decay = new([1.0], 1) { Explicit = (_, y, rate) => rate[0] = -y[0] * y[0] };
    private static readonly Qoi End = Qoi.Final([1.0]) with { Exact = 0.5 };

    [Fact]
    public void Of_MoreStepsOfOneScheme_GivesItsOrder()
    {
        Table table = Of(Run(Schemes.Ars222, 20), Run(Schemes.Ars222, 60), Run(Schemes.Ars343, 120));
        Assert.Equal(
            "Scheme, Steps, Value, Estimate, True error, Eff., Eff. no Lin., E1t, E2, E3, Lin., Order",
            string.Join(", ", table.Columns.Select(column => column.Name))
        );
        Close.Absolute(0.5, (double)table.Rows[0][2]! + (double)table.Rows[0][3]!, 2e-6);
        Assert.Null(table.Rows[0][^1]);
        Close.Absolute(2, (double)table.Rows[1][^1]!, 0.1);
        Assert.Null(table.Rows[2][^1]);
    }

    [Fact]
    public void Of_AnotherProblemOrTheSameSteps_GivesNoOrder()
    {
        Simulation first = Run(Schemes.Ars222, 20);
        Simulation other = Run(Schemes.Ars222, 40) with { Problem = Decay with { Initial = [1.001] } };
        Assert.DoesNotContain(Of(first, first, other).Columns, column => column.Name == "Order");
    }

    [Fact]
    public void Of_UncheckedRun_SaysThatItIsNotTrusted()
    {
        Table table = Of(Run(Schemes.Ars222, 20), Run(Schemes.Ars343, 20) with { Check = false });
        Assert.Equal(["trusted", "not trusted"], table.Rows.Select(row => row[^1]));
    }

    [Fact]
    public void Of_NoExactValue_LeavesTheEffectivitiesBlank()
    {
        Table table = Of(new Simulation(Decay, [Qoi.Final([1.0])], Schemes.Ars222, 20));
        Assert.Equal([null, null, null], table.Rows[0][4..7]);
    }

    [Fact]
    public void Of_ShockWithViscosity_ShowsEveryPart()
    {
        Table table = EstimateTable.Of("", [Files.Run("standing-shock")]);
        Assert.Equal(["E1x", "E1t", "E2", "E3", "E4", "Lin."], table.Columns.Skip(7).Select(column => column.Name));
        Close.Relative((double)table.Rows[0][3]!, table.Rows[0][7..].OfType<double>().Sum(), 0.03);
    }

    private static Simulation Run(Scheme scheme, int steps) => new(Decay, [End], scheme, steps);

    private static Table Of(params Simulation[] runs) =>
        EstimateTable.Of("", runs.Select(run => new ErrorEstimator().Run(run).Qois[0]));
}
