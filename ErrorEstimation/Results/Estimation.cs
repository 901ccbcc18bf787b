using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.ErrorEstimation.Results;
using Adjoint.ErrorEstimation.Trust;
using Adjoint.Fem.Discretization;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation;

/// <summary>The result of a run: the solution, each quantity with its error, and what to change.</summary>
public sealed class Estimation
{
    private readonly Lazy<StabilityDiagnosis> stability;
    private readonly Lazy<IReadOnlyList<Advice>> advice;

    internal Estimation(
        Simulation simulation,
        Trajectory solution,
        IEnumerable<Verdict> verdicts,
        Work work,
        IAdviser? adviser
    )
    {
        Simulation = simulation;
        Solution = solution;
        Work = work;

        Qois = [.. verdicts.Select(verdict => new QoiEstimate(this, verdict))];
        Space = ProblemSpace.Of(simulation.Problem, Qois.Min(qoi => qoi.Verdict.SpaceOrder));
        stability = new(() => new StabilityDiagnosis(solution, isSuspect: Qois.Any(qoi => qoi.IsPoor)));
        advice = new(() => adviser?.Advise(this) ?? []);
    }

    /// <summary>A pass as the result of adapting.</summary>
    internal Estimation(Estimation pass, Adaptation adaptation)
        : this(pass.Simulation, pass.Solution, pass.Qois.Select(qoi => qoi.Verdict), pass.Work, adviser: null)
    {
        stability = pass.stability;
        PeakBytes = pass.PeakBytes;
        Features = pass.Features;
        Adaptation = adaptation;
    }

    /// <summary>What was run.</summary>
    public Simulation Simulation { get; }

    /// <summary>The computed solution.</summary>
    public Trajectory Solution { get; }

    /// <summary>The quantities, in the order in which they were given.</summary>
    public IReadOnlyList<QoiEstimate> Qois { get; }

    /// <summary>What the user should know: doubts, instability, and parts that cancel.</summary>
    public IReadOnlyList<string> Warnings => [.. Cautions.Of(this)];

    /// <summary>
    /// Changes that lower the error, best first. They are worked out when first asked for, which can take a few more
    /// forward solves. A run that adapted to a tolerance has none.
    /// </summary>
    public IReadOnlyList<Advice> Advice => advice.Value;

    /// <summary>What the run cost. After adapting, it is that of this pass alone.</summary>
    public Work Work { get; }

    /// <summary>
    /// The way to a tolerance, if one was asked for. <see cref="Simulation"/> then holds the final mesh and steps.
    /// </summary>
    public Adaptation? Adaptation { get; }

    /// <summary>The most memory that the stored solutions took.</summary>
    internal long PeakBytes { get; init; }

    /// <summary>A grid that resolves the layers which the steps jump over, if they spoil the estimate.</summary>
    internal double[]? LayerTimes { get; init; }

    /// <summary>What the data do in time between the steps.</summary>
    internal TimeFeatures Features { get; init; } = null!;

    internal ILookup<QoiEstimate, QoiHistory> Histories => field ??= HistoryRecorder.Of(this);

    /// <summary>The warnings of measured data that were used beyond their ends.</summary>
    internal string[] DataWarnings => field ??= DataCautions.Of(this);

    internal StabilityDiagnosis Stability => stability.Value;

    internal ProblemSpace Space { get; }

    /// <summary>
    /// The viscosity that it needs, if it tends to a wrong weak solution. Finding that takes forward solves.
    /// </summary>
    internal ViscosityCure? MoreViscosity =>
        WeakSolutions.Cure(Simulation, Solution, [.. Qois.Select(qoi => qoi.Verdict)]);

    /// <summary>What the data do in space between the nodes, if the problem has a mesh.</summary>
    internal SpaceFeatures? SpaceFeatures => (Solution.System as FemSystem)?.Features;

    /// <summary>The size of a quantity's error of space on the cells around narrow data.</summary>
    internal double NarrowCellError(QoiEstimate qoi) =>
        Math.Abs(SpaceFeatures?.NarrowCells.Sum(cell => qoi.ByCell[cell].BesideStepping) ?? 0);
}
