using static System.FormattableString;

namespace Adjoint.Forward.Events;

/// <summary>What users are told when events or the search along a solution go wrong.</summary>
internal static class EventMessages
{
    public const string NeedsOde =
        "A condition needs an ODE, since its time would differ from place to place. Give the event times or a period.";

    public const string SetsNothing = "It sets no unknown. Give the new value of at least one.";

    public static string Chatter(string name, double time) =>
        Invariant($"Event '{name}' happens again and again without end at t = {time:G8}. ")
        + "End the run before that, or let the model come to rest there: add a gap between a switch's two "
        + "thresholds, or stop a bounce below some speed.";

    public static string NotFinite(string name, double time) =>
        Invariant($"At t = {time:G8}, event '{name}' gives a value that is not finite. ")
        + "Look for a division by zero, or a root or logarithm of a negative number.";

    public static string NoValue(double time) =>
        Invariant($"At t = {time:G8}, a condition or an extreme's formula has no value. ")
        + "Look for a root or logarithm of a negative number, or use more steps.";

    public static string TooManyTurns(double time) =>
        Invariant($"After t = {time:G8}, a condition or an extreme's formula turns too often within one step. ")
        + "Use more steps.";
}
