using Adjoint.ErrorEstimation.Quantities;
using Adjoint.ErrorEstimation.Trust.Reference;
using Adjoint.Numerics.Polynomials;
using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>The doubts about events, and about quantities whose time is sought.</summary>
internal static class MomentDoubts
{
    public static Doubt Never(Moment moment)
    {
        Probe nearest = moment.Turns.MaxBy(turn => turn.Value);
        return new Doubt(
            DoubtCause.NeverHolds,
            Invariant($"The condition never holds up to t = {moment.Time:G6}, which is given in place of its time. ")
                + Invariant(
                    $"It comes nearest at t = {nearest.Place:G6}, where it lacks {Math.Abs(nearest.Value):G3}. "
                )
                + "Run for longer, or ask for the formula's max to see how certain that is."
        );
    }

    public static Doubt OnlyByError(double time, double end) =>
        new(
            DoubtCause.Grazing,
            Invariant($"The condition holds at t = {time:G6} in this run, ")
                + Invariant($"but never up to t = {end:G6} in an accurate solution. ")
                + "The solution grazes its threshold, or meets it later. Use more steps, or run for longer."
        );

    public static Doubt Grazing(double time) =>
        new(
            DoubtCause.Grazing,
            Invariant($"Near t = {time:G6} the solution only grazes the condition's threshold, ")
                + "so that its error may decide when the condition first holds. "
                + "Use more steps, or ask for the formula's max instead."
        );

    public static Doubt Rival(Moment moment, double rival) =>
        new(
            DoubtCause.Grazing,
            Invariant(
                $"The extreme at t = {moment.Time:G6} has a rival at t = {rival:G6}, which lies within the error. "
            ) + "Either may be the true one, and the parts and any derivatives describe the first."
        );

    public static Doubt UnmatchedEvent(EventCounts counts) =>
        new(
            DoubtCause.Grazing,
            Invariant($"Event '{counts.Name}' happens {counts.Computed} times in this run, ")
                + Invariant($"but {counts.Reference} times in an accurate solution. ")
                + "The solution grazes its threshold, or meets it near the quantity's end. Use more steps."
        );
}
