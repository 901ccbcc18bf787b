using Adjoint.Cases;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Reports;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Published;

public class PublishedCasesTests
{
    public static TheoryData<string> Names => [.. CaseResults.All.Select(study => study.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public Task Run_MatchesSnapshot(string name) =>
        Verifier.Verify(TextReport.Of(CaseResults.Of(name))).UseDirectory("Snapshots").UseFileName(name);

    /// <summary>Each printed number is off by at most half a unit of the estimate's third digit.</summary>
    [Theory]
    [InlineData("damped-burgers", 2)]
    [InlineData("burgers-shock", 2)]
    [InlineData("cusp", 2)]
    [InlineData("nonlinear-scalar", 1)]
    [InlineData("kepler", 1)]
    [InlineData("cold-bubble", 0)]
    public void Parts_AsPrinted_AddUpToTheEstimate(string name, int index)
    {
        Table table = CaseResults.Of(name)[index];
        int estimate = table.Columns.Index().Single(column => column.Item.Name == "Estimate").Index;
        Assert.All(table.Rows.Where(row => !"printed".Equals(row[1])), row =>
        {
            object?[] parts = [.. row.Where((_, i) => table.Columns[i].Format == StableParts.Format)];
            double total = (double)row[estimate]!;
            double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(total))) - 2);
            Close.Absolute(total, parts.OfType<double>().Sum(), parts.Length * unit / 2);
        });
    }

    [Fact]
    public void Lorenz_WithoutItsLinearisationPart_IsFarOff()
    {
        QoiEstimate qoi = Files.Run("lorenz", "time.steps=600");
        Close.Absolute(1, qoi.Effectivity!.Value, 0.01);
        Close.Absolute(4.1, EstimateColumns.UnaidedEffectivity(qoi)!.Value, 0.05);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Run_CancelledFromItsProgress_Stops(string name)
    {
        using CancellationTokenSource source = new();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            PublishedCases.Find(name, CaseResults.All).Run(new Canceller(source), source.Token)
        );
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => source.Cancel();
    }
}
