using System.Numerics.Tensors;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.ParallelImex;

/// <summary>The paper's measure of a scheme: the Euclidean distance of its end state from a reference.</summary>
internal sealed class Convergence(CaseRunner runner, Problem problem, double[] reference)
{
    // The large coefficients of high orders bring round-off up to near this.
    private const double LeastError = 1e-9;

    public const string Legend = "Errors below 1e-9 are marked small, since round-off shows in them.";

    /// <summary>The errors with some steps and with twice as many, and the order between them.</summary>
    public Table Orders(string title, IEnumerable<(Scheme Scheme, int Steps)> runs) =>
        new(
            title,
            [
                new("Scheme"),
                new("Steps", "0"),
                new("Error", "0.0e+00"),
                new("Twice the steps", "0.0e+00"),
                new("Order", "0.0"),
            ],
            [.. runs.Select(run => Pair(run.Scheme, run.Steps))]
        );

    /// <summary>The error of each run.</summary>
    public Table Errors(string title, IEnumerable<(Scheme Scheme, int Steps)> runs) =>
        new(
            title,
            [new("Scheme"), new("Steps", "0"), new("Error", "0.0e+00")],
            [.. runs.Select(run => new[] { run.Scheme.Name, run.Steps, Error(run.Scheme, run.Steps) })]
        );

    private object?[] Pair(Scheme scheme, int steps)
    {
        object coarse = Error(scheme, steps);
        object fine = Error(scheme, 2 * steps);
        double? order = (coarse, fine) is (double first, double second) ? Math.Log2(first / second) : null;
        return [scheme.Name, steps, coarse, fine, order];
    }

    private object Error(Scheme scheme, int steps)
    {
        double error = TensorPrimitives.Distance<double>(runner.Solve(problem, scheme, steps), reference);
        return error < LeastError ? StableParts.Small : error;
    }
}
