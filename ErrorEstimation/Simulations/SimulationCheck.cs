using Adjoint.Forward;
using Adjoint.Forward.Marching;

namespace Adjoint.ErrorEstimation.Simulations;

/// <summary>Refuses a simulation that cannot be run, before any work is done.</summary>
internal static class SimulationCheck
{
    private const int HighestReconstructionDegree = 6;

    /// <summary>A quantity's error in one step has six parts.</summary>
    private const int BytesOfParts = 6 * sizeof(double);

    /// <summary>Beside so many steps, building the system once more to learn its size costs nothing.</summary>
    private const int StepsWorthSizing = 10_000;

    public static void Verify(Simulation simulation)
    {
        ProblemException.ThrowUnless(
            simulation is { Problem: not null, Scheme: not null, Steps: not null, Resolution: not null },
            $"The simulation lacks its problem, scheme, steps or resolution. None may be null."
        );
        ProblemException.ThrowUnless(
            simulation.Qois.Count > 0,
            $"There is no quantity of interest. Give at least one."
        );
        int? degree = simulation.ReconstructionDegree;
        ProblemException.ThrowUnless(
            degree is null or (>= 1 and <= HighestReconstructionDegree),
            $"The reconstruction's degree must be from 1 to {HighestReconstructionDegree}, not {degree}."
        );
        ProblemException.ThrowUnless(
            simulation.MemoryBudgetBytes > 0,
            $"The memory budget must be positive, not {simulation.MemoryBudgetBytes}."
        );
        ProblemException.ThrowUnless(
            !simulation.Gradient || simulation.Problem is not SemiDiscretization,
            $"Your own grids give no gradient. Ask for it on the SplitOde of one grid."
        );
        simulation.Resolution.Verify();
        VerifyMemory(simulation);
        TimeGrid.Stops(simulation.Problem);
        simulation.WithVerifiedFieldTimes();
        VerifyMemoryOfSteps(simulation);
    }

    /// <summary>No memory budget lowers this: each step has its parts, and the checkpoints are always held.</summary>
    private static void VerifyMemoryOfSteps(Simulation simulation)
    {
        int steps = simulation.Steps.LeastSteps;
        double parts = (double)steps * simulation.Qois.Count * BytesOfParts;
        double bytes = StepMemory.OfGrid(steps) + parts + SpaceMemory.OfLeanRung(simulation);
        StepMemory.Verify(steps, bytes);
        if (steps >= StepsWorthSizing)
            StepMemory.Verify(steps, bytes + StepMemory.OfStates(steps, StateSize(simulation), simulation.Scheme));
    }

    private static int StateSize(Simulation simulation)
    {
        try
        {
            return simulation.Problem.Discretize().Size;
        }
        catch (ComputationException)
        {
            // The run meets this failure too, and explains it.
            return 0;
        }
    }

    private static void VerifyMemory(Simulation simulation)
    {
        double needed = SpaceMemory.OfLeanRung(simulation);
        if (needed > simulation.AvailableBytes)
        {
            string shortage = SpaceMemory.Shortage(needed, simulation.AvailableBytes);
            throw new ProblemException($"The estimate on this mesh {shortage} Use fewer cells or a lower degree.");
        }
    }
}
