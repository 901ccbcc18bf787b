using Adjoint.Cases.Published.Comparison;
using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Fem;
using Adjoint.Forward;
using static Adjoint.Forward.Formula;

namespace Adjoint.Cases.Published.ParallelImex;

/// <summary>
/// u_t = 0.1 laplace(u) + 3 (u - u^3) + f on the unit square, with the solution 2 + sin(2 pi (x - t)) cos(3 pi (y -
/// t)).
/// </summary>
/// <param name="isLarge">Whether it takes the paper's mesh, and more schemes.</param>
internal sealed class AllenCahnCase(bool isLarge = false) : PublishedCase
{
    public const int PapersCells = 32;

    private const int SmallCells = 8;
    private const double Diffusion = 0.1;
    private const double Reaction = 3;
    private const double End = 0.5;

    // The reference is then exact to round-off.
    private const int ReferenceSteps = 300;

    // An ensemble is as stable as IMEX Euler, which the reaction limits to steps of about 0.02.
    private const int EnsembleSteps = 25;

    // Round-off and the reference's own error show in a smaller error of the amplitude.
    private const double LeastTimeError = 1e-9;

    private const string RoundOffNote =
        "On this mesh, DIMSIM7 and DIMSIM8 stall near 1e-8, as their large coefficients amplify round-off. "
        + "Their rows have no stable digits.";

    public override string Name => "allen-cahn";

    public override string Title =>
        "The Allen-Cahn equation on quadratic triangles, with moving boundary data (section 6.2)";

    public override string Source => Papers.ParallelMethods;

    public override PublishedCase? Large => isLarge ? null : new AllenCahnCase(isLarge: true);

    /// <summary>An ensemble with the ending (20), as in the paper.</summary>
    public static Scheme Ensemble(int order, StageOptions? options = null) =>
        Schemes.Ensemble(order, (options ?? new StageOptions()) with { Ending = Ending.ExternalValue });

    /// <summary>The DIMSIMs bear less of the explicit reaction as their order rises.</summary>
    public static int DimsimSteps(int order) =>
        order switch
        {
            2 => 50,
            <= 4 => 100,
            _ => 200,
        };

    /// <summary>The run that stands for the exact solution of the equations on the mesh.</summary>
    public static Simulation Reference(int cells) => Simulate(Ensemble(8), ReferenceSteps, cells);

    public static Simulation Simulate(Scheme scheme, int steps, int cells)
    {
        Formula u = Unknown("u");
        Formula a = 2 * Math.PI * (X - Time);
        Formula b = 3 * Math.PI * (Y - Time);
        Formula wave = Sin(a) * Cos(b);
        Formula exact = 2 + wave;
        Formula rate = Math.PI * ((3 * Sin(a) * Sin(b)) - (2 * Cos(a) * Cos(b)));
        Formula forcing = rate + (Diffusion * 13 * Math.PI * Math.PI * wave) - (Reaction * (exact - Pow(exact, 3)));
        Mesh mesh = Mesh.Rectangle((0, 1), (0, 1), cells, cells);
        Equation equation = new("u", exact)
        {
            Explicit = new() { Source = (Reaction * (u - Pow(u, 3))) + forcing },
            Implicit = new() { Diffusion = Diffusion },
            Boundaries = [.. mesh.BoundaryNames.Select(side => BoundaryCondition.Dirichlet(side, exact))],
        };

        // The wave is orthogonal to 1, and has the mean square 1/4.
        Qoi amplitude = Qoi.Final(4 * u * wave) with { Name = "amplitude", Exact = 1 };
        return new Simulation(new Pde(mesh, [equation], End) { Degree = 2 }, [amplitude], scheme, steps);
    }

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        CaseRunner runner = new(progress, cancellation);
        int cells = isLarge ? PapersCells : SmallCells;
        Simulation finest = Reference(cells);
        runner.Report("Reference", 0);
        Trajectory reference = Trajectory.Solve(finest.Problem, finest.Scheme, finest.Steps, cancellation);
        Table orders = new Convergence(runner, finest.Problem, [.. reference.Final]).Orders(
            FormattableString.Invariant(
                $"The Euclidean error of the nodal values at t = 0.5, on {cells} by {cells} cells"
            ),
            Runs(
                2 * EnsembleSteps,
                [Schemes.Ark324, Schemes.Ark437, Schemes.Ark548],
                dimsims: isLarge ? [2, 3, 4, 5, 6, 7, 8] : [2, 3, 4],
                [2, 3, 4, 5, 6, 7, 8]
            )
        );
        QoiEstimate[] estimates =
        [
            .. Runs(EnsembleSteps, [Schemes.Ark437], dimsims: isLarge ? [4, 8] : [2, 3], ensembles: [2, 4, 8])
                .Select(run => runner.Estimate(run.Scheme.Name, Simulate(run.Scheme, run.Steps, cells))),
        ];
        return
        [
            EstimateTable.Of("The wave's amplitude at t = 0.5, against the exact solution", estimates),
            TimeErrors(estimates, finest.Qois[0].ValueOn(reference)),
            orders with
            {
                Notes =
                [
                    "The paper shows plots only, and gives neither an end time nor a split. The end time, the "
                        + "quantity above and the split (diffusion implicit, the rest explicit) are our choice. The "
                        + "reference is Ensemble8 with 300 steps on the same mesh. The ensembles have the paper's "
                        + "ending (20). "
                        + Convergence.Legend,
                    .. isLarge ? [RoundOffNote] : Array.Empty<string>(),
                ],
            },
        ];
    }

    private static (Scheme Scheme, int Steps)[] Runs(int steps, Scheme[] serial, int[] dimsims, int[] ensembles) =>
        [
            .. serial.Select(scheme => (scheme, steps)),
            .. dimsims.Select(order => (Schemes.Dimsim(order), DimsimSteps(order))),
            .. ensembles.Select(order => (Ensemble(order), steps)),
        ];

    /// <summary>At high orders the mesh makes nearly all of the error, so the whole says little of the steps.</summary>
    private static Table TimeErrors(QoiEstimate[] estimates, double onMesh)
    {
        return new Table(
            "The steps' share of that estimate, against the reference on the same mesh",
            [new("Scheme"), new("Steps", "0"), new("E1t + E2 + E3", "0.0e+00"), new("True error", "0.0e+00")],
            [.. estimates.Select(Row)]
        )
        {
            Notes =
            [
                "The parts are weighted with the adjoint of the equation, and not with that of the mesh. So the two "
                    + "agree only as far as the mesh resolves the adjoint, and less where the parts cancel.",
            ],
        };

        object?[] Row(QoiEstimate qoi) =>
            [qoi.Run.Simulation.Scheme.Name, qoi.Run.Work.Steps, Cell(qoi.Parts.Stepping), Cell(onMesh - qoi.Value)];

        static object Cell(double error) => Math.Abs(error) < LeastTimeError ? StableParts.Small : error;
    }
}
