using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;

namespace Adjoint.Cases.Published.Odes;

/// <summary>The tables of Chaudhry, Collins and Shadid on one problem.</summary>
/// <param name="name">The name on the command line.</param>
/// <param name="title">What it shows.</param>
/// <param name="setUp">How we read what the paper leaves open.</param>
/// <param name="experiments">One for each table.</param>
internal class OdeCase(string name, string title, string setUp, IReadOnlyList<OdeExperiment> experiments)
    : PublishedCase
{
    private const string Recipe =
        "Eff. is the estimate over the true error, which we take from a fine fifth-order run. "
        + "E1 comes from the degree of the steps, E2 from the explicit terms and E3 from the implicit ones. "
        + "As in the paper, the adjoint takes one cG(q+1) step for each forward step, and no linearisation part "
        + "(Lin.) is added. The paper states q = order - 1, but its SSP3(3,3,2) rows need q = 2, so we use that. "
        + "It mostly truncates its digits, and we round.";

    public override string Name => name;

    public override string Title => title;

    public override string Source => Papers.ImexEstimates;

    public IReadOnlyList<OdeExperiment> Experiments => experiments;

    /// <summary>If so, the runs are repeated with the check, to show the part that the paper's recipe misses.</summary>
    public bool IsNonlinear { get; init; }

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        Table[] tables = [.. experiments.SelectMany(experiment => Tabulate(experiment, experiment.Run(runner)))];
        tables[^1] = tables[^1] with { Notes = [.. tables[^1].Notes, setUp, Recipe] };
        return IsNonlinear ? [.. tables, .. experiments.Select(WithDefaults)] : tables;

        Table WithDefaults(OdeExperiment experiment) =>
            runner.Tabulate(
                $"The runs of Table {experiment.Number} with default settings",
                experiment.Simulations(cancellation)
            );
    }

    protected virtual IEnumerable<Table> Tabulate(OdeExperiment experiment, IReadOnlyList<Compared> runs) =>
        [experiment.Tabulate(runs)];
}
