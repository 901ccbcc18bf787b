using Adjoint.Forward;

namespace Adjoint.Numerics.Formulas;

/// <summary>
/// The limit of one operation whose two operands vanish or grow together, as in sin(x)/x or x log(x). It is approached
/// from both sides along each variable that the operands share, and along a diagonal of all variables. Wherever the
/// formula is defined these have to agree, so a pole or a jump has no limit. Not thread-safe.
/// </summary>
internal sealed class Limit
{
    // The nearest samples move a coordinate by 256 roundings, or a zero by so little that its fifth power is finite.
    private const int NearestLevel = -44;
    private const int NearestLevelAtZero = -200;

    // A smaller coordinate is approached as zero is.
    private const double Tiny = 1e-45;

    // Two limits agree within this many times their errors.
    private const double Agreement = 10;

    // A sample helps only if its error is below this share of the error at the point itself.
    private const double UsefulShare = 0.25;

    // At a plain zero of the numerator, a move by a thousandth changes the value by far more than its size.
    private const int NearbyLevel = -10;
    private const double PlainZeroChange = 100;

    // Its multiples, less their whole parts, give the diagonal slopes that no formula is likely to single out.
    private const double GoldenRatio = 0.6180339887498949;

    private readonly RoundedFormula formula;
    private readonly Func<Formula, Rounded> evaluate;
    private readonly int[] sharedAxes;
    private readonly double[] point;

    // Many points of a mesh may have the same values, such as a whole region with u = 0.
    private Rounded? latest;

    /// <param name="node">The operation.</param>
    /// <param name="evaluate">Gives its subformulas at the point in question.</param>
    public Limit(Formula node, Func<Formula, Rounded> evaluate)
    {
        this.evaluate = evaluate;
        formula = new RoundedFormula(node);
        IEnumerable<Variable> shared = node.Operands[0].Variables().Intersect(node.Operands[1].Variables());
        sharedAxes = [.. shared.Select(variable => Array.IndexOf(formula.Variables, variable))];
        point = new double[formula.Variables.Length];
    }

    /// <summary>The limit at a point, or the plain value if there is none or it is no better.</summary>
    public Rounded At(Func<Variable, double> valueOf, Rounded plain)
    {
        if (sharedAxes.Length == 0)
            return plain;

        for (int i = 0; i < point.Length; i++)
        {
            double value = valueOf(formula.Variables[i]);
            if (!value.Equals(point[i]))
                latest = null;
            point[i] = value;
        }

        latest ??= Find(plain);
        return latest.Value;
    }

    private static bool Agree(Rounded a, Rounded b) => Math.Abs(a.Value - b.Value) <= Agreement * (a.Error + b.Error);

    private Rounded Find(Rounded plain)
    {
        bool hasValue = double.IsFinite(plain.Error);
        Rounded best = plain;
        foreach (double[] direction in Directions(withDiagonal: !hasValue))
        {
            formula.MoveAlong(direction, evaluate);
            Ray ray = new(formula, point, direction);
            if (hasValue && IsPlainZero(ray.At(NearbyLevel), plain))
                return plain;
            if (ray.Limit(Nearest(direction), UsefulShare * plain.Error) is not Rounded limit)
                continue;

            bool isFirst = double.IsInfinity(best.Error);
            if (double.IsNaN(limit.Value) || !(isFirst || Agree(limit, best)))
                return plain;
            if (limit.Error < best.Error)
                best = limit;
        }

        return best;
    }

    private static bool IsPlainZero(Rounded nearby, Rounded plain) =>
        Math.Abs(nearby.Value) > PlainZeroChange * (Math.Abs(plain.Value) + plain.Error + nearby.Error);

    private IEnumerable<double[]> Directions(bool withDiagonal)
    {
        foreach (int sign in (int[])[1, -1])
        {
            foreach (int axis in sharedAxes)
            {
                double[] direction = new double[point.Length];
                direction[axis] = Unit(axis, sign);
                yield return direction;
            }

            if (withDiagonal && point.Length > 1)
                yield return [.. point.Select((_, axis) => Unit(axis, sign) * (1 + ((axis + 1) * GoldenRatio % 1)))];
        }
    }

    /// <summary>A power of 2 of a coordinate's size, so that moves are exact. The time 0 has no past.</summary>
    private double Unit(int axis, int sign)
    {
        if (Math.Abs(point[axis]) >= Tiny)
            return Math.ScaleB(sign, Math.ILogB(point[axis]));
        return formula.Variables[axis].Kind == VariableKind.Time ? 1 : sign;
    }

    private int Nearest(double[] direction)
    {
        bool movesOnlyZeros = direction.Zip(point).All(pair => pair.First == 0 || Math.Abs(pair.Second) < Tiny);
        return movesOnlyZeros ? NearestLevelAtZero : NearestLevel;
    }
}
