using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.External;
using Adjoint.Forward.Marching;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation;

/// <summary>Everything that defines a run. Change a part with <c>with</c>.</summary>
/// <param name="Problem">The equations.</param>
/// <param name="Qois">
/// The quantities of interest. They share the forward solve and the adjoint's factorisations.
/// </param>
/// <param name="Scheme">The time-stepping method.</param>
/// <param name="Steps">The number of equal steps, or a grid.</param>
public sealed record Simulation(Problem Problem, IReadOnlyList<Qoi> Qois, Scheme Scheme, TimeGrid Steps)
{
    /// <summary>A run that another solver has made. Its estimate has the error by step, but no advice.</summary>
    /// <param name="problem">The equations that it solved. How their terms are split does not matter.</param>
    /// <param name="qois">The quantities of interest.</param>
    /// <param name="solution">Its times and states.</param>
    public Simulation(Problem problem, IReadOnlyList<Qoi> qois, ExternalSolution solution)
        : this(problem, qois, new ExternalScheme(solution), TimeGrid.FromTimes(solution.Times)) { }

    /// <summary>
    /// The quantities of interest. One that repeats an earlier one's name gets its position added to it, as in "q 2".
    /// </summary>
    public IReadOnlyList<Qoi> Qois
    {
        get;
        init => field = WithDistinctNames(value);
    } = WithDistinctNames(Qois);

    /// <summary>The heading of reports.</summary>
    public string? Title { get; init; }

    /// <summary>How finely the adjoint is solved.</summary>
    public AdjointResolution Resolution { get; init; } = AdjointResolution.Automatic;

    /// <summary>
    /// Whether a second, independent estimate checks the first. It is on by default; without it, results are not
    /// trusted.
    /// </summary>
    public bool Check { get; init; } = true;

    /// <summary>
    /// The degree q of the cG(q) solution, from 1 to 6. The default is 1 for a first-order scheme, else the order less
    /// 1, but at least 2.
    /// </summary>
    public int? ReconstructionDegree { get; init; }

    /// <summary>
    /// The bytes that the stored solutions may take. Past it, they are computed again from checkpoints, and the
    /// estimate stays the same. Matrices and work space come on top. The default is 1 GB, or a quarter of the memory
    /// that the process may use.
    /// </summary>
    public long MemoryBudgetBytes { get; init; } = Recording.DefaultBudget;

    /// <summary>
    /// Whether large linear solves, and parts of the check, run on several threads. It is on by default, and the result
    /// is the same without it. A C# function is still called by one thread at a time.
    /// </summary>
    public bool UsesThreads { get; init; } = true;

    /// <summary>
    /// Times at which the CSV files and the page show the solution, besides the moments of the quantities. They change
    /// no step and no result.
    /// </summary>
    public IReadOnlyList<double> FieldTimes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>
    /// Whether each quantity also gets its derivatives by the named parameters and the initial values. It is off by
    /// default.
    /// </summary>
    public bool Gradient { get; init; }

    /// <summary>How many frames of the adjoint and the local error to keep for plots. The default is none.</summary>
    public int FrameCount { get; init; }

    /// <summary>The memory of the machine, or the limit that was set for this process.</summary>
    internal long AvailableBytes { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Where a problem file called its data with constant arguments.</summary>
    internal IReadOnlyList<DataReading> ConstantReadings { get; init; } = [];

    /// <summary>The problem, whose steps also land on the times of the quantities.</summary>
    internal Problem Posed =>
        Qois.Any(qoi => qoi.Time is not null)
            ? Problem with
            {
                QuantityTimes = [.. Qois.Select(qoi => qoi.Time).OfType<double>()],
            }
            : Problem;

    /// <exception cref="ProblemException">One of the field times lies outside the problem's span.</exception>
    internal Simulation WithVerifiedFieldTimes()
    {
        double start = Problem.StartTime;
        double end = Problem.EndTime;
        foreach (double time in FieldTimes)
        {
            ProblemException.ThrowUnless(
                time >= start && time <= end + Problem.TimeSlack,
                $"The field at t = {time} cannot be shown, since the run goes from {start} to {end}. Remove that time."
            );
        }

        return this;
    }

    /// <summary>The value of each quantity, from a forward solve without any estimate.</summary>
    /// <exception cref="ComputationException">That solve fails.</exception>
    internal double[] SolveForValues()
    {
        Trajectory solution = Trajectory.Solve(Posed, Scheme, Steps);
        return [.. Qois.Select(qoi => qoi.ValueOn(solution))];
    }

    private static Qoi[] WithDistinctNames(IEnumerable<Qoi> qois)
    {
        HashSet<string> names = [];
        List<Qoi> distinct = [];
        foreach (Qoi qoi in qois)
        {
            string name = qoi.Name;
            while (!names.Add(name))
                name = FormattableString.Invariant($"{name} {distinct.Count + 1}");
            distinct.Add(name == qoi.Name ? qoi : qoi with { Name = name });
        }

        return [.. distinct];
    }
}
