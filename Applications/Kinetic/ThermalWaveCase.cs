using Adjoint.Applications.Studies;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using static System.FormattableString;

namespace Adjoint.Applications.Kinetic;

/// <summary>The thermal wave from the rarefied regime to the fluid one, with either collision operator.</summary>
/// <param name="wave">The wave, at any Knudsen number.</param>
/// <param name="steps">The steps of the estimates. The density's error is measured with twice as many too.</param>
/// <param name="large">The same case at its large size.</param>
internal sealed class ThermalWaveCase(ThermalWave wave, int steps, ThermalWaveCase? large = null) : PublishedCase
{
    public const string Paper =
        "Dimarco and Pareschi, \"Implicit-Explicit Linear Multistep Methods for Stiff Kinetic Equations\"";

    // The reference then has a few thousandths of the error of the best other run.
    private const int ReferenceRefinement = 8;

    private static readonly double[] KnudsenNumbers = [1e-1, 1e-2, 1e-5];

    // At the smallest Knudsen number, the paper's schemes of order 3 and up are unstable with Boltzmann's operator.
    private static readonly PenalizedScheme[] StableSchemes =
    [
        .. PenalizedScheme.OfPaper.Where(penalized => penalized.Scheme.Order == 2),
        PenalizedScheme.Unconditional(3),
        PenalizedScheme.Unconditional(4),
    ];

    public static ThermalWaveCase Bgk { get; } =
        new(
            new(new Gas(new(1, 32, 8), Knudsen: 1), Cells: 32, EndTime: 1.0 / 64),
            steps: 32,
            new(new(new Gas(new(1, 512, 8), Knudsen: 1), Cells: 32, EndTime: 1.0 / 64), steps: 64)
        );

    public static ThermalWaveCase Boltzmann { get; } =
        new(
            new(new Gas(new(2, 16, 5), Knudsen: 1, Angles: 2), Cells: 6, EndTime: 1.0 / 64),
            steps: 32,
            new(new(new Gas(new(2, 32, 8), Knudsen: 1, Angles: 4), Cells: 32, EndTime: 1.0 / 128), steps: 32)
        );

    public override string Name => IsBgk ? "bgk" : "boltzmann";

    public override string Title =>
        IsBgk
            ? "The BGK equation at three Knudsen numbers (section 5.1)"
            : "The penalised Boltzmann equation at three Knudsen numbers (section 5.3)";

    public override string Source => Paper;

    public override PublishedCase? Large => large;

    private bool IsBgk => wave.Gas.Angles is null;

    private IReadOnlyList<PenalizedScheme> Runs => IsBgk ? PenalizedScheme.OfPaper : StableSchemes;

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        TimeStudy study = new(progress, cancellation);
        progress?.Report(new RunProgress("Solving the references", 0));
        DensityError[] errors =
        [
            .. KnudsenNumbers.Select(knudsen => new DensityError(
                wave with
                {
                    Gas = wave.Gas with { Knudsen = knudsen },
                },
                Runs[^1],
                ReferenceRefinement * steps,
                cancellation
            )),
        ];

        return [.. KnudsenNumbers.Zip(errors, Estimates), Orders(errors)];

        Table Estimates(double knudsen, DensityError error)
        {
            Qoi share = wave.DenseShare with { Exact = error.DenseShare };
            return study.Run(
                Invariant($"Knudsen number {knudsen:0e0}: the share of the mass in the dense half"),
                Runs.Select(run => new Simulation(run.Split(error.Problem), [share], run.Scheme, steps))
            );
        }
    }

    private Table Orders(DensityError[] errors)
    {
        IEnumerable<Column> measures = KnudsenNumbers.SelectMany(knudsen =>
            new Column[] { new(Invariant($"Kn = {knudsen:0e0}"), "0.0e+00"), new("Order", "0.0") }
        );
        return new Table(
            Invariant($"The mean error of the density with {2 * steps} steps, and its order from {steps} steps"),
            [new("Scheme"), new("Penalty", "0.000"), .. measures],
            [.. Runs.Select(Row)]
        )
        {
            Notes = [.. Notes()],
        };

        object?[] Row(PenalizedScheme run) =>
            [run.Scheme.Name, run.Sigma, .. errors.SelectMany(error => Measure(error, run))];

        object?[] Measure(DensityError error, PenalizedScheme run)
        {
            double fine = error.Of(run, 2 * steps);
            return [fine, Math.Log2(error.Of(run, steps) / fine)];
        }
    }

    private IEnumerable<string> Notes()
    {
        VelocityGrid grid = wave.Gas.Grid;
        string collisions = IsBgk ? "the collision frequency rho" : Invariant($"{wave.Gas.Angles} angles");
        yield return Invariant(
            $"One period has {wave.Cells} cells, each with {grid.Size} velocities up to {grid.Limit}. "
        )
            + Invariant($"The reference is {Runs[^1].Scheme.Name} with {ReferenceRefinement * steps} steps. ")
            + "The penalty is the implicit collision frequency over rho.";
        yield return Invariant($"Our choices: the end time {wave.EndTime}, the quantity, {collisions}, ")
            + "a cap on the initial heat flux, and a start after the initial layer of the stiff gas.";
        if (!IsBgk)
        {
            yield return "The delta schemes are not the paper's. With these steps, its schemes of order 3 and up are "
                + "unstable in the stiff gas with any penalty, as the case boltzmann-penalty shows.";
        }
    }
}
