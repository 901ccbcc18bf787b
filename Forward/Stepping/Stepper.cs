using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>The values that a scheme carries from one step to the next, beside the solution. They are never changed.</summary>
internal abstract record History
{
    /// <summary>How many vectors it holds.</summary>
    public abstract int Vectors { get; }

    /// <summary>The largest difference of the latest step from an embedded scheme, if there is one.</summary>
    public double? LocalError { get; init; }
}

/// <summary>Advances one system by one scheme.</summary>
internal abstract class Stepper(SplitSystem system)
{
    public StageSolver Stages { get; } = new(system);

    /// <summary>Whether the steps are kept. If not, only the end of each has to be right, and its vectors may be reused.</summary>
    public bool IsRecording { get; set; } = true;

    protected SplitSystem System => system;

    /// <summary>Makes the steps that follow depend on their checkpoint alone.</summary>
    public virtual void Forget() => Stages.Forget();

    public virtual void Freeze(double[] coefficients) => system.Stabilization!.Freeze(coefficients);

    /// <exception cref="ComputationException">An implicit solve failed.</exception>
    public abstract (TimeStep Step, History? History) Advance(in Interval interval, double[] state, History? history);
}
