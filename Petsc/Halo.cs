using Adjoint.Forward;
using Adjoint.Petsc.Communication;
using static System.FormattableString;

namespace Adjoint.Petsc;

/// <summary>
/// The entries that a rank needs from the shares of others, as a stencil does at the ends of its own.
/// </summary>
public sealed class Halo
{
    private readonly SpreadSpace space;
    private readonly int ownCount;

    internal Halo(PetscRanks ranks, int ownCount, int[] wanted)
    {
        ProblemException.ThrowUnless(ownCount >= 0, $"A rank's share has 0 entries or more, not {ownCount}.");
        double count = ranks.Sum(ownCount);
        foreach (int entry in wanted)
        {
            ProblemException.ThrowUnless(
                entry >= 0 && entry < count,
                $"A halo wants entry {entry}, but all ranks together have {count}. Count from 0."
            );
        }

        space = new SpreadSpace(ranks, ownCount, wanted);
        this.ownCount = ownCount;
    }

    /// <summary>Fetches the wanted entries of a vector, in their order. All ranks call it together.</summary>
    /// <param name="share">This rank's share of the vector.</param>
    /// <param name="wanted">Receives them.</param>
    /// <exception cref="ProblemException">A length is not the one that the halo was made for.</exception>
    public void Fetch(ReadOnlySpan<double> share, Span<double> wanted)
    {
        if (share.Length != ownCount || wanted.Length != space.Halo.Length)
        {
            throw new ProblemException(
                Invariant($"This halo is for a share of {ownCount} entries and {space.Halo.Length} wanted ones, ")
                    + Invariant($"not for {share.Length} and {wanted.Length}. Give CreateHalo the same lengths.")
            );
        }

        space.Fetch(share, wanted);
    }
}
