namespace Adjoint.Forward.Splittings;

/// <summary>
/// The null vectors of the damping that its entries show: the constants on each group of unknowns that it connects, if
/// all of the group's rows sum to 0. Diffusion has one for each field whose boundaries are all closed or periodic.
/// </summary>
internal sealed class UndampedConstants
{
    private const int None = -1;

    private readonly SparseSplit split;
    private readonly double noise;

    // The index in Groups for each unknown, or None.
    private readonly int[] owners;

    /// <param name="split">The matrices.</param>
    /// <param name="noise">A sum below this share of a row's magnitudes counts as 0.</param>
    public UndampedConstants(SparseSplit split, double noise)
    {
        this.split = split;
        this.noise = noise;
        Groups = [.. ConnectedGroups(split.Damping).Where(group => Array.TrueForAll(group, SumsToZero))];
        owners = new int[split.Size];
        Array.Fill(owners, None);
        foreach ((int index, int[] group) in Groups.Index())
        {
            foreach (int unknown in group)
                owners[unknown] = index;
        }
    }

    /// <summary>The unknowns at which each null vector is 1.</summary>
    public int[][] Groups { get; }

    /// <summary>The fastest rate at which a term could act on a null vector and count as 0.</summary>
    public double HiddenRate =>
        Groups
            .SelectMany(group => group)
            .Select(row => Negligible(split.Whole, row) / Magnitude(split.Mass, row))
            .DefaultIfEmpty()
            .Max();

    /// <summary>A null space does no harm if it is conserved, or if it acts on nothing.</summary>
    public bool AreHarmless() => Annihilates(split.Whole) || Annihilates(split.Whole.Mirrored());

    private static IEnumerable<int[]> ConnectedGroups(SparseMatrix matrix)
    {
        Sparsity pattern = matrix.Sparsity;
        bool[] isFound = new bool[pattern.Size];
        for (int seed = 0; seed < pattern.Size; seed++)
        {
            if (isFound[seed])
                continue;
            isFound[seed] = true;
            List<int> group = [seed];
            for (int next = 0; next < group.Count; next++)
            {
                for (int at = pattern.RowStarts[group[next]]; at < pattern.RowStarts[group[next] + 1]; at++)
                {
                    int neighbour = pattern.Columns[at];
                    if (matrix.Values[at] == 0 || isFound[neighbour])
                        continue;
                    isFound[neighbour] = true;
                    group.Add(neighbour);
                }
            }

            yield return [.. group];
        }
    }

    private static double Magnitude(SparseMatrix matrix, int row) => SparseSplit.Row(matrix, row).Sum(Math.Abs);

    private double Negligible(SparseMatrix matrix, int row) =>
        noise * (Magnitude(matrix, row) + Magnitude(split.Damping, row));

    private bool SumsToZero(int row) =>
        Math.Abs(SparseSplit.Row(split.Damping, row).Sum()) <= noise * Magnitude(split.Damping, row);

    /// <summary>Whether a matrix takes each of the null vectors to 0.</summary>
    private bool Annihilates(SparseMatrix matrix)
    {
        Dictionary<int, double> sums = [];
        for (int row = 0; row < split.Size; row++)
        {
            sums.Clear();
            foreach (int column in split.Sparsity.Row(row))
            {
                if (owners[column] != None)
                    sums[owners[column]] = sums.GetValueOrDefault(owners[column]) + matrix[row, column];
            }

            double negligible = Negligible(matrix, row);
            if (sums.Values.Any(sum => Math.Abs(sum) > negligible))
                return false;
        }

        return true;
    }
}
