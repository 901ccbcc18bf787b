namespace Adjoint.Cases.Published.Riemann;

/// <summary>An ideal gas by its density, its velocity and its pressure.</summary>
internal readonly record struct Gas(double Density, double Velocity, double Pressure)
{
    /// <summary>Its density, momentum and total energy.</summary>
    public double[] Conserved(double gamma) =>
        [Density, Density * Velocity, (Pressure / (gamma - 1)) + (Density * Velocity * Velocity / 2)];
}

/// <summary>
/// Euler's equations without a vacuum, for the density, the momentum and the energy. A shock or a fan runs to each side
/// of a contact, across which the velocity and the pressure are the same.
/// </summary>
internal sealed class GasRiemann : RiemannSolution
{
    private readonly double gamma;
    private readonly Gas left;
    private readonly Gas right;
    private readonly double pressure;
    private readonly double velocity;

    public GasRiemann(Gas left, Gas right, double gamma)
    {
        this.gamma = gamma;
        this.left = left;
        this.right = right;
        pressure = FindMiddle(Gap, Math.Max(left.Pressure, right.Pressure));
        velocity = left.Velocity - Slowing(left, pressure);

        (double leftHead, double leftTail) = Wave(left, -1);
        (double rightHead, double rightTail) = Wave(right, 1);
        Edges = [leftHead, leftTail, velocity, rightTail, rightHead];

        double Gap(double p) =>
            (Slowing(left, p) + Slowing(right, p) + right.Velocity - left.Velocity) / (Sound(left) + Sound(right));
    }

    public override IReadOnlyList<double> Edges { get; }

    public override double[] At(double speed)
    {
        Gas gas = Edges.Count(edge => edge < speed) switch
        {
            0 => left,
            1 => InFan(left, -1, speed),
            2 => Behind(left),
            3 => Behind(right),
            4 => InFan(right, 1, speed),
            _ => right,
        };
        return gas.Conserved(gamma);
    }

    private double Sound(Gas gas) => Math.Sqrt(gamma * gas.Pressure / gas.Density);

    /// <summary>The mass that crosses a shock into a side in unit time, if it leaves a pressure behind.</summary>
    private double MassFlux(Gas side, double behind) =>
        Math.Sqrt(side.Density * (((gamma + 1) * behind) + ((gamma - 1) * side.Pressure)) / 2);

    /// <summary>
    /// By how much a wave slows the gas of one side on its way towards the other, if it leaves a pressure behind.
    /// </summary>
    private double Slowing(Gas side, double behind) =>
        behind > side.Pressure
            ? (behind - side.Pressure) / MassFlux(side, behind)
            : 2 * Sound(side) / (gamma - 1) * (Math.Pow(behind / side.Pressure, (gamma - 1) / (2 * gamma)) - 1);

    /// <summary>The gas between a side's wave and the contact.</summary>
    private Gas Behind(Gas side)
    {
        double ratio = pressure / side.Pressure;
        double compression =
            ratio > 1
                ? (((gamma + 1) * ratio) + gamma - 1) / (((gamma - 1) * ratio) + gamma + 1)
                : Math.Pow(ratio, 1 / gamma);
        return new Gas(compression * side.Density, velocity, pressure);
    }

    /// <summary>
    /// The speeds of the front and the back of the wave that runs into a side, in a direction of -1 or 1.
    /// </summary>
    private (double Head, double Tail) Wave(Gas side, int direction)
    {
        if (pressure <= side.Pressure)
            return (side.Velocity + (direction * Sound(side)), velocity + (direction * Sound(Behind(side))));
        double shock = side.Velocity + (direction * MassFlux(side, pressure) / side.Density);
        return (shock, shock);
    }

    private Gas InFan(Gas side, int direction, double speed)
    {
        double sound = ((2 * Sound(side)) + (direction * (gamma - 1) * (speed - side.Velocity))) / (gamma + 1);
        double expansion = Math.Pow(sound / Sound(side), 2 / (gamma - 1));
        return new Gas(
            expansion * side.Density,
            speed - (direction * sound),
            Math.Pow(expansion, gamma) * side.Pressure
        );
    }
}
