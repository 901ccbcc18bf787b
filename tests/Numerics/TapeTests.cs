using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using static Adjoint.Forward.Formula;

namespace Adjoint.Tests.Numerics;

public class TapeTests
{
    private static readonly Formula A = Unknown("a");
    private static readonly Formula B = Unknown("b");

    private static readonly double[] Values =
    [
        0,
        -0.0,
        1,
        -2.5,
        1e-9,
        1e-310,
        700,
        double.PositiveInfinity,
        double.NaN,
    ];

    // Every operation, limits that the tape has to mend, and a polynomial that is too long for one method.
    private static readonly Formula[] Formulas =
    [
        A,
        -A,
        (A * B) + (A / B) - 3,
        A < B,
        A <= B,
        If(A, B, 2 * B),
        Min(A, B),
        Max(A, B),
        Abs(A) + Sqrt(B),
        Pow(A, 0.5) * Pow(B, 1.5),
        Pow(A, B) + Tanh(A + B) + Erf(A),
        (Exp(A - B) * Sin(2 * A)) + Log(Cos(B) + 2),
        (1 - Exp(-A)) / A,
        (A + B).Through(Math.Cbrt, _ => 0) * B,
        Enumerable.Range(1, 120).Aggregate(B, (sum, i) => (sum * A) + i),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(27)]
    public void ACompiledTape_GivesTheBitsOfTheInterpreter(int points)
    {
        Tape tape = new(Formulas, points);
        long[] interpreted = Bits(tape, points);
        foreach ((_, int register) in tape.Inputs)
            tape.Row(register).Fill(0.5);
        while (!tape.IsCompiled)
            Run(tape, points);

        Assert.Equal(interpreted, Bits(tape, points));
    }

    [Fact]
    public void ARemainderByZero_HasNoValue()
    {
        Assert.Equal(double.NaN, Mod(A, B).Substitute(variable => variable == A.Variable ? 5 : 0).Number);
        Assert.Equal(double.NaN, Mod(A, 0).Substitute(_ => 5).Number);
    }

    [Fact]
    public void TheGradient_HoldsTheSingleDerivatives()
    {
        Formula shared = A + B;
        foreach (Formula formula in Formulas.Append(shared + A - (shared * shared)).Append(A + A - B + Time))
        {
            IEnumerable<Variable> unknowns = formula.Variables().Where(variable => variable.IsState);
            Assert.Equal(unknowns.Select(unknown => (unknown, formula.Derivative(unknown))), formula.Gradient());
        }
    }

    [Fact]
    public void TheGradientOfALongSum_AllocatesLinearly()
    {
        Assert.InRange(Bytes(800) / Bytes(80), 5, 20);

        static double Bytes(int unknowns)
        {
            Formula total = Enumerable.Range(0, unknowns).Select(i => Unknown($"u{i}")).Sum();
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(unknowns, total.Gradient().Count(entry => entry.Derivative.Number == 1));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private static void Run(Tape tape, int points)
    {
        if (points == 1)
            tape.Run();
        else
            tape.Run(points);
    }

    /// <summary>The outputs for all pairs of values. Which NaN an operation gives is left to the processor.</summary>
    private static long[] Bits(Tape tape, int points)
    {
        List<double> outputs = [];
        foreach ((double, double)[] pairs in Values.SelectMany(a => Values.Select(b => (a, b))).Chunk(points))
        {
            for (int point = 0; point < points; point++)
                (tape.Row(tape.Inputs[0].Register)[point], tape.Row(tape.Inputs[1].Register)[point]) = pairs[point];
            Run(tape, points);
            for (int formula = 0; formula < Formulas.Length; formula++)
                outputs.AddRange(tape.Output(formula)[..points]);
        }

        return [.. outputs.Select(value => BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value))];
    }
}
