namespace Adjoint.ErrorEstimation;

/// <summary>
/// The error of a quantity, exact minus computed, split by cause. The parts are signed, and add up to
/// <see cref="Total"/>.
/// </summary>
/// <param name="Space">E1x: from the mesh, the initial values on it included. 0 for an ODE.</param>
/// <param name="Time">E1t: from the polynomial degree of the steps.</param>
/// <param name="Explicit">E2: from integrating the explicit terms with the scheme's stages.</param>
/// <param name="Implicit">E3: from integrating the implicit terms with the scheme's stages.</param>
/// <param name="Viscosity">E4: from the entropy viscosity and its limiter.</param>
/// <param name="Linearization">
/// What linearising about the computed solution misses. It comes from the trust check, and is 0 without it.
/// </param>
public readonly record struct Parts(
    double Space,
    double Time,
    double Explicit,
    double Implicit,
    double Viscosity,
    double Linearization
)
{
    /// <summary>The sum of all parts.</summary>
    public double Total => Space + Stepping + Viscosity + Linearization;

    /// <summary>
    /// E1t + E2 + E3: all that the time steps cause. The three often cancel, so their sum says more than each.
    /// </summary>
    public double Stepping => Time + Explicit + Implicit;

    /// <summary>All that the time steps do not cause, and so only a finer mesh can lower.</summary>
    internal double BesideStepping => Total - Stepping;

    /// <summary>The error if the mesh, the steps and the viscosity did not cancel each other.</summary>
    internal double Causes => Math.Abs(Space) + Math.Abs(Stepping) + Math.Abs(Viscosity);

    /// <summary>The sum, part by part.</summary>
    public static Parts operator +(Parts a, Parts b) =>
        new(
            a.Space + b.Space,
            a.Time + b.Time,
            a.Explicit + b.Explicit,
            a.Implicit + b.Implicit,
            a.Viscosity + b.Viscosity,
            a.Linearization + b.Linearization
        );
}

/// <summary>The share of one named term in E2 or E3.</summary>
/// <param name="Name">The term's name.</param>
/// <param name="Side">Its side.</param>
/// <param name="Error">Its share.</param>
public readonly record struct TermError(string Name, Forward.Side Side, double Error);
