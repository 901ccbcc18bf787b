namespace Adjoint.Forward.Marching;

/// <summary>Turns a computed need for steps into a whole number.</summary>
internal static class StepCounts
{
    // A number that is whole but for round-off is not rounded up.
    private const double Slack = 1e-6;

    public static double RoundUp(double steps) => Math.Ceiling(steps - Slack);
}
