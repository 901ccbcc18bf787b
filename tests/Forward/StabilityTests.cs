using System.Numerics;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Forward;

public class StabilityTests
{
    [Theory]
    [InlineData("SBDF2", -1, 0.333)]
    [InlineData("SG2", -1, 0.333)]
    [InlineData("SBDF3", -0.5, 0.143)]
    [InlineData("AD3", -0.254, 0.017)]
    [InlineData("TVB3", -0.507, 0.111)]
    [InlineData("SBDF4", -0.2, 0.067)]
    [InlineData("TVB4", -0.369, 0.092)]
    [InlineData("SBDF5", -0.083, 0.032)]
    [InlineData("TVB5", -0.284, 0.063)]
    public void PenaltyRange_MatchesTheReference(string name, double least, double most)
    {
        (double low, double high) = new Stability(Schemes.Find(name)).PenaltyRange!.Value;
        Close.Entries([least, most], [low, high], 0.001);
    }

    /// <summary>The Adams-Moulton formula of order 3 is stable on the negative axis only down to -6.</summary>
    [Fact]
    public void ImplicitKind_OfAdamsMoulton_ClaimsNoSector()
    {
        Scheme adams = Schemes.FromMultistep("Adams", 2, [1, 0], [1.5, -0.5], [5.0 / 12, 8.0 / 12, -1.0 / 12]);

        Assert.Equal("conditionally stable", new Stability(adams).ImplicitKind);
    }

    [Fact]
    public void Regions_OfImexEuler_MatchItsFormula()
    {
        Stability stability = new(Schemes.ImexEuler);
        Check(stability.ExplicitRegion(11, 5), z => (1 + z).Magnitude);
        Check(stability.ExplicitRegionUnder(90, 11, 5), z => (1 + z).Magnitude);
        Check(stability.ImplicitRegion(11, 5), z => 1 / (1 - z).Magnitude);

        static void Check(StabilityRegion region, Func<Complex, double> exact) =>
            Close.Entries(
                region.Imaginaries.SelectMany(y => region.Reals.Select(x => Math.Min(2, exact(new(x, y))))),
                region.Amplifications.SelectMany(row => row),
                1e-12
            );
    }

    [Fact]
    public void ExplicitRegionUnder_AWiderSector_Shrinks()
    {
        int[] counts =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(wide =>
                    new Stability(Schemes.Sbdf(3))
                        .ExplicitRegionUnder(80 * wide, 21, 9)
                        .Amplifications.Sum(row => row.Count(value => value < 0.999))
                ),
        ];
        Assert.True(counts[0] > counts[1] && counts[1] > 0);

        // BDF3 is stable only up to 86 degrees.
        Assert.False(new Stability(Schemes.Sbdf(3)).ExplicitRegionUnder(90, 6, 2).IsStable(0, 4));
    }

    [Fact]
    public void Diagram_AgreesWithTheRootsOfTheScheme()
    {
        Close.Entries(
            [-2.0295858, 0.8427518],
            [new UnconditionalDiagram(3, 0.25).Left, new UnconditionalDiagram(3, 0.25).Right],
            1e-7
        );
        Random random = new(1);
        for (int order = 1; order <= 5; order++)
        {
            (UnconditionalDiagram diagram, Scheme scheme) = (new(order, 0.4), Schemes.Delta(order, 0.4));
            Assert.All(diagram.Boundary.Skip(20).SkipLast(20), mu =>
                Close.Absolute(1, scheme.Amplification(1e10 * mu, -1e10), 1e-5)
            );
            foreach (
                Complex mu in Enumerable
                    .Range(0, 200)
                    .Select(_ => new Complex((4 * random.NextDouble()) - 2.5, 1.5 * random.NextDouble()))
            )
            {
                Assert.Equal(scheme.Amplification(1e10 * mu, -1e10) < 1, diagram.Contains(mu));
            }
        }
    }
}
