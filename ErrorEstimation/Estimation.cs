using Adjoint.Forward;

namespace Adjoint.ErrorEstimation;

/// <summary>The result of a run: the solution, each quantity with its error, and what to change.</summary>
public sealed class Estimation
{
    internal Estimation(Simulation simulation, Trajectory solution, IReadOnlyList<QoiEstimate> qois, Work work)
    {
        (Simulation, Solution, Qois, Work) = (simulation, solution, qois, work);
        foreach (QoiEstimate qoi in qois)
            qoi.Run = this;
    }

    /// <summary>What was run.</summary>
    public Simulation Simulation { get; }

    /// <summary>The computed solution.</summary>
    public Trajectory Solution { get; }

    /// <summary>The quantities, in the order in which they were given.</summary>
    public IReadOnlyList<QoiEstimate> Qois { get; }

    /// <summary>What the user should know: doubts, instability, and parts that cancel.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>What the run cost.</summary>
    public Work Work { get; internal set; }
}

/// <summary>The size and the duration of a run.</summary>
/// <param name="Steps">The number of time steps.</param>
/// <param name="Unknowns">The length of the state.</param>
/// <param name="ForwardSeconds">The time for the forward solve.</param>
/// <param name="EstimateSeconds">The time for the adjoint, the estimate, the check and the advice.</param>
public readonly record struct Work(int Steps, int Unknowns, double ForwardSeconds, double EstimateSeconds);

/// <summary>How far a run has come.</summary>
/// <param name="Phase">What it is doing, in a few words.</param>
/// <param name="Fraction">How much of that is done, from 0 to 1.</param>
public readonly record struct RunProgress(string Phase, double Fraction);
