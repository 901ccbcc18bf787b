using Adjoint.Backward;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Applications.Atmosphere;

/// <summary>The time error in the potential energy of forced gravity waves.</summary>
internal sealed class GravityWavesCase(bool isLarge = false) : PublishedCase
{
    private static readonly double[] PapersTolerances = [1e-1, 1e-2, 1e-3];

    private static readonly string[] Choices =
    [
        "The paper omits these, so they are our choice: N = 0.02/s, c = 350 m/s, K = 4.69e-4/s, "
            + "tau = 3000 s, psi0 = 80 m^2/s, omega = 0.005/s, Lx = 10 km, Lz = 2.5 km, "
            + "a start from the background wind, and mixing of the departure from that wind.",
        "The adjoint takes one step for each forward step. "
            + "Resolving its sound waves moves error between the parts, but hardly changes their sum.",
    ];

    public override string Name => "gravity-waves";

    public override string Title => "Nonlinear gravity waves in a shear flow, by IMEX peer methods";

    public override string Source => PeerStudy.Source;

    public override PublishedCase? Large => isLarge ? null : new GravityWavesCase(isLarge: true);

    /// <summary>It keeps the column width of the paper's first grid.</summary>
    public static PeerStudy SmallGrid() =>
        Study(new(16, 12, 48_000, 1500), [100, 200]) with
        {
            Tolerances = PapersTolerances,
            EstimatesControlled = true,
            Notes = Choices,
        };

    /// <summary>The paper's 39,800 unknowns, with estimates at its step of 15 s.</summary>
    public static PeerStudy FirstGrid() =>
        Study(new(100, 100, 300_000, 3000), [200, 400]) with
        {
            Tolerances = PapersTolerances,
            Estimated = [(Schemes.Peer3a, 200), (Schemes.Peer4a, 200)],
            Notes = Choices,
        };

    /// <summary>The paper's 238,800 unknowns. Its shortest step of 3.75 s is the reference.</summary>
    public static PeerStudy FinestGrid() =>
        Study(new(600, 100, 300_000, 3000), [200]) with
        {
            Tolerances = PapersTolerances[^1..],
            Estimated = [(Schemes.Peer3a, 200)],
        };

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        PeerStudy[] studies = isLarge ? [FirstGrid(), FinestGrid()] : [SmallGrid()];
        return
        [
            .. studies.SelectMany(study =>
                study.Run($"Mean potential energy of the waves in J/kg {study.Setting}", progress, cancellation)
            ),
        ];
    }

    private static PeerStudy Study(GravityWaves model, int[] steps) =>
        new(model.Problem, model.PotentialEnergy, steps)
        {
            ToPhysical = model.ToPhysical,

            // Left to itself, the adjoint resolves sound waves that carry almost none of the error, at several times
            // the cost.
            Resolution = new AdjointResolution { Substeps = 1 },
        };
}
