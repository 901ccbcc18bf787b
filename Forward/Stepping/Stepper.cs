using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>The values that a scheme carries from one step to the next, beside the solution. They are never changed.</summary>
internal abstract record History;

/// <summary>Advances one system by one scheme.</summary>
internal abstract class Stepper(SplitSystem system)
{
    public StageSolver Stages { get; } = new(system);

    protected SplitSystem System => system;

    /// <exception cref="ComputationException">An implicit solve failed.</exception>
    public abstract (TimeStep Step, History? History) Advance(in Interval interval, double[] state, History? history);
}
