using Adjoint.ErrorEstimation.Simulations;
using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// The two rungs on which a run can be estimated. On the lean one, the adjoint and the reference solution share the
/// cheapest richer space, and a <see cref="SpaceRemainder"/> tells whether that was enough. On the full one, the
/// adjoint's mesh is halved where that is cheap, and the reference solution has a degree more. A system without a
/// richer space has one rung.
/// </summary>
internal sealed class Ladder
{
    // A finer adjoint is worth a second sweep if the lean one may be off by this share of the error.
    private const double ShareForFinerAdjoint = 0.02;

    // At shocks, the linearisation alone can miss twice this share, however fine the adjoint is.
    private const double ShareAtShocks = 0.15;

    private readonly Lazy<EstimationSetup> full;

    /// <exception cref="ProblemException">
    /// The check has to start on the full rung, which does not fit the memory.
    /// </exception>
    public Ladder(EstimationSetup first)
    {
        full = new(() => first.IsLean ? first.Climb() : first);

        // The remainder looks at a few times and at whole cells, and knows only the layer at the end time. So narrow
        // data, events and quantities that end earlier start on the full rung.
        bool hasNarrowData = first.Features.CutCount > 0 || first.SpaceFeatures is { HasNarrowData: true };
        bool isInterrupted = first.Forward.Problem.Events.Count > 0 || first.Quantities.Any(data => !data.EndsWithRun);
        First = hasNarrowData || isInterrupted || first.AdjointSpace.Next is null ? Full : first;

        double needed = SpaceMemory.OfFullRung(first.Simulation);

        // All ranks must take the same way, so the one with the least memory decides.
        double available = first.Forward.Ranks.Min(first.Simulation.AvailableBytes);
        HasRoomForFull = needed <= available;
        if (!HasRoomForFull && !First.IsLean && first.Simulation.Check && first.Forward.ConservationLaw is null)
        {
            throw new ProblemException(
                $"The check of this run {SpaceMemory.Shortage(needed, available)} Narrow data, events, algebraic "
                    + "unknowns and early quantities each take a richer check. Use fewer cells, or turn the check off."
            );
        }
    }

    /// <summary>The rung to start on, as far as the data tell.</summary>
    public EstimationSetup First { get; }

    /// <summary>Whether the reference solution of the full rung may fit the memory.</summary>
    public bool HasRoomForFull { get; }

    public EstimationSetup Full => full.Value;

    /// <summary>Whether the full rung has an adjoint that would change an estimate of the lean one.</summary>
    public static bool NeedsFinerAdjoint(EstimationSetup lean, ErrorBreakdown estimate, Remainder inSpace)
    {
        double share = lean.Forward.ConservationLaw is null ? ShareForFinerAdjoint : ShareAtShocks;
        double noise = lean.Forward.Accuracy.QuantityNoise * estimate.Scale;
        bool isEnough = inSpace.Size <= Math.Max(share * Math.Abs(estimate.Error), noise);
        return lean.AdjointSpace.Finer is not null && !isEnough;
    }

    /// <summary>The estimates without a second solution, from the lowest rung whose adjoint is fine enough.</summary>
    public ErrorBreakdown[] Estimate(Trajectory trajectory, PhaseReporter phases)
    {
        if (!First.IsLean || First.AdjointSpace.Finer is null)
            return BackwardSweep.Run(First, trajectory, phases.Begin("Estimating"));

        SpaceRemainder remainder = new(First, new ForwardSamples(First, trajectory), First.AdjointSpace.Next!());
        ErrorBreakdown[] lean = BackwardSweep.Run(First, trajectory, phases.Begin("Estimating"), onlooker: remainder);
        bool climbs = lean.Where((estimate, q) => NeedsFinerAdjoint(First, estimate, remainder.Of(q, estimate))).Any();
        return climbs ? BackwardSweep.Run(Full, trajectory, phases.Begin("Estimating again")) : lean;
    }
}
