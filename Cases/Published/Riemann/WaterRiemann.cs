namespace Adjoint.Cases.Published.Riemann;

/// <summary>Water of a depth and a velocity.</summary>
internal readonly record struct Water(double Depth, double Velocity);

/// <summary>
/// The shallow water equations on a wet bed, for the depth and the discharge. A shock or a fan runs to each side of one
/// middle state. Across a fan u + 2c or u - 2c is constant, and across a shock the conditions of Rankine and Hugoniot
/// hold.
/// </summary>
internal sealed class WaterRiemann : RiemannSolution
{
    private readonly double gravity;
    private readonly Water left;
    private readonly Water right;
    private readonly Water middle;

    public WaterRiemann(Water left, Water right, double gravity)
    {
        this.gravity = gravity;
        this.left = left;
        this.right = right;
        double depth = FindMiddle(Gap, Math.Max(left.Depth, right.Depth));
        middle = new Water(depth, left.Velocity - Slowing(left, depth));

        (double leftHead, double leftTail) = Wave(left, -1);
        (double rightHead, double rightTail) = Wave(right, 1);
        Edges = [leftHead, leftTail, rightTail, rightHead];

        double Gap(double h) =>
            (Slowing(left, h) + Slowing(right, h) + right.Velocity - left.Velocity)
            / (Celerity(left.Depth) + Celerity(right.Depth));
    }

    public override IReadOnlyList<double> Edges { get; }

    public override double[] At(double speed)
    {
        Water water = Edges.Count(edge => edge < speed) switch
        {
            0 => left,
            1 => InFan(left, -1, speed),
            2 => middle,
            3 => InFan(right, 1, speed),
            _ => right,
        };
        return [water.Depth, water.Depth * water.Velocity];
    }

    private double Celerity(double depth) => Math.Sqrt(gravity * depth);

    /// <summary>
    /// By how much a wave slows the water of one side on its way towards the other, if it leaves a depth behind.
    /// </summary>
    private double Slowing(Water side, double depth) =>
        depth > side.Depth
            ? (depth - side.Depth) * Math.Sqrt(gravity * (depth + side.Depth) / (2 * depth * side.Depth))
            : 2 * (Celerity(depth) - Celerity(side.Depth));

    /// <summary>
    /// The speeds of the front and the back of the wave that runs into a side, in a direction of -1 or 1.
    /// </summary>
    private (double Head, double Tail) Wave(Water side, int direction)
    {
        if (middle.Depth <= side.Depth)
        {
            return (
                side.Velocity + (direction * Celerity(side.Depth)),
                middle.Velocity + (direction * Celerity(middle.Depth))
            );
        }

        double shock =
            side.Velocity
            + (direction * Math.Sqrt(gravity * middle.Depth * (middle.Depth + side.Depth) / (2 * side.Depth)));
        return (shock, shock);
    }

    private Water InFan(Water side, int direction, double speed)
    {
        double celerity = ((2 * Celerity(side.Depth)) + (direction * (speed - side.Velocity))) / 3;
        return new Water(celerity * celerity / gravity, speed - (direction * celerity));
    }
}
