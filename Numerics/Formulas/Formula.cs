using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward;

/// <summary>
/// An immutable expression in time, position and unknowns, written with ordinary operators: <c>u * u / 2</c>.
/// Adjoint differentiates it exactly, and reads sparsity and linearity from it.
/// </summary>
public sealed class Formula : IEquatable<Formula>
{
    private readonly int hash;

    // Only the top node has these two forms. They take no part in equality, so a run cannot tell that they are there.
    private readonly Formula? plain;
    private readonly Formula? symbolic;

    private Formula(Formula plain, Formula symbolic)
        : this(plain.Operation, plain.Operands, plain.Number, plain.Variable, plain.Payload)
    {
        this.plain = plain;
        this.symbolic = symbolic;
    }

    private Formula(
        Operation operation,
        Formula[] operands,
        double number = 0,
        Variable variable = default,
        object? payload = null
    )
    {
        Operation = operation;
        Operands = operands;
        Number = number;
        Variable = variable;
        Payload = payload;

        // Formulas are keys of dictionaries, and a hash found anew would walk the whole tree at each look-up.
        hash = HashCode.Combine(operation, number, variable, payload);
        foreach (Formula operand in operands)
        {
            hash = HashCode.Combine(hash, operand.hash);
            Depth = Math.Max(Depth, operand.Depth + 1);
        }
    }

    /// <summary>The time t.</summary>
    public static Formula Time { get; } = Of(new Variable(VariableKind.Time));

    /// <summary>The first coordinate of a PDE's domain.</summary>
    public static Formula X { get; } = Of(new Variable(VariableKind.Position, Axis: 0));

    /// <summary>The second coordinate of a PDE's domain.</summary>
    public static Formula Y { get; } = Of(new Variable(VariableKind.Position, Axis: 1));

    /// <summary>The third coordinate of a PDE's domain.</summary>
    public static Formula Z { get; } = Of(new Variable(VariableKind.Position, Axis: 2));

    /// <summary>The first component of the outward unit normal, in a Neumann or flux condition.</summary>
    public static Formula NormalX { get; } = Normal(axis: 0);

    /// <summary>The second component of the outward unit normal, in a Neumann or flux condition.</summary>
    public static Formula NormalY { get; } = Normal(axis: 1);

    /// <summary>The third component of the outward unit normal, in a Neumann or flux condition.</summary>
    public static Formula NormalZ { get; } = Normal(axis: 2);

    /// <summary>The derivative in x of this unknown.</summary>
    /// <exception cref="InvalidOperationException">This formula is not a plain unknown.</exception>
    public Formula Dx() => Slope(0);

    /// <summary>The derivative in y of this unknown.</summary>
    /// <exception cref="InvalidOperationException">This formula is not a plain unknown.</exception>
    public Formula Dy() => Slope(1);

    /// <summary>The derivative in z of this unknown.</summary>
    /// <exception cref="InvalidOperationException">This formula is not a plain unknown.</exception>
    public Formula Dz() => Slope(2);

    internal Operation Operation { get; }

    internal Formula[] Operands { get; }

    /// <summary>The value of a constant, or of the parameter whose change a variable stands for.</summary>
    internal double Number { get; }

    /// <summary>Which variable this is, if it is one.</summary>
    internal Variable Variable { get; }

    /// <summary>The piecewise function or the C# code that a node calls.</summary>
    internal object? Payload { get; }

    /// <summary>The most operations on a way from this node to a constant or a variable.</summary>
    internal int Depth { get; }

    internal bool IsConstant => Operation == Operation.Constant;

    internal bool IsZero => IsConstant && Number == 0;

    /// <summary>Whether this node itself calls a C# function.</summary>
    internal bool IsCode => Operation is Operation.UserFunction or Operation.UserData;

    /// <summary>Whether it holds a C# function.</summary>
    internal bool CallsCode => this.Nodes().Exists(node => node.IsCode);

    internal bool HasParameters => symbolic is not null;

    /// <summary>The same formula, which has forgotten its parameters.</summary>
    internal Formula Plain => plain ?? this;

    /// <summary>The form with a variable for the change of each parameter.</summary>
    internal Formula Symbolic => symbolic ?? this;

