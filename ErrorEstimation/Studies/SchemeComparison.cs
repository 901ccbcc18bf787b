using Adjoint.ErrorEstimation.Estimating;
using Adjoint.ErrorEstimation.Simulations;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation;

/// <summary>One problem, run with several schemes and numbers of steps.</summary>
public sealed class SchemeComparison
{
    // A simulation under error control has no number of steps of its own.
    private const int StepsInPlaceOfControl = 100;

    private SchemeComparison(Simulation simulation, IReadOnlyList<ComparedRun> runs)
    {
        Simulation = simulation;
        Runs = runs;
    }

    /// <summary>A few schemes of each IMEX family.</summary>
    public static IReadOnlyList<Scheme> UsualSchemes { get; } =
    [
        Schemes.Ars232,
        Schemes.Ars343,
        Schemes.Ark436,
        Schemes.Ark548,
        Schemes.Sbdf(2),
        Schemes.Sbdf(4),
        Schemes.Peer3a,
        Schemes.Peer4a,
        Schemes.Dimsim(3),
        Schemes.Ensemble(4),
    ];

    /// <summary>The problem and its quantities.</summary>
    public Simulation Simulation { get; }

    /// <summary>The runs by rank, and within a rank the least stepping error first.</summary>
    public IReadOnlyList<ComparedRun> Runs { get; }

    /// <summary>
    /// Runs every scheme with every number of steps. A run that fails is listed, and does not stop the rest.
    /// </summary>
    /// <param name="simulation">The problem, its quantities and the settings of the estimate.</param>
    /// <param name="schemes">The schemes.</param>
    /// <param name="steps">The numbers of equal steps. The default is the simulation's own, doubled twice.</param>
    /// <param name="progress">Told how far each run has come.</param>
    /// <param name="cancellation">Stops the comparison.</param>
    /// <exception cref="ProblemException">The input is not valid.</exception>
    public static SchemeComparison Run(
        Simulation simulation,
        IEnumerable<Scheme> schemes,
        IEnumerable<int>? steps = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(simulation);
        ArgumentNullException.ThrowIfNull(schemes);
        int own = simulation.Steps.IsControlled
            ? StepsInPlaceOfControl
            : simulation.Steps.Intervals(simulation.Problem).Length;
        int[] counts = [.. steps?.Distinct() ?? [own, 2 * own, 4 * own]];
        PhaseReporter phases = new(progress, cancellation);
        List<ComparedRun> runs = [];
        foreach (Scheme scheme in schemes)
        {
            runs.AddRange(
                counts.Select(count => Measure(simulation with { Scheme = scheme, Steps = count }, count, phases))
            );
        }

        return new SchemeComparison(simulation, Rank(runs));
    }

    /// <summary>Those of some schemes that can take the problem's algebraic equations, if it has any.</summary>
    /// <exception cref="ProblemException">The problem is not valid.</exception>
    public static IReadOnlyList<Scheme> Suitable(Problem problem, IEnumerable<Scheme> schemes)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(schemes);
        SplitSystem system = problem.Discretize();
        return [.. schemes.Where(scheme => scheme.Suits(system))];
    }

    /// <summary>Peels off the runs that no other beats, rank by rank. Those with a fault come last.</summary>
    private static ComparedRun[] Rank(List<ComparedRun> runs)
    {
        List<ComparedRun> left = runs.FindAll(run => run.Fault is null);
        List<ComparedRun> ranked = [];
        for (int rank = 1; left.Count > 0; rank++)
        {
            List<ComparedRun> front = left.FindAll(run => !left.Exists(other => Beats(other, run)));
            ranked.AddRange(front.OrderBy(run => run.SteppingError).Select(run => run with { Rank = rank }));
            left.RemoveAll(front.Contains);
        }

        return [.. ranked, .. runs.Where(run => run.Fault is not null)];
    }

    /// <summary>The whole error would reward a scheme whose error happens to cancel that of the mesh.</summary>
    private static bool Beats(ComparedRun a, ComparedRun b) =>
        a.SteppingError <= b.SteppingError
        && a.Work <= b.Work
        && (a.SteppingError < b.SteppingError || a.Work < b.Work);

    private static ComparedRun Measure(Simulation simulation, int steps, PhaseReporter phases)
    {
        ComparedRun entry = new(simulation.Scheme, steps, steps * simulation.Scheme.Cost);
        try
        {
            string name = FormattableString.Invariant($"{entry.Scheme}, {steps} steps");
            Estimation run = new EstimationRun(simulation, adviser: null, phases.Named(name)).Execute();
            return entry with
            {
                Error = run.Qois.Max(qoi => Math.Max(Math.Abs(qoi.Error), qoi.RoundOff)),
                SteppingError = run.Qois.Max(qoi => Math.Max(Math.Abs(qoi.Parts.Stepping), qoi.RoundOff)),
                Seconds = run.Work.ForwardSeconds,
                Fault = FaultOf(run),
            };
        }
        catch (ComputationException failure)
        {
            return entry with { Fault = "failed: " + failure.Message.Split(". ")[0] };
        }
    }

    private static string? FaultOf(Estimation run)
    {
        if (run.Qois.Any(qoi => qoi.IsPoor) && run.Stability.IsUnstable)
            return "unstable";
        return run.Simulation.Check && run.Qois.Any(qoi => !qoi.Trusted) ? "not trusted" : null;
    }
}
