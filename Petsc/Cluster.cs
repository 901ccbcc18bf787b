using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Petsc.Communication;
using Adjoint.Petsc.Native;

namespace Adjoint.Petsc;

/// <summary>
/// The processes that mpirun or srun has started, which share one run. Each runs the same program, and calls these
/// methods from one thread and in the same order. Without a launcher there is one.
/// </summary>
public sealed class Cluster
{
    // The others hear of a failure at their next meeting. One that takes longer than this is stuck in other code.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static readonly Lazy<Cluster> Joined = new(() => new Cluster());

    private bool isWorking;

    private Cluster()
    {
        Ranks = new PetscRanks();
        if (Launch.From(Environment.GetEnvironmentVariable) is { } launch && launch.Count != Ranks.Count)
            throw new ProblemException(PetscMessages.NotJoined(launch.Reason, Ranks.Count));
        PetscLibrary.Farewell = Leave;
    }

    /// <summary>
    /// Whether this is the process that should print. It needs no PETSc, and so can report a missing one.
    /// </summary>
    public static bool IsFirstProcess => Launch.From(Environment.GetEnvironmentVariable) is not { Index: > 0 };

    /// <summary>The number of this process, from 0.</summary>
    public int Rank => Ranks.Index;

    /// <summary>The number of processes.</summary>
    public int RankCount => Ranks.Count;

    internal PetscRanks Ranks { get; }

    /// <summary>Starts PETSc and MPI, unless they run already. They end with the process.</summary>
    /// <exception cref="ProblemException">
    /// PETSc is missing or does not fit, or MPI has not joined the processes.
    /// </exception>
    public static Cluster Join() => Joined.Value;

    /// <summary>
    /// The problem with its runs spread over the ranks. Of a PDE, each rank gives the whole, and the cells are shared
    /// out. Of a <see cref="MatrixFreeOde"/>, each gives its own share of the initial values, and its functions see
    /// that share of each vector.
    /// </summary>
    /// <exception cref="ProblemException">It has something that cannot work across ranks.</exception>
    public Problem Spread(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (problem.FaultAcrossRanks is string fault)
            throw new ProblemException(fault);

        LinearSolver solver = problem.LinearSolver == LinearSolver.Automatic ? new PetscSolver() : problem.LinearSolver;
        if (solver is not PetscSolver)
            throw new ProblemException(PetscMessages.OwnSolver(solver.Name));
        return problem with { Ranks = Ranks, LinearSolver = solver };
    }

    /// <summary>
    /// Does some work on all ranks, such as a run and its report. If it fails or is cancelled on one, it throws on all:
    /// there its own exception, and elsewhere one with that message.
    /// </summary>
    /// <exception cref="ProblemException">Another rank has found bad input.</exception>
    /// <exception cref="ComputationException">Another has failed otherwise, or the ranks are out of step.</exception>
    /// <exception cref="OperationCanceledException">One was cancelled.</exception>
    public T Together<T>(Func<T> work, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        if (isWorking)
            return work();

        isWorking = true;
        Ranks.Cancellation = cancellation;
        try
        {
            T result = work();
            Ranks.Meet(Purpose.Finish);
            return result;
        }
        catch (RankFailure other)
        {
            throw other.ForCaller();
        }
        catch (Exception own)
        {
            using Timer watchdog = new(_ => GiveUp(own), state: null, Patience, Timeout.InfiniteTimeSpan);
            Ranks.Fail(own);
            throw;
        }
        finally
        {
            Ranks.Cancellation = default;
            isWorking = false;
        }
    }

    /// <summary>The sum of each rank's number, for a quantity or a rate in C#.</summary>
    public double Sum(double share) => Ranks.Sum(share);

    /// <summary>Gives every rank the whole of a state or an adjoint, laid out as in a run on one process.</summary>
    /// <param name="solution">The run that it belongs to.</param>
    /// <param name="share">This rank's share, such as <see cref="Trajectory.Final"/>.</param>
    /// <exception cref="ProblemException">That is not the share of a state of this run.</exception>
    public double[] Gather(Trajectory solution, IReadOnlyList<double> share)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentNullException.ThrowIfNull(share);
        return Together(() =>
        {
            ProblemException.ThrowUnless(
                solution.System.Ranks == Ranks && share.Count == solution.System.Size,
                $"These {share.Count} values are no state of a spread run. Give one that the same run has returned."
            );
            return solution.System.Gather([.. share]);
        });
    }

    /// <summary>Prepares to fetch entries of other ranks, for the functions of a <see cref="MatrixFreeOde"/>.</summary>
    /// <param name="ownCount">The length of this rank's share.</param>
    /// <param name="wanted">The entries that it needs, numbered from 0 through the shares of all ranks.</param>
    /// <exception cref="ProblemException">On some rank, the length is negative or there is no such entry.</exception>
    public Halo CreateHalo(int ownCount, params IEnumerable<int> wanted) =>
        Together(() => new Halo(Ranks, ownCount, [.. wanted]));

    /// <summary>Only the launcher can end ranks that never come to a meeting. It does when this one exits.</summary>
    private void GiveUp(Exception failure)
    {
        Console.Error.WriteLine(PetscMessages.OnRank(Rank, RankFailure.TextOf(failure)));
        Environment.Exit(1);
    }

    /// <summary>A process that is ended in the middle of common work cannot wait for the others.</summary>
    private bool Leave()
    {
        if (isWorking)
            return false;
        Ranks.Leave();
        return true;
    }
}
