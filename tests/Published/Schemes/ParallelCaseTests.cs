using Adjoint.Cases.Published.ParallelImex;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Published;

public class ParallelCaseTests
{
    [Fact]
    public void Coefficients_ReproduceEveryPrintedEntry() =>
        Assert.All(CaseResults.Of("parallel-coefficients").SelectMany(table => table.Rows.Chunk(2)), pair =>
        {
            for (int column = 2; column < pair[0].Length; column++)
            {
                Close.Absolute(
                    (double)pair[0][column]!,
                    (double)pair[1][column]!,
                    column == 4 ? 5e-6 : 0.005 + (1e-9 * (double)pair[0][column]!)
                );
            }
        });

    [Fact]
    public void Tableaux_MatchTheClosedForms()
    {
        double q = Math.Sqrt(3);
        AssertMatrices(
            Schemes.Dimsim(2),
            4,
            [3 - (2 * q), 3 - (2 * q), 1 - (2 * q), 9 - (2 * q)],
            [18 - (11 * q), (7 * q) - 12, 22 - (13 * q), (9 * q) - 12]
        );
        Close.Entries([1.5 - q, q - 0.5, 1.5 - q, q - 0.5], CoefficientsCase.Matrices(Schemes.Dimsim(2)).V, 1e-13);
        double[] third = CoefficientsCase.Matrices(Schemes.Dimsim(3)).Bhat;
        Close.Entries([-6.451829730161483, -6.445475327413803], [third[0], third[2]], 1e-12);
        AssertMatrices(Schemes.Ensemble(2), 2, [1, 1, -1, 3], [3, -1, 1, 1]);
        AssertMatrices(Schemes.Ensemble(3), 6, [1, 4, 1, 1, -2, 7, 7, -20, 19], [7, 4, -5, -5, 22, -11, -11, 28, -11]);
        AssertMatrices(
            Schemes.Ensemble(4),
            8,
            [1, 3, 3, 1, -1, 5, -3, 7, -7, 27, -37, 25, -25, 93, -123, 63],
            [9, 3, 3, -7, 7, -19, 45, -25, 25, -93, 131, -55, 55, -195, 237, -89]
        );

        static void AssertMatrices(Scheme scheme, double denominator, double[] b, double[] bhat) =>
            Close.Entries(
                b.Concat(bhat).Select(entry => entry / denominator),
                [.. CoefficientsCase.Matrices(scheme).B, .. CoefficientsCase.Matrices(scheme).Bhat],
                1e-12
            );
    }

    [Fact]
    public void Dimsim4_IsNotQuiteAStable() =>
        Close.Absolute(1 + 6.1e-5, Schemes.Dimsim(4).Amplification(0, new System.Numerics.Complex(0, 0.4)), 1e-6);

    [Fact]
    public void Cusp_MatchesAnIndependentSolution()
    {
        IReadOnlyList<Table> tables = CaseResults.Of("cusp");
        // csharpier-ignore
        double[] expected =
        [
            -1.335038235173, -0.141920661300,  2.189999851123,
             1.037877442048,  0.545036626744, -1.683821753687,
            -1.352261107347, -0.559070645046,  1.716745798614,
        ];
        Close.Entries(expected, tables[0].Rows.SelectMany(row => row.OfType<double>()), 1e-8);
        Assert.Contains("13.048546", tables[0].Notes[0]);
        double[] errors = CaseResults.Column("cusp", 1, "Error");
        Assert.All([1.63e-5, 3.44e-6, 0.26], (error, i) => Close.Relative(error, errors[i], 0.02));
    }

    [Fact]
    public void AllenCahn_ParallelMethodsKeepTheirOrders_WhereArk5LosesOne()
    {
        IReadOnlyList<object?[]> rows = CaseResults.Of("allen-cahn")[2].Rows;
        Assert.InRange((double)rows[2][4]!, 3.5, 4.2);
        Assert.All(rows.Skip(3), row => Assert.True((double)row[4]! > Schemes.Find((string)row[0]!).Order - 0.2));
    }

    [Fact]
    public void AllenCahn_EstimatesTheWholeError_AndThatOfTheSteps()
    {
        // The mesh has only five cells to a wave, so the adjoint's own error shows.
        Assert.All(CaseResults.Column("allen-cahn", 0, "Eff. no Lin."), effectivity =>
            Close.Absolute(1, effectivity, 0.05)
        );
        double[] exact = CaseResults.Column("allen-cahn", 1, "True error");
        double[] estimates = CaseResults.Column("allen-cahn", 1, "E1t + E2 + E3");
        Assert.All(exact[..^1], (error, i) => Close.Relative(error, estimates[i], 0.05));
    }

    [Fact]
    public void AllenCahn_OnThePapersMesh_IsEstimatedToOnePercent()
    {
        Simulation simulation = AllenCahnCase.Simulate(Schemes.Ark437, 20, AllenCahnCase.PapersCells);
        Close.Absolute(1, new ErrorEstimator().Run(simulation with { Check = false }).Qois[0].Effectivity!.Value, 0.01);
    }

    [Fact]
    public void Cusp_AfterItsLayer_ConvergesAtSecondOrderOrMore() =>
        Assert.All(CaseResults.Column("cusp", 3, "Order"), order => Assert.True(order > 1.9));

    [Theory]
    [InlineData("cusp")]
    [InlineData("prothero-robinson")]
    [InlineData("nonlinear-scalar")]
    [InlineData("global-control")]
    [InlineData("kepler")]
    [InlineData("perturbed-kepler")]
    [InlineData("rigid-body")]
    [InlineData("lambda-omega")]
    public void Estimates_AreWithinFivePercent(string name)
    {
        (int index, Table table) = CaseResults
            .Of(name)
            .Index()
            .Last(entry => entry.Item.Columns.Any(column => column.Name == "Estimate"));
        double[] effectivities = CaseResults.Column(name, index, "Eff. no Lin.");
        Assert.Equal(table.Rows.Count, effectivities.Length);
        Assert.All(effectivities, effectivity => Close.Absolute(1, effectivity, 0.05));
    }
}
