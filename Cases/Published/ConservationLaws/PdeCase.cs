using System.Globalization;
using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cases.Published.ConservationLaws;

/// <summary>A row of a results table: a run, and what the paper prints for it.</summary>
internal sealed record PdeRow(string Label, PdeRun Run, Printed? Printed);

/// <summary>A results table, before it is run.</summary>
internal sealed record PdeResults(string Title, IReadOnlyList<PdeRow> Rows, params string[] Notes);

/// <summary>
/// The tables of Chaudhry, Shadid and Wildey on one problem: a table of settings, then tables of results.
/// </summary>
internal abstract class PdeCase : PublishedCase
{
    protected const string Legend =
        "Eff. is the estimate over the true error, and no Lin. means without the check's linearisation part. "
        + "E1x comes from the mesh, E1t from the degree of the steps, "
        + "E2 from the explicit terms, E3 from the implicit ones and E4 from the entropy viscosity. "
        + "The paper's (38) gives E4 a minus sign, but the parts add up to the error only with a plus.";

    protected const string ViscosityReading =
        "The paper does not define its entropy viscosity fully, so runs that use it do not give the printed "
        + "digits. Ours is constant on a cell, frozen over a step and 0 in the first, with c_E = 0.5 and backward "
        + "differences for the entropy's rate.";

    public override string Source => Papers.ViscosityEstimates;

    public abstract IReadOnlyList<PdeResults> Results { get; }

    protected abstract Table Settings { get; }

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);

        // A run that two tables show is made once.
        Dictionary<PdeRun, QoiEstimate> finished = [];
        return
        [
            Settings,
            .. Results.Select(table =>
                ComparisonTable.Of(table.Title, "Run", PartColumn.All, table.Rows.Select(Compare)) with
                {
                    Notes = table.Notes,
                }
            ),
        ];

        Compared Compare(PdeRow row)
        {
            if (!finished.TryGetValue(row.Run, out QoiEstimate? estimate))
            {
                estimate = runner.Estimate(row.Label, Simulate(row.Run));
                finished[row.Run] = estimate;
            }

            return new Compared(row.Label, row.Printed, estimate);
        }
    }

    protected static Table SettingsTable(string title, IEnumerable<PdeRun> runs) =>
        new(
            title,
            [
                new("Run"),
                new("Scheme"),
                new("Cells", "0"),
                new("Steps", "0"),
                new("Entropy viscosity"),
                new("c_max", "0.0"),
            ],
            [
                .. runs.Select(run =>
                    new object?[]
                    {
                        run.Label,
                        run.Scheme.Name,
                        run.Cells,
                        run.Steps,
                        run.Viscosity?.Treatment.Name() ?? "off",
                        run.Viscosity?.CMax,
                    }
                ),
            ]
        );

    /// <summary>Pairs runs with the printed rows in order. Runs beyond the last printed row have none.</summary>
    protected static PdeRow[] Rows(IEnumerable<PdeRun> runs, IReadOnlyList<Printed> printed) =>
        [.. runs.Select((run, i) => new PdeRow(run.Label, run, printed.ElementAtOrDefault(i)))];

    /// <summary>One run at several values of epsilon.</summary>
    protected static PdeRow[] Vanishing(PdeRun run, IEnumerable<double> epsilons, IReadOnlyList<Printed> printed) =>
        [
            .. Rows(epsilons.Select(epsilon => run with { Epsilon = epsilon }), printed)
                .Select(row =>
                    row with
                    {
                        Label = string.Create(CultureInfo.InvariantCulture, $"{run.Label} {row.Run.Epsilon:0e0}"),
                    }
                ),
        ];

    protected abstract Simulation Simulate(PdeRun run);
}
