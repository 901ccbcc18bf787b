using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Applications.Atmosphere;

/// <summary>The time error in the height to which a cold bubble has fallen.</summary>
internal sealed class ColdBubbleCase(bool isLarge = false) : PublishedCase
{
    private static readonly string[] Choices =
    [
        "The paper omits these, so they are our choice: nu = 75 m^2/s, dry air with theta = 300 K, and "
            + "a bubble 15 K colder at a height of 3 km, with radii of 4 and 2 km.",
        "The implicit operator is linearised about the air at rest, where the paper renews it in each "
            + "step. The switch of the upwinding is rounded over 1 kg/(m^2 s).",
    ];

    public override string Name => "cold-bubble";

    public override string Title => "The downburst of a cold bubble in a steady wind, by IMEX peer methods";

    public override string Source => PeerStudy.Source;

    public override PublishedCase? Large => isLarge ? null : new ColdBubbleCase(isLarge: true);

    /// <summary>Cells of 1 km, with all of the paper's tolerances.</summary>
    public static PeerStudy SmallGrid() =>
        Study(new(10, 200), [100, 200]) with
        {
            Tolerances = [1e-1, 1e-2, 1e-3, 1e-4],
            EstimatesControlled = true,
        };

    /// <summary>
    /// The paper's cells of 100 m, with its steps of 1 and 0.5 s and its strictest tolerance. Its step of 0.25 s is the
    /// reference.
    /// </summary>
    public static PeerStudy PapersGrid() =>
        Study(new(100, 900), [900, 1800]) with
        {
            Tolerances = [1e-4],
            Estimated = [(Schemes.Peer3a, 900)],
            ReferenceSteps = 3600,
        };

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        PeerStudy study = isLarge ? PapersGrid() : SmallGrid();
        return [.. study.Run($"Mean height of the cold air in m {study.Setting}", progress, cancellation)];
    }

    private static PeerStudy Study(ColdBubble model, int[] steps) =>
        new(model.Problem, model.ColdAirHeight, steps) { ToPhysical = model.ToPhysical, Notes = Choices };
}
