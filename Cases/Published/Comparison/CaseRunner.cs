using Adjoint.ErrorEstimation;

namespace Adjoint.Cases.Published.Comparison;

/// <summary>Runs the simulations of a case, and puts the name of each before its phases in the progress.</summary>
internal sealed class CaseRunner(IProgress<RunProgress>? progress, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public QoiEstimate Estimate(string name, Simulation simulation) =>
        new ErrorEstimator().Run(simulation, progress is null ? null : new NamedProgress(name, progress), cancellation).Qois[0];
}
