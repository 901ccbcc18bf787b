namespace Adjoint.Forward;

/// <summary>An ODE that is given as C# functions.</summary>
public abstract record Ode : Problem
{
    private protected Ode(IEnumerable<double> initial, double endTime)
        : base(endTime) => Initial = [.. initial];

    /// <summary>The state at the start time.</summary>
    public IReadOnlyList<double> Initial
    {
        get;
        init => field = [.. value];
    }

    /// <summary>
    /// The solution as a function of time, for a scheme that needs more than one value to start. It is called for the
    /// first few steps, and for those after a break or an event. By default the scheme computes these itself. It
    /// cannot be combined with an event that has a condition.
    /// </summary>
    public Func<double, double[]>? StartingValues { get; init; }

    internal override Func<double, double[]>? GivenStart => StartingValues;

    internal override bool HasCode => true;
}
