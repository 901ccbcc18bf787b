using System.Numerics;

namespace Adjoint.Numerics.Algebra;

/// <summary>
/// The one place where a state becomes a number. Where states are spread over ranks, each holds its own entries, and
/// after them a halo: copies of the entries of its neighbours. Every operation leaves the halo equal to the originals,
/// so work entry by entry needs no communication, and only sums have to leave the halo out.
/// </summary>
/// <param name="ranks">The processes that hold its vectors.</param>
internal class VectorSpace(Ranks ranks)
{
    /// <summary>For vectors of any length that one process holds whole, as it does any row of coefficients.</summary>
    public static VectorSpace Local { get; } = new(Ranks.Alone);

    public Ranks Ranks => ranks;

    /// <summary>The number, among all ranks' entries, of the first that this one owns.</summary>
    public int First { get; protected init; }

    /// <summary>The numbers of the entries in the halo.</summary>
    public int[] Halo { get; protected init; } = [];

    /// <summary>How many of the entries of a vector belong to this rank.</summary>
    public virtual int OwnLength(int length) => length;

    /// <summary>How many entries such a vector has on all ranks together.</summary>
    public virtual int WholeLength(int length) => length;

    /// <summary>
    /// Overwrites the halo with the owners' values, after an operation that is right only in own entries.
    /// </summary>
    public virtual void FillHalo(Span<double> vector) { }

    public ReadOnlySpan<T> Own<T>(ReadOnlySpan<T> vector) => vector[..OwnLength(vector.Length)];

    /// <summary>The sum of each process's share.</summary>
    public double Sum(double share) => ranks.Sum(share);

    /// <summary>The largest of each process's share, or NaN if one is NaN.</summary>
    public double Max(double share) => ranks.Max(share);

    /// <summary>Replaces each of several shares by the largest over the processes.</summary>
    public void Max(Span<double> shares) => ranks.Max(shares);

    /// <summary>The sum of a[i] b[i].</summary>
    public double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Sum(Vectors.Dot(Own(a), Own(b)));

    /// <summary>The inner product of real or complex vectors, in which the first is conjugated.</summary>
    public T Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : struct, INumberBase<T>
    {
        T product = ScalarVectors.Dot(Own(a), Own(b));
        ranks.Sum(Scalars.Parts(new Span<T>(ref product)));
        return product;
    }

    /// <summary>The sum of |a[i] b[i]|: what a dot product would be if nothing in it cancelled.</summary>
    public double DotOfMagnitudes(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double share = 0;
        a = Own(a);
        for (int i = 0; i < a.Length; i++)
            share += Math.Abs(a[i] * b[i]);
        return Sum(share);
    }

    /// <summary>The Euclidean length.</summary>
    public double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public double MaxNorm(ReadOnlySpan<double> x) => Max(Vectors.MaxNorm(x));

    /// <summary>The largest magnitude, or 1 for a vector of zeros: a size that steps can be measured against.</summary>
    public double SizeOrOne(ReadOnlySpan<double> x)
    {
        double size = MaxNorm(x);
        return size > 0 ? size : 1;
    }

    /// <summary>Whether no entry is infinite or NaN.</summary>
    public bool IsFinite(ReadOnlySpan<double> x) => double.IsFinite(MaxNorm(x));
}
