using static System.FormattableString;

namespace Adjoint.Forward.Systems;

/// <summary>The reasons for which a derivative is unknown. "It" is the parameter.</summary>
internal static class GradientMessages
{
    public const string MovesJump =
        "It moves a jump in a formula. Write that jump as an event, or smooth it, for example with tanh.";

    public const string AtKink = "Its value lies exactly on a jump or a kink of a formula or a C# function.";

    public const string JumpsWithState =
        "A formula can jump as the unknowns change, and the adjoint does not follow such a jump. "
        + "Write it with min, max or abs if it is continuous, or else as an event.";

    public const string Shocks = "The solution can form shocks, across which the adjoint gives no reliable derivative.";

    public const string WeakInflow = "Conservative data turn a Dirichlet value into a flux, which is not followed.";

    public const string ChangesKind = "Changing it would give a problem of another kind, as with a capacity of 0.";

    public const string TooDeep = "It enters through too long a chain of formulas.";

    public const string NotFinite = "A formula or a function has no finite derivative by it along the solution.";

    public const string NoCrossing = "The quantity's condition never holds, or is only touched.";

    public const string ExtremeAtKink = "The extreme lies on a kink of a formula.";

    public const string UnresolvedCrossings =
        "The steps are too long to show when or how fast an event's threshold is passed. Use more steps.";

    public const string ChangesSchedule =
        "The function that creates the problem uses it in the time span, the breaks, the events or the size. "
        + "For events, use Formula.Parameter and add them afterwards.";

    public const string Altered =
        "The terms, the mass or the initial values were changed after WithParameters. Change them inside its function.";

    public const string WrongProduct = "The given product disagrees with differences of the terms. Check it.";

    public const string TooSmall = "It is too small for differences to show its effect. Give the product.";

    public static string Sets(string key) => $"It sets {key}, which is fixed before the run. Compare two runs instead.";

    public static string Grazes(double time) => Invariant($"An event at t = {time:G6} only touches its threshold.");

    public static string Coincides(double time) =>
        Invariant($"It moves an event at t = {time:G6} against something else that happens or ends at that time.");

    public static string CrossingCoincides(double time) =>
        Invariant($"An event's condition turns true at t = {time:G6}, just as something else happens or ends. ")
        + "Change the data a little, so that the two come apart.";

    public static string Unresolved(double time) =>
        Invariant($"The steps are too long to follow the solution at t = {time:G6}. Use more steps.");

    public static string JumpCoincides(double time) =>
        Invariant($"It moves a jump at t = {time:G6} against something else that happens, peaks or ends there.");

    public static string MovesJumpInCode(double time) =>
        Invariant($"It moves a jump of a C# term at t = {time:G6}. Write that jump as an event or in a formula.");

    public static string CodeJumpsWithState(double time) =>
        Invariant($"A C# function jumps as the unknowns change, at t = {time:G6}, ")
        + "and the adjoint does not follow such a jump. Write it as an event, or smooth it.";

    public static string FunctionJumps(double argument) =>
        Invariant($"A C# function in a formula jumps at the argument {argument:G6}. Smooth it, or use an event.");

    public static string CodeTooRough(double time) =>
        Invariant($"A C# function has too many jumps or kinks in the step from t = {time:G6} to try what moves each. ")
        + "Use more steps, or write it as a formula.";

    public static string FunctionTooRough(double argument) =>
        Invariant($"A C# function in a formula is too rough near the argument {argument:G6} to rule out a jump. ")
        + "Smooth it, or give it as measured data.";

    public static string TimedChange(string name) => $"It moves the event '{name}' of a PDE, whose new values use t.";
}
