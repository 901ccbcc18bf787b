using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Applications.Atmosphere;

/// <summary>
/// The von Neumann analysis of the peer methods for sound in a wind, and the time error of a sound wave.
/// </summary>
internal sealed class AcousticStabilityCase : PublishedCase
{
    private static readonly double[] SoundNumbers = [0.5, 1, 2, 4, 6, 8, 12];
    private static readonly int[] InverseMachNumbers = [6, 7];

    public override string Name => "acoustic-stability";

    public override string Title => "Stability of IMEX peer methods for sound in a wind";

    public override string Source => PeerStudy.Source;

    /// <summary>The longest standing wave at Mach 1/6.</summary>
    public static PeerStudy Microphone()
    {
        double[] still = new double[Acoustics.Cells];
        double[] pressure =
        [
            .. Enumerable.Range(0, Acoustics.Cells).Select(cell => double.CosPi(2.0 * cell / Acoustics.Cells)),
        ];
        Qoi microphone = Qoi.Final([.. still, 1, .. still[1..]]);
        return new PeerStudy(Acoustics.Problem(1 / 6.0, [.. still, .. pressure], 45), microphone, [100, 200])
        {
            Notes =
            [
                "This run is our choice. "
                    + "The microphone stands where the wave starts with a crest, and the sound travels 45 cells.",
            ],
        };
    }

    public override IReadOnlyList<Table> Run(
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        Table lines = new(
            "Growth in a step at a fixed Mach number, for sound Courant numbers Cs = 0.1, 0.2, ..., 12",
            [new("Scheme"), new("Mach"), new("Largest growth", "0.0000"), new("First unstable Cs", "0.0")],
            [
                .. PeerStudy.Methods.SelectMany(scheme =>
                    InverseMachNumbers.Select(inverse => AlongLine(scheme, inverse))
                ),
            ]
        )
        {
            Notes =
            [
                "The paper calls both methods stable up to Mach 1/6. Peer3a narrowly misses that. "
                    + "The wave numbers j pi / 20, j = 1 to 20, are our reading of its 20 modes.",
            ],
        };
        Table limits = new(
            "Largest stable Courant number of the wind, in steps of 0.05",
            [new("Cs", "0.0"), .. PeerStudy.Methods.Select(scheme => new Column(scheme.Name, "0.00"))],
            [.. SoundNumbers.Select(Limits)]
        );
        const string wave = "Pressure at a microphone, in the longest standing wave at Mach 1/6";
        return [lines, limits, .. Microphone().Run(wave, progress, cancellation)];

        object?[] AlongLine(Scheme scheme, int inverseMach)
        {
            Report();
            (double Sound, double Growth)[] samples =
            [
                .. Enumerable
                    .Range(1, 120)
                    .Select(i => i / 10.0)
                    .Select(sound => (sound, Acoustics.Amplification(scheme, sound / inverseMach, sound))),
            ];
            double? first = samples
                .Where(sample => !Acoustics.IsStable(sample.Growth))
                .Min(sample => (double?)sample.Sound);
            return
            [
                scheme.Name,
                FormattableString.Invariant($"1/{inverseMach}"),
                samples.Max(sample => sample.Growth),
                first,
            ];
        }

        object?[] Limits(double sound)
        {
            Report();
            return [sound, .. PeerStudy.Methods.Select(scheme => (object)Acoustics.WindLimit(scheme, sound))];
        }

        void Report()
        {
            progress?.Report(new RunProgress("Sampling the modes", 0));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
