using static Adjoint.Petsc.Native.PetscApi;

namespace Adjoint.Petsc.Communication;

/// <summary>
/// Gives every rank the lists of all, after they have met for that. Making a <see cref="Scatter"/> takes several
/// exchanges, and stages on ranks gather the same lengths in every step. So the latest one is kept.
/// </summary>
/// <param name="communicator">The ranks.</param>
internal sealed class Gatherer(nint communicator) : IDisposable
{
    // A plan takes a few times the memory of its numbers. One for more, as of a large mesh's cells, is not kept.
    private const int MostNumbersOfKeptPlan = 2_000_000;

    private Scatter? kept;
    private int[] keptLengths = [];

    /// <param name="share">This rank's list.</param>
    /// <param name="lengths">The length of each rank's, by which all decide alike whether they need a new plan.</param>
    public double[] Gather(ReadOnlySpan<double> share, int[] lengths)
    {
        int count = lengths.Sum();
        if (count == 0)
            return [];
        if (count > MostNumbersOfKeptPlan)
            return GatherOnce(share);

        lock (Gate)
        {
            if (kept is null || !lengths.SequenceEqual(keptLengths))
            {
                kept?.Dispose();
                kept = new Scatter(communicator, share.Length, wanted: null);
                keptLengths = lengths;
            }

            return Run(kept, share);
        }
    }

    /// <summary>The same with a plan of its own, which needs no lengths beforehand.</summary>
    public double[] GatherOnce(ReadOnlySpan<double> share)
    {
        lock (Gate)
        {
            using Scatter plan = new(communicator, share.Length, wanted: null);
            return Run(plan, share);
        }
    }

    public void Dispose() => kept?.Dispose();

    private static double[] Run(Scatter plan, ReadOnlySpan<double> share)
    {
        double[] all = new double[plan.WholeCount];
        plan.Run(share, all);
        return all;
    }
}
