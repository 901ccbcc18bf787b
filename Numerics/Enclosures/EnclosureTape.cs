using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Numerics.Enclosures;

/// <summary>
/// Encloses formulas over a box, and bounds what is hidden there: how much of each formula's range a few samples in the
/// box can miss. That is 0 where all operations are gentle, and it is the full height of a pulse however narrow that
/// is. The box has coordinates from -1 to 1 along each of its axes, and each input is a function of them. Plain
/// interval arithmetic is loose where a variable occurs twice, so a box in which it finds something is done again with
/// the mean-value form. Not thread-safe.
/// </summary>
internal sealed class EnclosureTape
{
    // Repeated squares, as in (x^16)^16, can make a product of gentle factors as narrow as a pulse.
    private const int HighestGentleDegree = 32;

    // The mean-value form is widened by this share of its center, for the rounding of that.
    private const double Rounding = 4 * Vectors.Epsilon;

    // Callers can still multiply and add this without an overflow.
    private const double Huge = 1e150;

    private readonly int axes;
    private readonly Instruction[] instructions;
    private readonly int[] inputRegisters;
    private readonly int[] outputRegisters;
    private readonly Enclosure[] ranges;
    private readonly double[] hidden;
    private readonly double[] centers;
    private readonly Enclosure[] slopes;
    private bool meetsPole;

    /// <param name="formulas">The outputs.</param>
    /// <param name="axes">The number of the box's axes.</param>
    public EnclosureTape(IEnumerable<Formula> formulas, int axes)
    {
        this.axes = axes;
        Dictionary<Formula, int> registers = [];
        List<Instruction> code = [];
        List<int> degrees = [];
        outputRegisters = [.. formulas.Select(Compile)];
        instructions = [.. code];

        Formula[] variables = [.. registers.Keys.Where(node => node.Operation == Operation.Variable)];
        Inputs = Array.ConvertAll(variables, node => node.Variable);
        inputRegisters = Array.ConvertAll(variables, node => registers[node]);
        centers = [.. registers.OrderBy(entry => entry.Value).Select(entry => entry.Key.Number)];
        ranges = Array.ConvertAll(centers, number => (Enclosure)number);
        hidden = new double[centers.Length];
        slopes = new Enclosure[centers.Length * axes];

        int Compile(Formula node)
        {
            if (registers.TryGetValue(node, out int known))
                return known;
            if (AsMultipleOfSquare(node) is { } square)
                return Compile(square);
            int[] operands = Array.ConvertAll(node.Operands, Compile);
            int target = registers.Count;
            registers[node] = target;
            degrees.Add(DegreeInFactors(node, Array.ConvertAll(operands, operand => degrees[operand])));
            if (operands.Length > 0)
            {
                bool isSteep = node.Operation == Operation.Multiply && degrees[target] > HighestGentleDegree;
                (int a, int b, int c) = Arithmetic.AsThree(operands);
                code.Add(new Instruction(node, target, a, b, c, operands[^1], isSteep));
            }

            return target;
        }
    }

    /// <summary>The variables to set before a run.</summary>
    public Variable[] Inputs { get; }

    /// <summary>
    /// Whether a formula can hide anything as some of its variables change, while the others stay as they are.
    /// </summary>
    public static bool CanHide(Formula formula, Func<Variable, bool> changes) =>
        formula.Degree(variable => changes(variable) ? 1 : 0) > HighestGentleDegree;

    /// <summary>Sets an input that is linear in the box's coordinates.</summary>
    public void SetLinear(int input, double center, ReadOnlySpan<double> slopesByAxis)
    {
        int register = inputRegisters[input];
        double radius = 0;
        for (int axis = 0; axis < axes; axis++)
        {
            slopes[(register * axes) + axis] = slopesByAxis[axis];
            radius += Math.Abs(slopesByAxis[axis]);
        }

        centers[register] = center;
        ranges[register] = new Enclosure(center - radius, center + radius);
    }

    /// <summary>
    /// Sets an input by its range, its value at the box's center, and the range of its slope along each axis.
    /// </summary>
    public void Set(int input, Enclosure range, double center, ReadOnlySpan<Enclosure> slopesByAxis)
    {
        int register = inputRegisters[input];
        ranges[register] = range;
        centers[register] = center;
        slopesByAxis.CopyTo(SlopesOf(register));
    }

    public Enclosure Range(int output) => ranges[outputRegisters[output]];

    /// <summary>
    /// How much of an output's range samples can miss. It is infinite only at a pole: where a bound merely overflows,
    /// it is huge.
    /// </summary>
    public double Hidden(int output) =>
        meetsPole ? hidden[outputRegisters[output]] : Math.Min(Huge, hidden[outputRegisters[output]]);

    /// <summary>Encloses the outputs, and returns whether any has something hidden.</summary>
    public bool Run() => Run(withMeanValues: false) && Run(withMeanValues: true);

    /// <summary>The same with plain interval arithmetic alone, or with the mean-value form too.</summary>
    public bool Run(bool withMeanValues)
    {
        meetsPole = false;
        foreach (ref readonly Instruction step in instructions.AsSpan())
        {
            if (withMeanValues)
                centers[step.Target] = AtCenter(step);
            if (step.Node.Operation == Operation.If)
                Choose(step);
            else if (step.Node.Operation == Operation.UserData)
                SampleData(step);
            else
                Apply(step, withMeanValues);
        }

        foreach (int register in outputRegisters)
        {
            if (hidden[register] > 0)
                return true;
        }

        return false;
    }

