namespace Adjoint.Numerics.Formulas;

/// <summary>
/// What a node of a formula computes from its operands. Each operation has its value in <see cref="Arithmetic"/> and
/// its derivative in <see cref="ChainRule"/>.
/// </summary>
internal enum Operation
{
    Constant,
    Variable,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Less,
    LessOrEqual,
    If,
    Min,
    Max,
    Abs,

    /// <summary>The node's payload, a <see cref="Formulas.Piecewise"/> function, applied to one operand.</summary>
    Piecewise,

    /// <summary>The first of those that <see cref="Calculus.IsTranscendental"/> knows by their place here.</summary>
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Erf,
    Erfc,

    /// <summary>A derivative of (exp(a) - 1) / a, whose order is the constant second operand.</summary>
    Exprel,

    /// <summary>The node's payload, a <see cref="Formulas.UserFunction"/>, applied to one operand.</summary>
    UserFunction,

    /// <summary>The node's payload, a C# function, applied to x, y and t, and in a solid also to z.</summary>
    UserData,
}