    /// <summary>
    /// A number with a name, by which quantities can be differentiated. A run treats it exactly as it does the number.
    /// </summary>
    /// <exception cref="ProblemException">The value is not finite.</exception>
    public static Formula Parameter(string name, double value)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ProblemException.ThrowUnless(double.IsFinite(value), $"The parameter '{name}' must be finite, not {value}.");
        return ((Formula)value).Named(name);
    }

    /// <summary>The unknown with the given name.</summary>
    public static Formula Unknown(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return Of(new Variable(VariableKind.Unknown, name));
    }

    /// <summary>
    /// 1 in a named region of a PDE's mesh, and 0 elsewhere. A material's property is
    /// <c>Formula.If(Formula.InRegion("steel"), 45, 0.04)</c>.
    /// </summary>
    public static Formula InRegion(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Of(Variable.InRegion(name));
    }

    /// <summary>Data that C# code computes from (x, y, t). In one dimension y is 0.</summary>
    public static Formula FromData(Func<double, double, double, double> data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(Operation.UserData, [X, Y, Time], payload: data);
    }

    /// <summary>Data that C# code computes from (x, y, z, t). Coordinates that the mesh does not have are 0.</summary>
    public static Formula FromData(Func<double, double, double, double, double> data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(Operation.UserData, [X, Y, Time, Z], payload: data);
    }

    /// <summary>A constant.</summary>
    public static implicit operator Formula(double value) => new(Operation.Constant, [], value);

    /// <summary>The sum.</summary>
    public static Formula operator +(Formula a, Formula b) => Apply(Operation.Add, a, b);

    /// <summary>The difference.</summary>
    public static Formula operator -(Formula a, Formula b) => Apply(Operation.Subtract, a, b);

    /// <summary>The product.</summary>
    public static Formula operator *(Formula a, Formula b) => Apply(Operation.Multiply, a, b);

    /// <summary>The quotient.</summary>
    public static Formula operator /(Formula a, Formula b) => Apply(Operation.Divide, a, b);

    /// <summary>The negative.</summary>
    public static Formula operator -(Formula a) => Apply(Operation.Negate, a);

    /// <summary>1 where the comparison holds, else 0.</summary>
    public static Formula operator <(Formula a, Formula b) => Apply(Operation.Less, a, b);

    /// <summary>1 where the comparison holds, else 0.</summary>
    public static Formula operator >(Formula a, Formula b) => b < a;

    /// <summary>1 where the comparison holds, else 0.</summary>
    public static Formula operator <=(Formula a, Formula b) => Apply(Operation.LessOrEqual, a, b);

    /// <summary>1 where the comparison holds, else 0.</summary>
    public static Formula operator >=(Formula a, Formula b) => b <= a;

    /// <summary><paramref name="whenTrue"/> where the condition is not 0, else <paramref name="whenFalse"/>.</summary>
    public static Formula If(Formula condition, Formula whenTrue, Formula whenFalse) =>
        Apply(Operation.If, condition, whenTrue, whenFalse);

    /// <summary>A power.</summary>
    public static Formula Pow(Formula a, Formula exponent) => Apply(Operation.Power, a, exponent);

    /// <summary>The smaller of two values.</summary>
    public static Formula Min(Formula a, Formula b) => Apply(Operation.Min, a, b);

    /// <summary>The larger of two values.</summary>
    public static Formula Max(Formula a, Formula b) => Apply(Operation.Max, a, b);

    /// <summary>The absolute value.</summary>
    public static Formula Abs(Formula a) => Apply(Operation.Abs, a);

    /// <summary>The square root.</summary>
    public static Formula Sqrt(Formula a) => Apply(Operation.Sqrt, a);

    /// <summary>The exponential.</summary>
    public static Formula Exp(Formula a) => Apply(Operation.Exp, a);

    /// <summary>The natural logarithm.</summary>
    public static Formula Log(Formula a) => Apply(Operation.Log, a);

    /// <summary>The logarithm to the base 10.</summary>
    public static Formula Log10(Formula a) => Apply(Operation.Log10, a);

    /// <summary>(exp(a) - 1) / a, which is 1 at 0 and keeps all its digits near there.</summary>
    public static Formula Exprel(Formula a) => Apply(Operation.Exprel, a, 0);

    /// <summary>The largest whole number that is not above a value.</summary>
    public static Formula Floor(Formula a) => a.Through(Staircase.Instance);

    /// <summary>
    /// The remainder <c>a - b floor(a / b)</c>, which has the sign of <paramref name="b"/>, and no value if that is 0.
    /// </summary>
    public static Formula Mod(Formula a, Formula b) =>
        b switch
        {
            { HasParameters: true } => InBothForms([a, b], forms => Mod(forms[0], forms[1])),
            { IsConstant: true, Number: > 0 } => a.Through(new Sawtooth(b.Number)),
            { IsConstant: true, Number: < 0 } => -Mod(-a, -b),
            { IsZero: true } => double.NaN,
            _ => a - (b * Floor(a / b)),
        };

    /// <summary>1 for a positive value, -1 for a negative one, and 0 for 0.</summary>
    public static Formula Sign(Formula a) => a.IsConstant && double.IsNaN(a.Number) ? a : If(a < 0, -1, a > 0);

    /// <summary>The sine.</summary>
    public static Formula Sin(Formula a) => Apply(Operation.Sin, a);

    /// <summary>The cosine.</summary>
    public static Formula Cos(Formula a) => Apply(Operation.Cos, a);

    /// <summary>The tangent.</summary>
    public static Formula Tan(Formula a) => Apply(Operation.Tan, a);

    /// <summary>The inverse tangent.</summary>
    public static Formula Atan(Formula a) => Apply(Operation.Atan, a);

    /// <summary>The angle of the point (x, y), from -pi to pi. It jumps across the negative x-axis.</summary>
    public static Formula Atan2(Formula y, Formula x) => Apply(Operation.Atan2, y, x);

    /// <summary>The inverse sine.</summary>
    public static Formula Asin(Formula a) => Apply(Operation.Asin, a);

    /// <summary>The inverse cosine.</summary>
    public static Formula Acos(Formula a) => Apply(Operation.Acos, a);

    /// <summary>The hyperbolic sine.</summary>
    public static Formula Sinh(Formula a) => Apply(Operation.Sinh, a);

    /// <summary>The hyperbolic cosine.</summary>
    public static Formula Cosh(Formula a) => Apply(Operation.Cosh, a);

    /// <summary>The hyperbolic tangent.</summary>
    public static Formula Tanh(Formula a) => Apply(Operation.Tanh, a);

    /// <summary>The error function.</summary>
    public static Formula Erf(Formula a) => Apply(Operation.Erf, a);

    /// <summary>The complementary error function.</summary>
    public static Formula Erfc(Formula a) => Apply(Operation.Erfc, a);

    /// <summary>This formula passed through a C# function, such as a tabulated flux.</summary>
    /// <param name="function">The function.</param>
    /// <param name="derivative">Its first derivative.</param>
    public Formula Through(Func<double, double> function, Func<double, double> derivative) =>
        Through(new UserFunction(function, derivative));

    /// <summary>Whether two formulas have the same structure.</summary>
    public bool Equals(Formula? other)
    {
        if (ReferenceEquals(this, other))
            return true;
        return other is not null
            && hash == other.hash
            && Operation == other.Operation
            && Number.Equals(other.Number)
            && Variable == other.Variable
            && Equals(Payload, other.Payload)
            && Operands.AsSpan().SequenceEqual(other.Operands);
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Formula);

    /// <inheritdoc/>
    public override int GetHashCode() => hash;

    internal static Formula Of(Variable variable) => new(Operation.Variable, [], variable: variable);

    /// <summary>A component of the boundary's outward unit normal.</summary>
    internal static Formula Normal(int axis) => Of(Variable.Normal(axis));

    /// <summary>Builds a node, unless a simpler formula has the same value.</summary>
    internal static Formula Apply(Operation operation, params Formula[] operands) =>
        Array.Exists(operands, operand => operand.HasParameters)
            ? ApplyToBoth(operation, operands)
            : Simplification.Of(operation, operands) ?? new Formula(operation, operands);

    /// <summary>Builds a formula from the plain forms of some others, and its symbolic form from theirs.</summary>
    internal static Formula InBothForms(Formula[] operands, Func<Formula[], Formula> build)
    {
        Formula built = build(Array.ConvertAll(operands, operand => operand.Plain));
        return Array.Exists(operands, operand => operand.HasParameters)
            ? built.WithSymbolic(build(Array.ConvertAll(operands, operand => operand.Symbolic)))
            : built;
    }

    internal Formula WithSymbolic(Formula form) => new(Plain, form);

    /// <summary>This constant as a parameter. It still changes with the parameters that it was computed from.</summary>
    internal Formula Named(string name) =>
        WithSymbolic(
            Symbolic + new Formula(Operation.Variable, [], Number, new Variable(VariableKind.Parameter, name))
        );

    internal Formula Through(UserFunction function) =>
        InBothForms([this], forms => new Formula(Operation.UserFunction, forms, payload: function));

    internal Formula Through(Piecewise function) =>
        InBothForms([this], forms =>
            forms[0].IsConstant
                ? function.At(forms[0].Number)
                : new Formula(Operation.Piecewise, forms, payload: function)
        );

    /// <summary>The same operation on other operands. A call of C# code is never simplified.</summary>
    internal Formula WithOperands(Formula[] operands) =>
        Payload switch
        {
            null => Apply(Operation, operands),
            Piecewise function => operands[0].Through(function),
            _ => new Formula(Operation, operands, payload: Payload),
        };

    /// <summary>The derivative of this unknown along an axis.</summary>
    internal Formula Slope(int axis)
    {
        if (Operation == Operation.Variable && Variable.Kind == VariableKind.Unknown)
            return Of(new Variable(VariableKind.Slope, Variable.Name, axis));

        throw new InvalidOperationException(
            "Only an unknown has Dx, Dy and Dz. Apply the chain rule to write the derivative of a longer formula."
        );
    }

    private static Formula ApplyToBoth(Operation operation, Formula[] operands) =>
        InBothForms(operands, forms => Apply(operation, forms));
}