    /// <summary>Rewrites a product such as -z * z or 3 * z * z, so that the enclosure knows its sign.</summary>
    private static Formula? AsMultipleOfSquare(Formula node)
    {
        if (node is not { Operation: Operation.Multiply, Operands: [Formula a, Formula b] } || a.Equals(b))
            return null;
        (double first, Formula root) = WithoutFactor(a);
        (double second, Formula other) = WithoutFactor(b);
        return root.Equals(other) && double.IsNormal(first * second) ? first * second * (root * root) : null;
    }

    private static (double Factor, Formula Core) WithoutFactor(Formula node)
    {
        (double factor, Formula rest) = node switch
        {
            { Operation: Operation.Negate } => (-1, node.Operands[0]),
            { Operation: Operation.Multiply, Operands: [{ IsConstant: true } a, Formula b] } => (a.Number, b),
            { Operation: Operation.Multiply, Operands: [Formula a, { IsConstant: true } b] } => (b.Number, a),
            { Operation: Operation.Divide, Operands: [Formula a, { IsConstant: true } b] } => (1 / b.Number, a),
            _ => (1, node),
        };
        if (ReferenceEquals(rest, node))
            return (1, node);
        (double inner, Formula core) = WithoutFactor(rest);
        return (factor * inner, core);
    }

    /// <summary>The degree of a node as a polynomial in whatever is not a sum or a product.</summary>
    private static int DegreeInFactors(Formula node, int[] operands) =>
        node.Operation switch
        {
            Operation.Constant => 0,
            Operation.Multiply => Math.Min(Calculus.Transcendental, operands.Sum()),
            Operation.Add or Operation.Subtract or Operation.Negate => operands.Max(),
            Operation.Divide => Math.Max(1, operands[0]),
            _ => 1,
        };

    private void Apply(in Instruction step, bool withMeanValues)
    {
        Enclosure a = ranges[step.A];
        Enclosure b = ranges[step.B];
        Enclosure range = EnclosureRules.Range(step.Node, a, b, isSquare: step.A == step.B);
        meetsPole |= double.IsInfinity(range.Magnitude) && EnclosureRules.HasPole(step.Node.Operation, a, b);
        double inherited = 0;
        if (withMeanValues || hidden[step.A] > 0 || hidden[step.B] > 0)
        {
            (Enclosure byA, Enclosure byB) = EnclosureRules.Slopes(step.Node, a, b, range);
            inherited = Enclosure.Times(byA.Magnitude, hidden[step.A]) + Enclosure.Times(byB.Magnitude, hidden[step.B]);
            if (withMeanValues)
                range = range.Intersect(MeanValueForm(step, byA, byB));
        }

        bool isSteep = step.IsSteep && !EnclosureRules.HasGentleGrowth(range);
        double own = isSteep ? range.Width : EnclosureRules.Hidden(step.Node, a, b, range);
        ranges[step.Target] = range;
        hidden[step.Target] = Math.Min(range.Width, own + inherited);
    }

    /// <summary>
    /// Sets a node's slopes by the chain rule, and returns the range that they allow around its center.
    /// </summary>
    private Enclosure MeanValueForm(in Instruction step, Enclosure byA, Enclosure byB)
    {
        double center = centers[step.Target];
        double radius = Rounding * Math.Abs(center);
        for (int axis = 0; axis < axes; axis++)
        {
            Enclosure slope = (byA * slopes[(step.A * axes) + axis]) + (byB * slopes[(step.B * axes) + axis]);
            slopes[(step.Target * axes) + axis] = slope;
            radius += slope.Magnitude;
        }

        return Enclosure.Between(center - radius, center + radius);
    }

    private void Choose(in Instruction step)
    {
        Enclosure condition = ranges[step.A];
        if (condition.Width > 0 && condition.Contains(0))
        {
            ranges[step.Target] = ranges[step.B].Hull(ranges[step.C]);
            hidden[step.Target] = ranges[step.Target].Width;
            SlopesOf(step.Target).Fill(Enclosure.Everything);
            return;
        }

        int branch = condition.Contains(0) ? step.C : step.B;
        ranges[step.Target] = ranges[branch];
        hidden[step.Target] = hidden[branch];
        SlopesOf(branch).CopyTo(SlopesOf(step.Target));
    }

    /// <summary>C# data cannot be enclosed, and count as constant. Whoever uses them has to sample them.</summary>
    private void SampleData(in Instruction step) => ranges[step.Target] = AtCenter(step);

    private double AtCenter(in Instruction step) =>
        Arithmetic.Apply(
            step.Node.Operation,
            centers[step.A],
            centers[step.B],
            centers[step.C],
            step.Node.Payload,
            centers[step.D]
        );

    private Span<Enclosure> SlopesOf(int register) => slopes.AsSpan(register * axes, axes);

    private readonly record struct Instruction(Formula Node, int Target, int A, int B, int C, int D, bool IsSteep);
}
