using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>
/// A jump in a formula that depends on the time alone, as in t > p or mod(t, p). It happens where a level h(t, p) takes
/// a certain value, and so moves by -h_p / h_t.
/// </summary>
internal sealed class TimedJump
{
    // Rounding of the times cannot make a continuous level seem this many times faster.
    private const double MostSpeedUp = 4;

    private readonly bool isComparison;
    private readonly Tape side;
    private readonly Tape level;
    private readonly double rate;
    private readonly string[] names;

    private TimedJump(Formula node, Formula level, double rate)
    {
        (string Name, Formula Derivative)[] derivatives = [.. level.ByParameters()];
        names = Array.ConvertAll(derivatives, entry => entry.Name);
        side = new Tape([Parameters.Unchanged(node.Switch()!)]);
        this.level = new Tape([Parameters.Unchanged(level), .. derivatives.Select(entry => entry.Derivative)]);
        this.rate = rate;
        isComparison = node.IsComparison();
    }

    /// <summary>The parameters that can move it.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>
    /// The jump of a node in symbolic form, or null if it is of another kind. A level with parameters has to change at
    /// a constant rate, so that it cannot just touch its value.
    /// </summary>
    public static TimedJump? Of(Formula node)
    {
        if (!node.IsJump() || node.Operation == Operation.Atan2 || node.CallsCode)
            return null;
        if (!node.Variables().All(variable => variable.Kind is VariableKind.Time or VariableKind.Parameter))
            return null;

        Formula level = node.IsComparison() ? node.Switch()! : node.Operands[0];
        if (!node.Uses(VariableKind.Parameter))
            return new TimedJump(node, level, rate: 0);
        Formula rate = Parameters.Unchanged(level).Derivative(Formula.Time.Variable);
        return rate.IsConstant && double.IsNormal(rate.Number) ? new TimedJump(node, level, rate.Number) : null;
    }

    /// <summary>A number that changes at each of its jumps.</summary>
    public int SideAt(double time) => side.RunAt(time).CompareTo(0);

    /// <summary>
    /// Whether it reaches its value between two close times, and is not just carried past it by a jump inside its
    /// level.
    /// </summary>
    public bool HappensBetween(double early, double late)
    {
        if (names.Length == 0)
            return SideAt(early) != SideAt(late);

        double reach = MostSpeedUp * Math.Abs(rate) * (late - early);
        double first = level.RunAt(early);
        double last = level.RunAt(late);
        return isComparison
            ? Math.Min(Math.Abs(first), Math.Abs(last)) <= reach
            : SideAt(early) != SideAt(late) && Math.Abs(last - first) <= reach;
    }

    /// <summary>
    /// Whether a parameter leaves its jump between two close times where it is, as that of mod(t, p) at 0.
    /// </summary>
    public bool Stays(string name, double early, double late) => Shift(name, early) * Shift(name, late) <= 0;

    /// <summary>How far its jump at a time moves for each unit of a parameter.</summary>
    public double Shift(string name, double time)
    {
        int index = Array.IndexOf(names, name);
        level.RunAt(time);
        return index < 0 ? 0 : -level.Result(1 + index) / rate;
    }
}
