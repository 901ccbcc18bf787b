using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Marching;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>Reads one quantity's adjoint at some times. No adjoint is stored, so that takes a sweep.</summary>
internal sealed class AdjointSampler(EstimationSetup setup, int quantity, double[] times) : ISweepOnlooker
{
    private readonly double[] adjoint = new double[setup.Richer.Size];
    private readonly double[][] values = new double[times.Length][];
    private readonly Stack<int> pending = new(Enumerable.Range(0, times.Length).OrderBy(index => times[index]));

    /// <summary>Repeats a run on systems of its own, since setting up a sweep fits them to the quantities.</summary>
    public static double[][] Sample(Simulation simulation, Interval[] steps, int quantity, double[] times)
    {
        EstimationSetup setup = new Ladder(
            EstimationSetup.Of(simulation, simulation.Posed.Discretize(), () => steps)
        ).First;

        // The run has taken these steps, and its verdict tells of any pole in them.
        setup.Forward.PassesPoles = true;
        Recording recording = new(simulation.MemoryBudgetBytes) { Degree = simulation.ReconstructionDegree };
        Trajectory trajectory = Trajectory.Solve(setup.Forward, simulation.Scheme, steps, recording, _ => { });
        AdjointSampler sampler = new(setup, quantity, times);
        BackwardSweep.Run(setup, trajectory, _ => { }, onlooker: sampler);
        return sampler.values;
    }

    /// <summary>
    /// A time between two pieces belongs to the earlier, so a quantity's own moment sees its adjoint.
    /// </summary>
    public void Observe(AdjointPiece piece, SpaceProjection projection)
    {
        Interval interval = piece.Interval;
        bool isFirst = interval.Start == setup.Steps[0].Start;
        while (pending.TryPeek(out int index) && (isFirst || times[index] > interval.Start))
        {
            double fraction = Math.Clamp((times[index] - interval.Start) / interval.Size, 0, 1);
            Array.Clear(adjoint);
            if (piece.HasBegun[quantity])
                piece.Evaluate(quantity, piece.FractionOfStep(fraction), adjoint);
            values[pending.Pop()] = projection.ForDisplay(adjoint);
        }
    }
}
