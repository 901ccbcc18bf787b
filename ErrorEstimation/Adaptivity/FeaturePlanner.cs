using Adjoint.Fem;
using Adjoint.Fem.Discretization;
using Adjoint.Forward.Features;
using Adjoint.Forward.Stepping;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>
/// Plans the passes that narrow features in space call for. The parts do not locate what the estimate cannot hold, and
/// their model of the error does not apply to cells that are far wider than a feature.
/// </summary>
internal sealed class FeaturePlanner(Tolerance tolerance)
{
    // One pass divides the cells and the steps at an unresolved feature by this factor.
    private const int Factor = 4;

    // So many passes reach the narrowest feature that is within reach, and one more allows for its moving.
    private const int MostRounds = 5;

    // Narrow data get their cells once they cause this share of the tolerance.
    private const double LeastShareOfTolerance = 0.1;

    // Cells that resolve the data lower the error, so only round-off raises it by this factor.
    private const double SpoiledFactor = 10;

    private int rounds;

    // The largest error of the pass before narrow data got their cells, once they have.
    private double? errorBeforeResolving;

    /// <summary>What follows a pass on account of such features, or null if they call for nothing.</summary>
    public Plan? After(Estimation run)
    {
        if (run.SpaceFeatures is not { } features)
            return null;
        if (run.Qois.Max(qoi => Math.Abs(qoi.Error)) > SpoiledFactor * errorBeforeResolving)
            return Plan.Stop(features.TooNarrow);
        if (!run.Simulation.Check && features.WatchesSteps)
            Follow(run, features);
        return features.Unresolved is [_, ..] unresolved ? Approach(run, unresolved) : ResolveData(run, features);
    }

    /// <summary>Without the check, nothing has looked at the steps yet.</summary>
    private static void Follow(Estimation run, SpaceFeatures features)
    {
        double[] end = new double[run.Solution.System.Size];
        for (int index = 0; index < run.Solution.StepCount; index++)
        {
            TimeStep step = run.Solution[index];
            step.Evaluate(1, end);
            features.Follow(index, step.Interval, step.Start, end);
        }
    }

    private Plan Approach(Estimation run, IReadOnlyList<UnresolvedFeature> unresolved)
    {
        if (unresolved.FirstOrDefault(feature => feature.Cells.Count + feature.Steps.Count == 0) is { } hopeless)
            return Plan.Stop(hopeless.Text);

        rounds++;
        HashSet<int> cells = [.. unresolved.SelectMany(feature => feature.Cells)];
        double stepParts = unresolved.Any(feature => feature.Steps.Count > 0) ? Factor : 1;
        Mesh mesh = CellPlacement.Divide(run.Space.Mesh!, cells, run.Space.CellGrowth(Factor));
        Simulation? next = rounds > MostRounds ? null : Refiner.On(run, mesh, stepParts, tolerance);
        return next is null ? Plan.Stop(unresolved[0].Text) : Plan.Run(next);
    }

    /// <summary>Tiny cells would hold an explicit term to tiny steps, so only a run without one gets them.</summary>
    private Plan? ResolveData(Estimation run, SpaceFeatures features)
    {
        bool hasExplicitTerm = run.Space.ExplicitDerivatives(run.Simulation.Scheme) > 0;
        if (errorBeforeResolving is not null || !features.NeedsResolving || hasExplicitTerm)
            return null;
        if (run.Qois.Max(run.NarrowCellError) < LeastShareOfTolerance * tolerance.Error)
            return null;

        errorBeforeResolving = run.Qois.Max(qoi => Math.Abs(qoi.Error));
        Simulation? next = features.ResolvingMesh() is Mesh mesh
            ? Refiner.On(run, mesh, stepParts: 1, tolerance)
            : null;
        return next is null ? null : Plan.Run(next);
    }
}
