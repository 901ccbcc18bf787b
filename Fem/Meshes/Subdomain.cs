using System.Runtime.CompilerServices;
using Adjoint.Fem.Geometry;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Meshes;

/// <summary>
/// The cells of a mesh that one rank holds: its own, and after them a halo of all that touch those. So it can complete
/// every row of its nodes without a message. Boundaries, points and narrow data are looked up in the whole mesh, on
/// which all ranks decide alike. A single process holds all cells.
/// </summary>
internal sealed class Subdomain
{
    // Every system of a mesh must lay its states out alike, and a partitioner need not repeat itself.
    private static readonly ConditionalWeakTable<Mesh, int[]> Partitions = [];

    // The rank of each cell of the whole mesh, and the place there of each held one. A single process has neither.
    private readonly int[] owners = [];
    private readonly int[] wholeCells = [];

    private Subdomain(Mesh mesh)
    {
        Whole = mesh;
        Mesh = mesh;
        OwnCount = mesh.CellCount;
    }

    private Subdomain(Mesh whole, Ranks ranks, int[] owners, IEnumerable<int> held)
    {
        this.owners = owners;
        wholeCells = [.. held.OrderBy(cell => owners[cell] != ranks.Index)];
        Whole = whole;
        Ranks = ranks;
        Mesh = whole.Only(wholeCells);
        OwnCount = wholeCells.Count(cell => owners[cell] == ranks.Index);
    }

    public Mesh Whole { get; }

    /// <summary>The held cells. Across ranks this mesh has no boundary of its own.</summary>
    public Mesh Mesh { get; }

    public Ranks Ranks { get; } = Ranks.Alone;

    /// <summary>The number of this rank's own cells.</summary>
    public int OwnCount { get; }

    /// <summary>The place of each cell of the whole mesh when the ranks list their own in turn.</summary>
    private int[] PlacesByRank => field ??= FindPlacesByRank();

    public static Subdomain All(Mesh mesh) => new(mesh);

    /// <summary>This rank's share of a mesh, with a halo of so many layers of cells.</summary>
    /// <exception cref="ProblemException">A rank would have no cell.</exception>
    public static Subdomain Of(Mesh mesh, Ranks ranks, int layers = 1)
    {
        if (!ranks.AreSpread)
            return All(mesh);

        int[] owners = Partitions.GetValue(mesh, _ => Partition(mesh, ranks));
        bool[] isHeld = Array.ConvertAll(owners, owner => owner == ranks.Index);
        for (int layer = 0; layer < layers; layer++)
            Connectivity.AddTouching(mesh, isHeld);
        return new Subdomain(mesh, ranks, owners, Enumerable.Range(0, mesh.CellCount).Where(cell => isHeld[cell]));
    }

    /// <summary>The children of its cells in a refinement of the whole mesh, with the held parent of each.</summary>
    public (Subdomain Finer, int[] Parents) In(Refined refined)
    {
        if (refined.Mesh == Whole)
            return (this, Refined.None(Mesh).Parents);
        if (!Ranks.AreSpread)
            return (All(refined.Mesh), refined.Parents);

        int[] parents = refined.Parents;
        IEnumerable<int> held = Enumerable.Range(0, parents.Length).Where(cell => Find(parents[cell]) >= 0);
        Subdomain finer = new(refined.Mesh, Ranks, Array.ConvertAll(parents, parent => owners[parent]), held);
        return (finer, Array.ConvertAll(finer.wholeCells, cell => Find(parents[cell])));
    }

    /// <summary>Where the whole mesh has a held cell.</summary>
    public int WholeCell(int cell) => Ranks.AreSpread ? wholeCells[cell] : cell;

    /// <summary>Where it holds a cell of the whole mesh, or a negative number.</summary>
    public int Find(int wholeCell)
    {
        if (!Ranks.AreSpread)
            return wholeCell;
        return Owns(wholeCell)
            ? Array.BinarySearch(wholeCells, 0, OwnCount, wholeCell)
            : Array.BinarySearch(wholeCells, OwnCount, wholeCells.Length - OwnCount, wholeCell);
    }

    public bool Owns(int wholeCell) => !Ranks.AreSpread || owners[wholeCell] == Ranks.Index;

    /// <summary>The rank that owns a held cell.</summary>
    public int OwnerOf(int cell) => Ranks.AreSpread ? owners[wholeCells[cell]] : 0;

    /// <summary>Those that it holds of some cells of the whole mesh, by its own rising numbers.</summary>
    public int[] Held(int[] cells) =>
        Ranks.AreSpread ? [.. cells.Select(Find).Where(cell => cell >= 0).Order()] : cells;

    /// <summary>Those that it holds of some facets of the whole mesh.</summary>
    public IEnumerable<Facet> Held(IEnumerable<Facet> facets) =>
        facets.Select(facet => facet with { Cell = Find(facet.Cell) }).Where(facet => facet.Cell >= 0);

    /// <summary>The space of vectors with so many entries for each held cell.</summary>
    public VectorSpace CellSpace(int entries)
    {
        if (!Ranks.AreSpread)
            return VectorSpace.Local;
        IEnumerable<int> halo = wholeCells
            .Skip(OwnCount)
            .SelectMany(cell => Enumerable.Range(PlacesByRank[cell] * entries, entries));
        return Ranks.CreateSpace(OwnCount * entries, [.. halo]);
    }

    /// <summary>Turns so many values for each held cell into those of the whole mesh.</summary>
    public double[] Gather(double[] values, int entries = 1)
    {
        if (!Ranks.AreSpread)
            return values;
        double[] byRank = Ranks.Gather(values.AsSpan(0, OwnCount * entries));
        double[] whole = new double[byRank.Length];
        foreach ((int cell, int place) in PlacesByRank.Index())
            Array.Copy(byRank, place * entries, whole, cell * entries, entries);
        return whole;
    }

    private static int[] Partition(Mesh mesh, Ranks ranks)
    {
        int[] owners =
            mesh.CellCount < ranks.Count ? [] : ranks.Partition(mesh.CellCount, new FacetPairs(mesh).ListNeighbours);
        ProblemException.ThrowUnless(
            owners.Distinct().Count() == ranks.Count,
            $"A mesh of {mesh.CellCount} cells is too small for {ranks.Count} ranks. Use fewer ranks."
        );
        return owners;
    }

    private int[] FindPlacesByRank()
    {
        int[] next = new int[Ranks.Count + 1];
        foreach (int owner in owners)
            next[owner + 1]++;
        for (int rank = 1; rank < next.Length; rank++)
            next[rank] += next[rank - 1];
        return Array.ConvertAll(owners, owner => next[owner]++);
    }
}
