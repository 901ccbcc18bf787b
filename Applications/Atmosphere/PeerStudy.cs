using System.Globalization;
using Adjoint.Applications.Studies;
using Adjoint.Backward;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Applications.Atmosphere;

/// <summary>
/// Both peer methods on one grid of a model, with equal steps and under step control. All runs share one reference.
/// </summary>
/// <param name="Problem">The model on its grid.</param>
/// <param name="Quantity">The quantity whose error is estimated.</param>
/// <param name="Steps">The numbers of equal steps.</param>
internal sealed record PeerStudy(MatrixFreeOde Problem, Qoi Quantity, int[] Steps)
{
    public const string Source = "Soleimani, Knoth and Weiner, \"Implicit-Explicit Peer Methods\"";

    // No stable run is wrong by many times the size of the solution.
    private const double LargestStableError = 100;
    private const string Unstable = "unstable";

    public static Scheme[] Methods => [Schemes.Peer3a, Schemes.Peer4a];

    /// <summary>
    /// The tolerances of the step control, from the loosest. Without any, only the estimates are shown.
    /// </summary>
    public double[] Tolerances { get; init; } = [];

    /// <summary>Puts a state into the paper's variables and SI units, in which the paper measures errors.</summary>
    public Func<IReadOnlyList<double>, double[]> ToPhysical { get; init; } = state => [.. state];

    /// <summary>The runs with equal steps that get an estimate. By default all do.</summary>
    public (Scheme Scheme, int Steps)[] Estimated { get; init; } =
    [.. Methods.SelectMany(scheme => Steps.Select(count => (scheme, count)))];

    /// <summary>Whether the runs at the strictest tolerance get an estimate too.</summary>
    public bool EstimatesControlled { get; init; }

    /// <summary>By default four times the most steps, which leaves 1/256 of the error of Peer4a.</summary>
    public int ReferenceSteps { get; init; } = 4 * Steps.Max();

    /// <summary>The paragraphs below the first table.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>How finely the adjoints are solved.</summary>
    public AdjointResolution Resolution { get; init; } = AdjointResolution.Automatic;

    public string Setting => Invariant($"at {Problem.EndTime} s, with {Problem.Initial.Count} unknowns");

    /// <summary>The paper's ERR: the largest |y - reference| / (1 + |reference|).</summary>
    public static double MixedError(IEnumerable<double> values, IEnumerable<double> reference) =>
        values.Zip(reference, (value, exact) => Math.Abs(value - exact) / (1 + Math.Abs(exact))).Aggregate(Math.Max);

    /// <summary>The estimates under the given title, and then the errors of the whole state.</summary>
    public IEnumerable<Table> Run(string title, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        (double exact, double[] reference) = SolveReference();
        Qoi qoi = Quantity with { Exact = exact };
        TimeStudy study = new(progress, cancellation) { Resolution = Resolution };

        string referenceNote = string.Create(
            CultureInfo.InvariantCulture,
            $"The true error is measured against Peer4a with {ReferenceSteps} steps on the same grid, "
                + $"which gives {exact:g6}."
        );
        yield return study.Run(title, Problem, qoi, Estimated) with
        {
            Notes = [referenceNote, .. Notes],
        };

        if (Tolerances.Length == 0)
            yield break;

        if (EstimatesControlled)
        {
            yield return study.Run(
                Invariant($"The same under step control, with the tolerance {Tolerances[^1]:0e0}"),
                Methods.Select(scheme => new Simulation(Problem, [qoi], scheme, TimeGrid.Controlled(Tolerances[^1])))
            );
        }

        // The runtime lets garbage grow to several times what it last found alive, which was an estimate's solutions.
        GC.Collect();
        yield return new Table(
            $"The largest error of any unknown {Setting}",
            [new("Scheme"), new("Tolerance", "0e+00"), new("Steps", "0"), new("ERR", "0.0e+00")],
            [.. Methods.SelectMany(RowsOf)]
        )
        {
            Notes =
            [
                "ERR is the paper's measure, the largest |y - reference| / (1 + |reference|) in SI units. "
                    + "Runs without a tolerance have equal steps. The paper does not describe its step control. "
                    + "Ours compares each step with two half steps, so it costs three times as much for each step.",
                referenceNote,
            ],
        };

        (double Value, double[] State) SolveReference()
        {
            Trajectory run = Solve(Schemes.Peer4a, ReferenceSteps);
            return (Quantity.ValueOn(run), ToPhysical(run.Final));
        }

        IEnumerable<object?[]> RowsOf(Scheme scheme) =>
            [
                .. Steps.Select(count => Row(scheme, count, count, tolerance: null)),
                .. Tolerances.Select(tolerance => Row(scheme, TimeGrid.Controlled(tolerance), count: null, tolerance)),
            ];

        object?[] Row(Scheme scheme, TimeGrid grid, int? count, double? tolerance)
        {
            try
            {
                Trajectory run = Solve(scheme, grid);
                double error = MixedError(ToPhysical(run.Final), reference);
                return [scheme.Name, tolerance, run.Times.Count - 1, error < LargestStableError ? error : Unstable];
            }
            catch (ComputationException)
            {
                return [scheme.Name, tolerance, count, Unstable];
            }
        }

        Trajectory Solve(Scheme scheme, TimeGrid grid)
        {
            progress?.Report(new RunProgress($"Solving with {scheme.Name}", 0));
            return Trajectory.Solve(Problem, scheme, grid, cancellation);
        }
    }
}
