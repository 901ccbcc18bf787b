using System.Numerics;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using static System.FormattableString;

namespace Adjoint.Forward.External;

/// <summary>Stands for another solver: its steps end at the states which that one has computed.</summary>
internal sealed class ExternalScheme(ExternalSolution solution) : Scheme("another solver")
{
    // Solvers of high order take long steps, which only a polynomial of high degree follows to within their error.
    private const int Degree = 7;

    // A file with four digits rounds an initial value by less than this share of its unknown's size.
    private const double InitialSlack = 1e-3;

    private readonly double[] times = [.. solution.Times];

    public override string Family => "external";

    /// <summary>The solver's own order is not known. This is that of the polynomials between its states.</summary>
    public override int Order => Degree;

    internal override int ReconstructionDegree => Degree;

    internal override double Cost => Degree;

    // It refuses algebraic equations itself, since the remedy is not another scheme.
    internal override bool TakesAlgebraicEquations => true;

    internal override bool SplitsAlgebraicEquations => true;

    private double TimeSize => Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));

    /// <summary>Nothing is known of the solver's stability, so no growth is blamed on it.</summary>
    public override double Amplification(Complex explicitPart, Complex implicitPart) =>
        Math.Exp(Math.Min(0, explicitPart.Real + implicitPart.Real));

    /// <summary>The solver's state at a time, or null if it has stepped over that time.</summary>
    public IReadOnlyList<double>? StateAt(double time, Problem problem)
    {
        if (time >= problem.EndTime - problem.TimeSlack)
            return solution.States[^1];
        int found = Array.BinarySearch(times, time);
        int next = Math.Clamp(found >= 0 ? found : ~found, 1, times.Length - 1);
        int nearest = times[next] - time <= time - times[next - 1] ? next : next - 1;
        return Math.Abs(times[nearest] - time) <= Interval.GivenTimeRoundOff * TimeSize
            ? solution.States[nearest]
            : null;
    }

    internal override Stepper CreateStepper(SplitSystem system, int degree)
    {
        ProblemException.ThrowUnless(
            system is { HasPlainStates: true, Algebraic: null, Problem.Events.Count: 0 },
            $"Another solver's states need an ODE without events or algebraic equations. Use one of the Schemes."
        );
        VerifyTimes(system.Problem);
        VerifyStart(system);
        return new ExternalStepper(system, this, degree);
    }

    private void VerifyTimes(Problem problem)
    {
        double miss = Math.Max(Math.Abs(times[0] - problem.StartTime), Math.Abs(times[^1] - problem.EndTime));
        ProblemException.ThrowUnless(
            miss <= Interval.GivenEndRoundOff * TimeSize,
            $"The given solution runs from {times[0]} to {times[^1]}. Give the problem the same time span."
        );
        foreach (double time in problem.QuantityTimes)
        {
            ProblemException.ThrowUnless(
                StateAt(time, problem) is not null,
                $"A quantity is taken at t = {time}, where the given solution has no state. Let the solver write one."
            );
        }
    }

    private void VerifyStart(SplitSystem system)
    {
        IReadOnlyList<double> first = solution.States[0];
        ProblemException.ThrowUnless(
            first.Count == system.Size,
            $"The given states have {first.Count} values, but the problem has {system.Size}. Give one for each unknown."
        );
        for (int entry = 0; entry < first.Count; entry++)
        {
            // An entry that stays near 0 may differ by the rounding of the others.
            double miss = Math.Abs(first[entry] - system.Initial[entry]);
            if (miss == 0 || miss <= InitialSlack * solution.States.Max(state => Math.Abs(state[entry])))
                continue;
            if (miss <= Interval.TimeRoundOff * system.VectorSpace.MaxNorm(system.Initial))
                continue;
            throw new ProblemException(
                Invariant($"Entry {entry} of the given solution starts at {first[entry]}, ")
                    + Invariant($"but that of the problem at {system.Initial[entry]}. ")
                    + "Check the initial values, and the order of the unknowns."
            );
        }
    }
}
