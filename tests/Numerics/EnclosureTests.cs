using Adjoint.Forward;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;
using static Adjoint.Forward.Formula;

namespace Adjoint.Tests.Numerics;

public sealed class EnclosureTests
{
    private static readonly Func<Formula, Formula>[] Functions =
    [
        Abs,
        Sin,
        Cos,
        Atan,
        Tanh,
        Erf,
        Erfc,
        a => -a,
        a => a * a,
        a => Tan(a / 4),
        a => Exp(Sin(a)),
        a => Sinh(Cos(a)),
        a => Cosh(Cos(a)),
        a => Sqrt(Abs(a)),
        a => Log(1 + (a * a)),
        a => Pow(Abs(a), 1.3),
        a => Pow(Sin(a), 21),
        Floor,
        Sign,
        a => Mod(a, 0.7),
        a => Asin(Sin(a)),
        a => Acos(Tanh(a)),
        a => Log10(1 + (a * a)),
        a => Exprel(9 * Sin(a)),
    ];

    private static readonly Func<Formula, Formula, Formula>[] Operators =
    [
        (a, b) => a + b,
        (a, b) => a - b,
        (a, b) => a * b,
        (a, b) => a / (b + 0.37),
        (a, b) => a < b,
        Min,
        Max,
        Atan2,
        (a, b) => If(a < 0.1, a, b),
    ];

    [Fact]
    public void Range_OfRandomFormulas_HoldsEverySample()
    {
        Random random = new(12);
        for (int round = 0; round < 1500; round++)
        {
            Formula formula = RandomFormula(random, depth: 4);
            double center = (4 * random.NextDouble()) - 2;
            double radius = Math.Pow(10, -3 * random.NextDouble());
            Enclosure range = Enclose(formula, center, radius).Range(0);
            for (int i = -10; i <= 10; i++)
            {
                double value = formula.Substitute(_ => center + (radius * i / 10)).Number;
                double rounding = 1e-10 * (1 + Math.Abs(value));
                Assert.InRange(value, range.Low - rounding, range.High + rounding);
            }
        }
    }

    [Theory]
    [InlineData(1e-1)]
    [InlineData(1e-4)]
    [InlineData(1e-8)]
    public void Hidden_OfANarrowFeatureOnASlope_IsItsHeight(double width)
    {
        Formula z = (Time - 0.3137) / width;
        Formula[] features = [Exp(-z * z), Abs(z) < 1, Max(0, 1 - Abs(z)), 1 / (1 + (z * z)), Pow(Cosh(z), -2)];

        Assert.All(features, feature => Assert.InRange(Enclose((1000 * Time) + feature, 0.5, 0.5).Hidden(0), 0.9, 1.1));
    }

    [Fact]
    public void Hidden_OfGentleOrCancellingFormulas_IsZero()
    {
        Formula[] gentle =
        [
            Sin(2 * Time) * Exp(-Time),
            1 / (1 + Time),
            (Time + 0.01) - Time > 0,
            Exp(-Pow((Time - 9) / 1e-3, 2)),
        ];

        Assert.All(gentle, formula => Assert.Equal(0, Enclose(formula, 0.5, 0.5).Hidden(0)));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.875)]
    public void Range_OfCodeThatHasNoValueAtOneSample_HoldsTheOthers(double gap)
    {
        Formula formula = Time.Through(time => time == gap ? double.NaN : Math.Cos(3 * time), _ => 0);

        Assert.True(Enclose(formula, center: 0.5, radius: 0.5).Range(0).Contains(1));
    }

    private static EnclosureTape Enclose(Formula formula, double center, double radius)
    {
        EnclosureTape tape = new([formula], axes: 1);
        for (int input = 0; input < tape.Inputs.Length; input++)
            tape.SetLinear(input, center, [radius]);
        tape.Run();
        return tape;
    }

    private static Formula RandomFormula(Random random, int depth)
    {
        if (depth == 0)
            return (Time * (4 * random.NextDouble())) - random.NextDouble();
        Formula first = RandomFormula(random, depth - 1);
        return random.Next(2) == 0
            ? Functions[random.Next(Functions.Length)](first)
            : Operators[random.Next(Operators.Length)](first, RandomFormula(random, random.Next(depth)));
    }
}
