namespace Adjoint.Forward.Systems;

/// <summary>What an event does to the states of one system: y becomes s(t, y).</summary>
internal abstract class StateChange
{
    /// <summary>s(t, y), as a new vector.</summary>
    public abstract double[] Apply(double time, double[] before);

    /// <summary>
    /// Turns the gradient of a quantity by the state after the event into that by the state before it, and returns the
    /// quantity's derivative by the t in s.
    /// </summary>
    public abstract double PullBack(double time, double[] before, double[] gradient);
}
