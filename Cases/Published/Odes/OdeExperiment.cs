using Adjoint.Backward;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Published.Odes;

/// <summary>One table of Chaudhry, Collins and Shadid: a problem under their three schemes.</summary>
/// <param name="Number">The table's number in the paper.</param>
/// <param name="Setting">What sets it apart from the other tables on its problem.</param>
/// <param name="Problem">The equations.</param>
/// <param name="Weights">The quantity is this weighted sum of the final state.</param>
/// <param name="Steps">The number of steps.</param>
internal sealed record OdeExperiment(int Number, string Setting, SplitOde Problem, double[] Weights, int Steps)
{
    private const int ReferenceSteps = 1000;
    private static readonly Scheme[] PaperSchemes = [Schemes.Midpoint, Schemes.Ssp332, Schemes.Ssp433];

    public static IReadOnlyList<PartColumn> Parts { get; } =
    [PartColumn.Time with { Name = "E1" }, PartColumn.Explicit, PartColumn.Implicit];

    /// <summary>
    /// The rows with default settings. The exact value is from a fine fifth-order run, which does not involve the
    /// estimator.
    /// </summary>
    public Simulation[] Simulations(CancellationToken cancellation = default)
    {
        IReadOnlyList<double> reference = Trajectory.Solve(Problem, Schemes.Ark548, ReferenceSteps, cancellation).Final;
        Qoi qoi = Qoi.Final(Weights) with { Exact = Weights.Zip(reference, (weight, value) => weight * value).Sum() };
        return [.. PaperSchemes.Select(scheme => new Simulation(Problem, [qoi], scheme, Steps))];
    }

    /// <summary>Runs the rows by the paper's recipe.</summary>
    public Compared[] Run(CaseRunner runner) =>
        [
            .. Simulations(runner.Cancellation)
                .Zip(PrintedOdeTables.Rows[Number], (simulation, printed) =>
                    new Compared(
                        simulation.Scheme.Name,
                        printed,
                        runner.Estimate($"Table {Number}, {simulation.Scheme}", AsPublished(simulation))
                    )
                ),
        ];

    public Table Tabulate(IEnumerable<Compared> runs) =>
        ComparisonTable.Of($"Table {Number}: {Setting}", "Scheme", Parts, runs) with
        {
            Notes = PrintedOdeTables.NotesOn(Number),
        };

    private static Simulation AsPublished(Simulation simulation) =>
        simulation with
        {
            Check = false,
            Resolution = AdjointResolution.Plain,
            ReconstructionDegree = simulation.Scheme == Schemes.Midpoint ? 1 : 2,
        };
}
