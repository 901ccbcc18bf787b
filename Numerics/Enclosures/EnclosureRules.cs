using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using MathNet.Numerics;

namespace Adjoint.Numerics.Enclosures;

/// <summary>
/// What each operation does to the ranges of its operands, and whether it is gentle on them: so near to a polynomial of
/// low degree that a few samples show all that it does. Every pulse, window or layer of a formula comes from an
/// operation that is not gentle, since the sums and products of gentle functions have no scale of their own.
/// </summary>
internal static class EnclosureRules
{
    // Exponentials, waves and smoothed steps change on a scale of 1 in their argument. Three samples follow this much
    // of it.
    private const double GentleWidth = 3;

    // Quotients, roots and logarithms change on the scale of their argument's distance from 0.
    private const double GentleRatio = 4;

    // The angle of a point changes on the scale of that point's distance from the origin.
    private const double GentleAngle = 1;

    // A user's function of one number can only be sampled.
    private const int FunctionSamples = 8;

    /// <summary>The range of an operation with one or two operands. For one, a and b are the same.</summary>
    public static Enclosure Range(Formula node, Enclosure a, Enclosure b, bool isSquare) =>
        node.Operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => isSquare ? a.Square : a * b,
            Operation.Divide => a / b,
            Operation.Power => Power(a, b),
            Operation.Negate => -a,
            Operation.Less => Truth(isCertain: a.High < b.Low, isPossible: a.Low < b.High),
            Operation.LessOrEqual => Truth(isCertain: a.High <= b.Low, isPossible: a.Low <= b.High),
            Operation.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Operation.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Operation.Abs => a.Absolute,
            Operation.Sqrt => a.PositivePart.Map(Math.Sqrt),
            Operation.Exp => a.Map(Math.Exp),
            Operation.Log => a.PositivePart.Map(Math.Log),
            Operation.Sin => Sine(a),
            Operation.Cos => Cosine(a),
            Operation.Tan => Cosine(a).Contains(0) ? Enclosure.Everything : a.Map(Math.Tan),
            Operation.Atan => a.Map(Math.Atan),
            Operation.Sinh => a.Map(Math.Sinh),
            Operation.Cosh => a.Absolute.Map(Math.Cosh),
            Operation.Tanh => a.Map(Math.Tanh),
            Operation.Erf => a.Map(SpecialFunctions.Erf),
            Operation.Erfc => a.Map(SpecialFunctions.Erfc),
            Operation.Log10 => a.PositivePart.Map(Math.Log10),
            Operation.Asin => WithinOne(a).Map(Math.Asin),
            Operation.Acos => WithinOne(a).Map(Math.Acos),
            Operation.Atan2 => Angle(a, b),
            Operation.Exprel => Exprel(a, order: b.Low),
            Operation.Piecewise => Between(((Piecewise)node.Payload!).Range(a.Low, a.High)),
            Operation.UserFunction => Sampled(((UserFunction)node.Payload!).Value, a),
            _ => throw new ArgumentOutOfRangeException(nameof(node)),
        };

    /// <summary>The ranges of its derivatives by the first and the second operand, given its own range.</summary>
    public static (Enclosure ByA, Enclosure ByB) Slopes(Formula node, Enclosure a, Enclosure b, Enclosure range) =>
        node.Operation switch
        {
            Operation.Add => (1, 1),
            Operation.Subtract => (1, -1),
            Operation.Multiply => (b, a),
            Operation.Divide => (b.Reciprocal, -range / b),
            Operation.Power => (b * Power(a, b - 1), range * a.PositivePart.Map(Math.Log)),
            Operation.Less or Operation.LessOrEqual => range.Width == 0
                ? (0, 0)
                : (Enclosure.Everything, Enclosure.Everything),
            Operation.Min => (Step(b - a), Step(a - b)),
            Operation.Max => (Step(a - b), Step(b - a)),
            Operation.Atan2 => MeetsCut(a, b)
                ? (Enclosure.Everything, Enclosure.Everything)
                : (b / (a.Square + b.Square), -a / (a.Square + b.Square)),
            Operation.Exprel => (Exprel(a, order: b.Low + 1), 0),
            _ => (Slope(node, a, range), 0),
        };

    /// <summary>How much of its range samples can miss by its own doing: 0 if it is gentle.</summary>
    public static double Hidden(Formula node, Enclosure a, Enclosure b, Enclosure range) =>
        node.Operation switch
        {
            Operation.Piecewise => double.MinNumber(range.Width, ((Piecewise)node.Payload!).Roughness(a.Low, a.High)),
            Operation.Min or Operation.Max => Overlap(a - b),
            Operation.Abs => 2 * Overlap(a),
            _ => IsGentle(node.Operation, a, b, range) ? 0 : range.Width,
        };

    /// <summary>Whether a range changes by no more than an exponential does where it is gentle.</summary>
    public static bool HasGentleGrowth(Enclosure range) =>
        range.Magnitude <= Math.Exp(GentleWidth) * range.Absolute.Low;

    /// <summary>
    /// Whether an operation that has no bound on these operands meets a pole there, and does not merely overflow.
    /// </summary>
    public static bool HasPole(Operation operation, Enclosure a, Enclosure b) =>
        operation switch
        {
            Operation.Divide => b.Contains(0),
            Operation.Log or Operation.Log10 or Operation.Power => a.Low <= 0,
            _ => operation == Operation.Tan,
        };

    private static bool IsGentle(Operation operation, Enclosure a, Enclosure b, Enclosure range) =>
        operation switch
        {
            Operation.Less or Operation.LessOrEqual => range.Width == 0,
            Operation.Divide => KeepsFromZero(b),
            Operation.Sqrt or Operation.Log or Operation.Log10 => KeepsFromZero(a),
            Operation.Asin or Operation.Acos => KeepsFromZero(1 - a.Square),
            Operation.Atan2 => !MeetsCut(a, b) && range.Width <= GentleAngle && KeepsFromZero(a.Absolute + b.Absolute),
            Operation.Exprel => a.Width <= GentleWidth || (a.High < 0 && KeepsFromZero(a)),
            Operation.Power => KeepsFromZero(a) && HasGentleGrowth(range),
            Operation.Tan => KeepsFromZero(Cosine(a)),
            Operation.Atan => a.Width <= GentleWidth || KeepsFromZero(a),
            Operation.Erf or Operation.Erfc => a.Square.Width <= GentleWidth,
            Operation.Exp or Operation.Sinh or Operation.Cosh or Operation.Tanh => a.Width <= GentleWidth,
            Operation.Sin or Operation.Cos => a.Width <= GentleWidth,
            _ => true,
        };

    private static Enclosure Slope(Formula node, Enclosure a, Enclosure range) =>
        node.Operation switch
        {
            Operation.Negate => -1,
            Operation.Abs => Step(a) - Step(-a),
            Operation.Sqrt => 0.5 / range,
            Operation.Exp => range,
            Operation.Log => a.PositivePart.Reciprocal,
            Operation.Sin => Cosine(a),
            Operation.Cos => -Sine(a),
            Operation.Tan => 1 + range.Square,
            Operation.Atan => (1 + a.Square).Reciprocal,
            Operation.Sinh => a.Absolute.Map(Math.Cosh),
            Operation.Cosh => a.Map(Math.Sinh),
            Operation.Tanh => 1 - range.Square,
            Operation.Erf => Constants.TwoInvSqrtPi * (-a.Square).Map(Math.Exp),
            Operation.Erfc => -Constants.TwoInvSqrtPi * (-a.Square).Map(Math.Exp),
            Operation.Log10 => a.PositivePart.Reciprocal / Math.Log(10),
            Operation.Asin => (1 - a.Square).PositivePart.Map(Math.Sqrt).Reciprocal,
            Operation.Acos => -(1 - a.Square).PositivePart.Map(Math.Sqrt).Reciprocal,
            Operation.Piecewise => Between(((Piecewise)node.Payload!).SlopeRange(a.Low, a.High)),
            _ => node.Payload is UserFunction { Derivative: { } derivative }
                ? Sampled(derivative, a)
                : Enclosure.Everything,
        };

    private static bool KeepsFromZero(Enclosure range) =>
        range.Width == 0 || range.Magnitude <= GentleRatio * range.Absolute.Low;

    /// <summary>How far a range reaches to the nearer side of 0, if it holds 0.</summary>
    private static double Overlap(Enclosure range) => Math.Max(0, Math.Min(-range.Low, range.High));

    /// <summary>1 where the argument is positive, and 0 where it is negative.</summary>
    private static Enclosure Step(Enclosure range) => Truth(isCertain: range.Low > 0, isPossible: range.High >= 0);

    /// <summary>The range of a comparison, which is 1 where it holds and 0 elsewhere.</summary>
    private static Enclosure Truth(bool isCertain, bool isPossible)
    {
        double least = isCertain ? 1 : 0;
        double greatest = isPossible ? 1 : 0;
        return new Enclosure(least, greatest);
    }

    private static Enclosure Power(Enclosure a, Enclosure b)
    {
        if (b.Width > 0 || !double.IsInteger(b.Low))
            return (b * a.PositivePart.Map(Math.Log)).Map(Math.Exp);

        double exponent = Math.Abs(b.Low);
        Enclosure rising = double.IsEvenInteger(exponent) ? a.Absolute : a;
        Enclosure power = Enclosure.Between(Math.Pow(rising.Low, exponent), Math.Pow(rising.High, exponent));
        return b.Low < 0 ? power.Reciprocal : power;
    }

    private static Enclosure Between((double Low, double High) range) => Enclosure.Between(range.Low, range.High);

    private static Enclosure WithinOne(Enclosure a) => new(Math.Clamp(a.Low, -1, 1), Math.Clamp(a.High, -1, 1));

    private static Enclosure Exprel(Enclosure a, double order) =>
        Enclosure.Between(RelativeExponential.Derivative(a.Low, order), RelativeExponential.Derivative(a.High, order));

    /// <summary>Whether a box reaches across the negative x-axis, where the angle jumps.</summary>
    private static bool MeetsCut(Enclosure y, Enclosure x) => x.Low <= 0 && y.Low < 0 && y.High >= 0;

    /// <summary>Elsewhere the angle has its extremes at the box's corners.</summary>
    private static Enclosure Angle(Enclosure y, Enclosure x)
    {
        return MeetsCut(y, x) ? new(-Math.PI, Math.PI) : OnSide(x.Low).Hull(OnSide(x.High));

        Enclosure OnSide(double side) => Enclosure.Between(At(y.Low, side), At(y.High, side));

        static double At(double y, double x) => Arithmetic.Apply(Operation.Atan2, y, x, x, payload: null);
    }

    private static Enclosure Sine(Enclosure angle) => Wave(angle, angle.Map(Math.Sin), crest: Math.PI / 2);

    private static Enclosure Cosine(Enclosure angle) => Wave(angle, angle.Map(Math.Cos), crest: 0);

    /// <summary>The values at the ends, widened to each crest and trough in between.</summary>
    private static Enclosure Wave(Enclosure angle, Enclosure atEnds, double crest)
    {
        if (!(angle.Width < Math.Tau))
            return new(-1, 1);
        double low = Passes(crest + Math.PI) ? -1 : atEnds.Low;
        double high = Passes(crest) ? 1 : atEnds.High;
        return new(low, high);

        bool Passes(double phase) => Math.Ceiling((angle.Low - phase) / Math.Tau) <= (angle.High - phase) / Math.Tau;
    }

    private static Enclosure Sampled(Func<double, double> function, Enclosure argument)
    {
        if (!double.IsFinite(argument.Magnitude))
            return Enclosure.Everything;
        Enclosure range = argument.Map(function);
        for (int i = 1; i < FunctionSamples; i++)
        {
            double value = function(argument.Low + (argument.Width * i / FunctionSamples));
            if (double.IsNaN(value))
                return Enclosure.Everything;
            range = range.Hull(value);
        }

        return range;
    }
}
