namespace Adjoint.Numerics.Algebra;

/// <summary>
/// The processes that share one run. This class is a single process, and a package for clusters overrides it. Every
/// method is collective: all ranks call it in the same order, and all get the same bits. So code that decides only by
/// its results keeps the ranks in step.
/// </summary>
internal class Ranks
{
    public static Ranks Alone { get; } = new();

    /// <summary>The number of this process, from 0.</summary>
    public virtual int Index => 0;

    public virtual int Count => 1;

    /// <summary>Whether the run is distributed, if only over one rank.</summary>
    public bool AreSpread => this != Alone;

    /// <summary>Returns once all ranks have come this far. If one has failed on its way, it throws instead.</summary>
    public virtual void WaitForAll() { }

    /// <summary>Replaces each of several numbers by its sum over the ranks.</summary>
    public virtual void Sum(Span<double> shares) { }

    /// <summary>Replaces each by its largest value, or by NaN if one is NaN.</summary>
    public virtual void Max(Span<double> shares) { }

    /// <summary>The lists of all ranks, one after the other. They may differ in length.</summary>
    public virtual double[] Gather(ReadOnlySpan<double> share) => [.. share];

    /// <summary>A space whose vectors are numbered rank by rank.</summary>
    /// <param name="ownCount">The entries that belong to this rank.</param>
    /// <param name="halo">The numbers of the other ranks' entries of which it keeps copies.</param>
    public virtual VectorSpace CreateSpace(int ownCount, int[] halo) => VectorSpace.Local;

    /// <summary>Gives each vertex of a graph to a rank, in equal shares and with few edges between them.</summary>
    /// <param name="count">The number of vertices.</param>
    /// <param name="listNeighbours">Adds the neighbours of a vertex to a list, each once.</param>
    public virtual int[] Partition(int count, Action<int, List<int>> listNeighbours) => new int[count];

    public double Sum(double share)
    {
        if (AreSpread)
            Sum(new Span<double>(ref share));
        return share;
    }

    public double Max(double share)
    {
        if (AreSpread)
            Max(new Span<double>(ref share));
        return share;
    }

    public double Min(double share) => -Max(-share);

    public bool Any(bool holds) => Max(holds ? 1 : 0) > 0;

    public bool All(bool holds) => !Any(!holds);

    public int[] Gather(IEnumerable<int> share) =>
        Array.ConvertAll(Gather([.. share.Select(number => (double)number)]), number => (int)number);

    /// <summary>The numbers of the first rank that has any, or null if none has.</summary>
    public double[]? First(double[]? own)
    {
        if (!AreSpread)
            return own;
        double first = Min(own is null ? Count : Index);
        if (first == Count)
            return null;
        return Gather(first == Index ? own.AsSpan() : []);
    }

    /// <summary>The text of the first rank that has one, or null if none has.</summary>
    public string? First(string? own)
    {
        if (!AreSpread)
            return own;
        double[]? letters = First(own is null ? null : ToNumbers(own));
        return letters is null ? null : ToText(letters);
    }

    protected static double[] ToNumbers(string text) => [.. text.Select(letter => (double)letter)];

    protected static string ToText(IEnumerable<double> letters) => new([.. letters.Select(letter => (char)letter)]);
}
