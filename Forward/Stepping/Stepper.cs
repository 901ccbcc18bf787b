using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>Advances one system by one scheme.</summary>
internal abstract class Stepper(SplitSystem system)
{
    public StageSolver Stages { get; } = new(system);

    protected SplitSystem System => system;

    /// <exception cref="ComputationException">An implicit solve failed.</exception>
    public abstract TimeStep Advance(in Interval interval, double[] state);
}
