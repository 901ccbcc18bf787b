using System.Globalization;
using Adjoint.Applications.PorousMedium;
using Adjoint.Forward;
using Adjoint.Tests.Published;

namespace Adjoint.Tests.Applications;

public class PorousMediumTests
{
    [Fact]
    public void Cube_ObliqueWave_IsAnEigenfunction()
    {
        PeriodicCube cube = new(16, 4, 8);
        double[] wave = cube.Sample((x, y, z) => Math.Sin((Math.Tau * ((5 * x) + y - (3 * z))) + 0.3));
        double[] laplacian = new double[cube.Size];
        double[] solution = new double[cube.Size];
        const double Rate = 35 * Math.Tau * Math.Tau;
        cube.AddLaplacian(1 / Rate, wave, laplacian);
        cube.SolveHelmholtz(3 / Rate, wave, solution);
        Assert.All(wave, (value, i) => Assert.Equal(-value, laplacian[i], 1e-12));
        Assert.All(wave, (value, i) => Assert.Equal(value / 4, solution[i], 1e-12));
    }

    [Fact]
    public void Cube_BadGridOrPoint_IsRefused()
    {
        Assert.Contains(
            "power of two",
            Assert.Throws<ProblemException>(() => new PeriodicCube(8, 12, 8)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "refine",
            Assert.Throws<ProblemException>(() => new PeriodicCube(4, 4, 4).WeightsAt(0.125, 0, 0)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Products_PassTheCheck()
    {
        PeriodicCube cube = new(16, 8, 4);
        MatrixFreeOde[] problems =
        [
            new ManufacturedGas(cube).Problem,
            new ManufacturedGas(cube, isExactOnGrid: true).Problem,
            PorousGas.Gaussian(cube, 3),
        ];
        Assert.All(problems, problem => Assert.Null(Record.Exception(problem.Verify)));
    }

    [Theory]
    [InlineData("32", "5.0e-01 8.3e-02 8.6e-03 1.9e-03 1.2e-04")]
    [InlineData("64", "2.6e-01 1.5e-02 1.4e-03 1.2e-04 7.6e-06")]
    public void Table2_HasThePrintedDigits(string steps, string printed) =>
        Assert.Equal(
            printed,
            string.Join(
                ' ',
                CaseResults
                    .Ours("porous-medium", 2, steps)
                    .Values.Select(error => error.ToString("0.0e+00", CultureInfo.InvariantCulture))
            )
        );

    [Fact]
    public void Table2_MatchesAnIndependentCodeOnThePapersGrid()
    {
        double[] expected = [2.648e-1, 1.539e-2, 1.370e-3, 1.212e-4, 7.643e-6];
        Assert.All(expected, (error, i) =>
            Assert.Equal(error, CaseResults.Ours("porous-medium", 2, "64")[$"order {i + 1}"], 0.005 * error)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Manufactured_ReachesItsOrder(int order)
    {
        ManufacturedGas gas = new(new PeriodicCube(16, 4, 4), isExactOnGrid: true);
        Assert.Equal(order, Math.Log2(gas.LargestError(order, 128) / gas.LargestError(order, 256)), 0.3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Gaussian_ReachesItsOrder(int order) =>
        Assert.Equal(order, CaseResults.Ours("porous-gaussian", 3, $"{order}")["256 steps"], 0.3);

    [Fact]
    public void Gaussian_KeepsItsMass()
    {
        SplitChoice choice = PorousGas.Choose(3, 1, 2);
        MatrixFreeOde problem = PorousGas.Gaussian(new PeriodicCube(8, 8, 8), choice.Sigma);
        Assert.Equal(problem.Initial.Average(), Trajectory.Solve(problem, choice.Scheme, 32).Final.Average(), 1e-9);
    }

    [Theory]
    [InlineData("porous-medium", 2)]
    [InlineData("porous-gaussian", 1)]
    public void Estimate_IsWithinATenthOfTheError(string name, int runs)
    {
        double[] effectivities = CaseResults.Column(name, 1, "Eff. no Lin.");
        Assert.Equal(runs, effectivities.Length);
        Assert.All(effectivities, effectivity => Assert.Equal(1, effectivity, 0.1));
    }
}
