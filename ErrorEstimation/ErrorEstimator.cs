using Adjoint.Forward;

namespace Adjoint.ErrorEstimation;

/// <summary>The library's front door: solves a problem, and estimates the error in its quantities of interest. Runs on different threads do not interfere.</summary>
/// <param name="schemes">The schemes that advice may suggest.</param>
public sealed class ErrorEstimator(IEnumerable<Scheme> schemes)
{
    private readonly Scheme[] schemes = [.. schemes];

    /// <summary>An estimator that knows the built-in schemes.</summary>
    public ErrorEstimator()
        : this(Schemes.All)
    {
    }

    /// <summary>Estimates the error in one quantity, with default settings.</summary>
    /// <param name="problem">The equations.</param>
    /// <param name="qoi">The quantity.</param>
    /// <param name="scheme">The time-stepping method.</param>
    /// <param name="steps">The number of equal steps, or a grid.</param>
    /// <exception cref="ProblemException">The input is not valid.</exception>
    /// <exception cref="ComputationException">An implicit solve failed, or a value overflowed.</exception>
    public static QoiEstimate Estimate(Problem problem, Qoi qoi, Scheme scheme, TimeGrid steps) => new ErrorEstimator().Run(new Simulation(problem, [qoi], scheme, steps)).Qois[0];

    /// <summary>Runs a simulation, and estimates the error in each of its quantities.</summary>
    /// <param name="simulation">What to run.</param>
    /// <param name="progress">Told how far the run has come.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="ProblemException">The input is not valid.</exception>
    /// <exception cref="ComputationException">An implicit solve failed, or a value overflowed.</exception>
    public Estimation Run(Simulation simulation, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(simulation);
        return new EstimationRun(simulation, schemes, progress, cancellation).Execute();
    }
}
