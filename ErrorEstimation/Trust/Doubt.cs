using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward.Systems;
using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>Why an estimate is not trusted. Code decides by this, and never by a doubt's text.</summary>
internal enum DoubtCause
{
    /// <summary>The check was off.</summary>
    Unchecked,

    /// <summary>The data have a feature that no quadrature follows.</summary>
    UnresolvedData,

    /// <summary>A step of an unstable run jumped over a pole.</summary>
    JumpedPole,

    /// <summary>The reference solution did not reach the end time.</summary>
    FailedReference,

    /// <summary>The quantity jumps with the state inside the cells.</summary>
    JumpingQuantity,

    /// <summary>The condition whose time was asked for never holds.</summary>
    NeverHolds,

    /// <summary>A small error can move an event, a crossing or an extreme far.</summary>
    Grazing,

    /// <summary>A step jumps over a layer.</summary>
    Layer,

    /// <summary>The equation is ill posed near the computed solution.</summary>
    ExplodingAdjoint,

    /// <summary>The error is too large for the estimate's linearisation.</summary>
    Linearization,

    /// <summary>Finite volumes do not settle on the entropy solution.</summary>
    Shocks,

    /// <summary>The steps or the mesh are too coarse for the adjoint.</summary>
    Resolution,

    /// <summary>Rounding errors hide the error.</summary>
    RoundOff,
}

/// <summary>A cause for distrust, with the sentences that tell the user what to change.</summary>
internal sealed record Doubt(DoubtCause Cause, string Text)
{
    // A run of the first length, in its fastest time scales, keeps six digits. From the second on, that is worth
    // saying.
    private const double SafeStiffness = 1e9;
    private const double LongRunStiffness = 1e10;

    public static Doubt Unchecked { get; } =
        new(DoubtCause.Unchecked, "The estimate is unchecked, because the trust check is off.");

    public static Doubt JumpingQuantity { get; } =
        new(
            DoubtCause.JumpingQuantity,
            "The quantity compares an unknown inside an integral over space, and no quadrature follows that jump. "
                + "Smooth it, as in (1 + tanh((u - 0.5) / 0.02)) / 2, or write a kink with min, max or abs."
        );

    public static Doubt RoughIntegrand { get; } =
        new(
            DoubtCause.Resolution,
            "The quantity's integrand switches too often within a step, or is too noisy, to be integrated. "
                + "Use more steps, or smooth it."
        );

    public static Doubt ExplodingAdjoint { get; } =
        new(
            DoubtCause.ExplodingAdjoint,
            "The adjoint grows without bound, so the equation is ill posed near the computed solution. "
                + "Look for a diffusion that turns negative where the solution undershoots, "
                + "and guard it, as in max(0, u)."
        );

    public static Doubt Shock { get; } =
        new(
            DoubtCause.Linearization,
            "The error at a shock is too large to linearise, and the quantity's weight varies across the shock. "
                + "Refine the mesh there."
        );

    public static Doubt UnsettledShocks { get; } =
        new(
            DoubtCause.Shocks,
            "Finite volumes on finer meshes do not settle on the quantity well enough to confirm so small an error. "
                + "That is usual for a point or a sharp weight beside a shock or a contact. "
                + "Refine the mesh, or widen the weight."
        );

    public static Doubt NoEntropySolution { get; } =
        new(
            DoubtCause.Shocks,
            "The finite volumes that check an estimate at shocks failed, need too many steps, or cannot see the data. "
                + "Look for a vacuum, a dry bed, states at which the waves are not real, or data narrower than a cell."
        );

    public static Doubt CoarseMesh { get; } =
        new(
            DoubtCause.Resolution,
            "The mesh is too coarse for the adjoint: a richer space gives another estimate. "
                + "Refine the mesh, or halve it once more for the adjoint."
        );

    public static Doubt NoRoomForCheck { get; } =
        new(
            DoubtCause.Linearization,
            "Much of the error is nonlinear, and the richer check that this calls for does not fit the memory. "
                + "Use more steps, or a machine with more memory."
        );

    public static Doubt NoRichestSpace { get; } =
        new(
            DoubtCause.Resolution,
            "Nothing shows how much of the error in space the richer discretisation shares. "
                + "Give the SemiDiscretization a richest one too."
        );

    public static Doubt SlowSpaces { get; } =
        new(
            DoubtCause.Resolution,
            "The richer discretisation is not much better than the first: the richest gives another estimate. "
                + "Refine each by a larger factor, or start from a finer grid, and check the maps."
        );

    public static Doubt LongSteps { get; } =
        new(
            DoubtCause.Resolution,
            "The steps are too long for the adjoint or the quantity: a second method gives another estimate. "
                + "Use more steps, and leave the adjoint's resolution automatic."
        );

    public static Doubt RoundOff(ErrorBreakdown estimate) =>
        new(DoubtCause.RoundOff, "The estimate is lost in round-off. " + RoundOffRemedy(estimate));

    /// <summary>Where the rounding errors of the rates come from, and how to lower them.</summary>
    public static string RoundOffRemedy(ErrorBreakdown estimate)
    {
        if (estimate.TimeRounding > estimate.Cancellation)
        {
            return "The times are so large beside the length of the run that their rounding shows. "
                + "Count the time from the start, so that the run begins at t = 0.";
        }

        Stiffness stiffness = estimate.Stiffness;
        string cells = estimate.ByCell.Count > 0 ? " Fewer cells also lower the round-off." : "";
        if (stiffness.OfRun < LongRunStiffness)
        {
            return "Large terms cancel, and their rounding errors add up over the run. If an unknown varies little "
                + $"beside its size, solve for its distance from a constant.{cells}";
        }

        return Invariant($"The run lasts {stiffness.OfRun:0e0} times its fastest time scale, ")
            + "and the rounding errors of the fast terms add up over it. "
            + "If the solution has come to rest, end earlier: "
            + Invariant($"a run of length {SafeStiffness / stiffness.Rate:0e0} keeps about 6 digits. ")
            + $"If not, replace the fastest process by its equilibrium.{cells}";
    }

    public static Doubt FailedReference(double time) =>
        new(
            DoubtCause.FailedReference,
            Invariant($"An accurate solution could not be continued past t = {time:G4}. ")
                + "If a term switches with an unknown there, as friction or a melting front does, smooth the switch. "
                + "Else the true solution may blow up there, or change much faster than the steps. "
                + "Use more steps, or an earlier end time."
        );

    public static Doubt Layer(Interval step) =>
        new(
            DoubtCause.Layer,
            Invariant(
                $"The solution has a layer between t = {step.Start:G4} and {step.End:G4} that the step jumps over. "
            ) + "Use much shorter steps there; a tolerance places them for you."
        );

    public static Doubt Chaos(double growth, bool amplifiesRoundOff) =>
        new(
            DoubtCause.Linearization,
            Invariant($"Small changes grow by a factor of {growth:0e0}, as in chaos, ")
                + "and the computed solution has left the true one. "
                + (
                    amplifiesRoundOff
                        ? "Round-off alone does that, so only an earlier end time helps."
                        : "Use many more steps, a scheme of higher order, or an earlier end time."
                )
        );

    public static Doubt FarFromTrueSolution(bool hasMesh) =>
        new(
            DoubtCause.Linearization,
            "The computed solution is too far from the true one for the estimate's linearisation. "
                + (hasMesh ? "Use more steps and cells." : "Use more steps.")
        );
}
