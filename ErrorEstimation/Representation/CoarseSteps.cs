using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Signs that the steps miss the solution's shape at an extreme, a crossing or an event. The check can still correct
/// the quantity's value, but its derivatives rest on the computed time and slope there.
/// </summary>
internal static class CoarseSteps
{
    // A derivative of an extreme can be wholly wrong once the steps at it err by this share of the formula's range.
    private const double ShareOfRange = 0.02;

    // A slope counts as unknown if it errs by this share, as it does in steps that shift a crossing by this share.
    private const double ShareOfSlope = 0.1;

    // The linearisation misses about half the share of the error by which a crossing's rate is wrong.
    private const double NonlinearShare = 0.2;

    // What changes a quantity by less than this share of its size may be the noise of the solves.
    private const double NoiseShare = 1e-6;

    /// <summary>Whether the two steps that lead to an extreme or a crossing time err too much.</summary>
    public static bool MissMoment(ErrorBreakdown estimate, Interval[] steps)
    {
        Moment moment = estimate.Moment;
        if (estimate.Qoi.Search is not { } search || moment.IsSudden)
            return false;

        int earlier = Math.Max(0, moment.Step - 1);
        Parts local = estimate.ByStep[moment.Step] + (earlier < moment.Step ? estimate.ByStep[earlier] : default);
        double error = Math.Abs(local.Stepping) - estimate.RoundOff;
        if (search.Condition is not null)
            return error > ShareOfSlope * Math.Max(steps[earlier].Size, steps[moment.Step].Size);
        double range = moment.Turns.Max(turn => turn.Value) - moment.Turns.Min(turn => turn.Value);
        return error + Math.Abs(estimate.Parts.Linearization) > ShareOfRange * range;
    }

    /// <summary>
    /// Whether the error is far from linear after crossings. That of an extreme can be so without any harm.
    /// </summary>
    public static bool MissCrossings(ErrorBreakdown estimate, Interval[] steps) =>
        estimate.Qoi.Search is not { Condition: null }
        && steps.Take(estimate.Moment.Step + 1).Any(step => step.Triggers is not null)
        && Math.Abs(estimate.Parts.Linearization)
            > Math.Max(NonlinearShare * estimate.Parts.Causes, NoiseShare * estimate.Scale);

    /// <summary>Whether the polynomial's slope at a state differs from the terms, as an adjoint weights them.</summary>
    /// <param name="system">The system.</param>
    /// <param name="adjoint">The adjoint.</param>
    /// <param name="state">The state.</param>
    /// <param name="slope">The polynomial's slope.</param>
    /// <param name="rate">The sum of the terms.</param>
    public static bool MissSlope(SplitSystem system, double[] adjoint, double[] state, double[] slope, double[] rate)
    {
        VectorSpace space = system.VectorSpace;
        double[] weight = new double[system.Size];
        system.MultiplyMass(adjoint, weight, transposed: true);
        double noise =
            NoiseShare * space.DotOfMagnitudes(weight, state) / (system.Problem.EndTime - system.Problem.StartTime);
        double gap = Math.Abs(space.Dot(weight, slope) - space.Dot(adjoint, rate));
        return gap > (ShareOfSlope * space.DotOfMagnitudes(weight, slope)) + noise;
    }
}
