using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>Evaluates tapes whose only variable is the time.</summary>
internal static class TimeTapes
{
    /// <summary>Runs a tape at a time, and returns its first result.</summary>
    public static double RunAt(this Tape tape, double time)
    {
        foreach ((_, int register) in tape.Inputs)
            tape.Set(register, time);
        tape.Run();
        return tape.Result(0);
    }
}
