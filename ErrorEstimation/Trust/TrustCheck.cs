using System.Diagnostics;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.ErrorEstimation.Trust.Shocks;
using Adjoint.Forward;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>
/// Checks a run's estimates against a second solution: the reference solution, or at shocks the entropy solution. It
/// starts with the cheapest evidence, and climbs the ladder only where that leaves doubt.
/// </summary>
internal sealed class TrustCheck(Ladder ladder)
{
    // A step of the reference solution with fewer entries is over before another thread has woken.
    private const int EntriesForOverlap = 2000;

    private readonly Stopwatch clock = new();
    private readonly bool followsBeside = ladder.First.OverlapsStages && ladder.First.Richer.Size >= EntriesForOverlap;

    // Finite volumes get no cells at narrow data, and would miss their effect on every mesh alike.
    private readonly IConservationLaw? law = ladder.First.SpaceFeatures is { HidesFromHalving: true }
        ? null
        : ladder.First.Forward.ConservationLaw;
    private ReferenceCheck reference = new(ladder.First);

    // The step that the reference solution is crossing while the forward solve takes the next.
    private Lazy<TimeStep>? crossing;
    private double[]? endState;
    private int followedSteps;

    /// <summary>Its share of the memory budget.</summary>
    public long Budget => reference.Budget;

    public long PeakBytes => reference.PeakBytes;

    /// <summary>The time that it took while the forward solve ran.</summary>
    public double FollowingSeconds => clock.Elapsed.TotalSeconds;

    /// <summary>Sees the next step of the forward solve.</summary>
    public void Follow(Trajectory trajectory, TimeStep step)
    {
        clock.Start();
        if (law is null)
            FollowWithReference(trajectory, step);
        if (ladder.First.SpaceFeatures is { WatchesSteps: true } features)
        {
            endState ??= new double[ladder.First.Forward.Size];
            step.Evaluate(1, endState);
            features.Follow(followedSteps, step.Interval, step.Start, endState);
        }

        followedSteps++;
        clock.Stop();
    }

    /// <summary>A grid that resolves the layers which the steps jump over, if they spoil an estimate.</summary>
    public double[]? LayerTimes(IEnumerable<Verdict> verdicts) =>
        verdicts.Any(verdict => verdict.Doubt is not null) ? reference.LayerTimes() : null;

    /// <summary>Estimates and judges each quantity's error.</summary>
    public Verdict[] Judge(Trajectory trajectory, PhaseReporter phases)
    {
        EstimationSetup setup = ladder.First;
        bool canClimb = setup.IsLean && ladder.HasRoomForFull;
        if (law is not null)
            return new ShockCheck(setup, law, JudgeOnLastRung, phases).Judge(() => ladder.Estimate(trajectory, phases));
        if (setup.Forward.ConservationLaw is not null)
            return [.. JudgeOnLastRung().Select(ShockCheck.Unconfirmed)];
        return (canClimb ? reference.TrySettle(trajectory, phases) : null) ?? JudgeOnLastRung();

        Verdict[] JudgeOnLastRung()
        {
            ErrorBreakdown[]? lasting = reference.LastingEstimates;
            if (canClimb)
                reference = new ReferenceCheck(ladder.Full);
            return (lasting is null ? null : reference.TryConfirm(lasting, trajectory, phases))
                ?? reference.Judge(trajectory, phases);
        }
    }

    /// <summary>The reference solution has a system of its own, and only reads the step.</summary>
    private void FollowWithReference(Trajectory trajectory, TimeStep step)
    {
        if (!followsBeside)
        {
            reference.Follow(trajectory, step);
            return;
        }

        if (followedSteps == 0)
            reference.PrepareAhead();
        _ = crossing?.Value;
        crossing = Threads.Ahead(sideBySide: true, Cross);
        if (followedSteps == trajectory.Intervals.Length - 1)
            _ = crossing.Value;

        TimeStep Cross()
        {
            reference.Follow(trajectory, step);
            return step;
        }
    }
}
