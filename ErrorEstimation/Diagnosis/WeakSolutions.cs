using Adjoint.ErrorEstimation.Trust;
using Adjoint.Fem;
using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Diagnosis;

/// <summary>A larger viscosity, with the size of each quantity's error when it is used.</summary>
internal sealed record ViscosityCure(EntropyViscosity Viscosity, double[] Errors);

/// <summary>
/// With too little viscosity, a system or a flux that is not convex can tend to a weak solution that is not the entropy
/// solution. Its residual is small, so the adjoint hardly sees that error, and no refinement lowers it. More viscosity
/// does, while it raises the error of a run that is merely too coarse.
/// </summary>
internal static class WeakSolutions
{
    // From this share of the error on, what the adjoint misses is more than the smearing of the right shocks.
    private const double MissedShare = 0.5;

    // The viscosity's factor is raised by these in turn. Its cap hides smaller changes.
    private static readonly double[] Raisings = [4, 16];

    // A viscosity that lowers the error by this factor has changed the waves, not only their width.
    private const double LeastGain = 2;

    /// <summary>
    /// The least of a few viscosities that brings the run clearly nearer to the entropy solution, if one does.
    /// </summary>
    public static ViscosityCure? Cure(Simulation simulation, Trajectory solution, Verdict[] verdicts)
    {
        if (solution.System.ConservationLaw is not { HasOnlyPlainShocks: false } || !verdicts.Any(IsMissed))
            return null;

        ProblemSpace space = ProblemSpace.Of(simulation.Problem);
        foreach (double raising in Raisings)
        {
            EntropyViscosity viscosity = Raise(space.Viscosity!, raising);
            if (TryErrors(simulation with { Problem = space.With(viscosity) }, verdicts) is not { } errors)
                return null;
            if (verdicts.Zip(errors, IsCured).Contains(true))
                return new ViscosityCure(viscosity, errors);
        }

        return null;
    }

    private static bool IsMissed(Verdict verdict) =>
        verdict.Doubt is null && Math.Abs(verdict.Estimate.Parts.Linearization) > MissedShare * verdict.BestError;

    private static bool IsCured(Verdict verdict, double error) =>
        IsMissed(verdict) && LeastGain * error <= verdict.BestError;

    /// <summary>Neither constant stays below its default.</summary>
    private static EntropyViscosity Raise(EntropyViscosity viscosity, double raising)
    {
        EntropyViscosity usual = new();
        return viscosity with
        {
            CE = Math.Max(raising * viscosity.CE, usual.CE),
            CMax = Math.Max(viscosity.CMax, usual.CMax),
        };
    }

    private static double[]? TryErrors(Simulation trial, Verdict[] verdicts)
    {
        try
        {
            return
            [
                .. verdicts.Zip(trial.SolveForValues(), (verdict, value) =>
                    Math.Abs((verdict.BestValue ?? verdict.Estimate.CorrectedValue) - value)
                ),
            ];
        }
        catch (ComputationException)
        {
            return null;
        }
    }
}
