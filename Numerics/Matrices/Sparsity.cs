using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Matrices;

namespace Adjoint.Forward;

/// <summary>Which entries of a matrix may be nonzero. Immutable.</summary>
/// <remarks>The pattern is stored as compressed rows: the columns of all entries, and where each row starts.</remarks>
public sealed class Sparsity
{
    // A dense matrix of this size takes over a gigabyte with its pattern.
    private const int LargestDenseSize = 10_000;

    // Each of these is found on first use, and shared by all matrices with this pattern. A box tells a layout that has
    // not been tried from one that does not suit the pattern.
    private int[]? mirror;
    private StrongBox<(Sparsity, Sparsity)>? triangles;
    private BandOrdering? ordering;
    private StrongBox<StripLayout?>? strips;
    private StrongBox<DiagonalLayout?>? diagonals;

    /// <summary>Takes compressed rows whose columns are sorted.</summary>
    internal Sparsity(int[] rowStarts, int[] columns, int columnCount)
    {
        RowStarts = rowStarts;
        Columns = columns;
        ColumnCount = columnCount;
    }

    /// <summary>The number of rows.</summary>
    public int Size => RowStarts.Length - 1;

    internal int ColumnCount { get; }

    /// <summary>Where each row begins in <see cref="Columns"/>, and last the number of entries.</summary>
    internal int[] RowStarts { get; }

    /// <summary>The column of each entry, row by row.</summary>
    internal int[] Columns { get; }

    /// <summary>The number of entries.</summary>
    internal int Count => Columns.Length;

    /// <summary>
    /// The space of a product with such a matrix. Where that is spread over ranks, an entry of the matrix is complete
    /// if this rank owns its row or its column. So products, also with the transpose, only have to fill the halo.
    /// </summary>
    internal VectorSpace RowSpace { get; private set; } = VectorSpace.Local;

    /// <summary>The space of a product with its transpose.</summary>
    internal VectorSpace ColumnSpace { get; private set; } = VectorSpace.Local;

    /// <summary>How many kinds of unknown alternate in the rows, as far as that is known.</summary>
    internal int Fields { get; private set; } = 1;

    /// <summary>The number of rows that belong to this rank. They come first.</summary>
    internal int OwnRows => RowSpace.OwnLength(Size);

    /// <summary>A subspace that represents smooth vectors well, for the iterative solver.</summary>
    internal CoarseSpace? Coarse { get; set; }

    /// <summary>
    /// For the pattern of a mesh in three dimensions, the number of fields, whose rows take turns. Exact factors of
    /// such a pattern cost the square of its size.
    /// </summary>
    internal int? SolidFields { get; set; }

    /// <summary>The pattern of its exact factors, once a sparse solver has found it.</summary>
    internal FillPattern? Fill { get; set; }

    /// <summary>An order of the rows that gives a narrow band.</summary>
    internal BandOrdering Ordering => ordering ??= new BandOrdering(this);

    /// <summary>The layout for fast elimination, or null if the pattern does not suit it.</summary>
    internal StripLayout? Strips
    {
        get
        {
            strips ??= new(StripLayout.Of(this));
            return strips.Value;
        }
    }

    /// <summary>The layout for fast products, or null if the pattern does not suit it.</summary>
    internal DiagonalLayout? Diagonals
    {
        get
        {
            diagonals ??= new(DiagonalLayout.Of(this));
            return diagonals.Value;
        }
    }

    /// <summary>For each entry of a symmetric pattern, the position of its transpose.</summary>
    internal int[] Mirror => mirror ??= FindMirror();

    /// <summary>The entries below the diagonal, and those above it.</summary>
    internal (Sparsity Lower, Sparsity Upper) Triangles =>
        (triangles ??= new((Triangle(LeftOfDiagonal), Triangle(RightOfDiagonal)))).Value;

    /// <summary>Every entry.</summary>
    public static Sparsity Dense(int size)
    {
        ProblemException.ThrowUnless(
            size <= LargestDenseSize,
            $"A dense matrix with {size} rows is too large. Give the problem a banded or sparse Sparsity."
        );
        return Banded(size, size - 1);
    }

    /// <summary>
    /// The entries at most <paramref name="reach"/> from the diagonal, wrapped around the corners if periodic.
    /// </summary>
    public static Sparsity Banded(int size, int reach, bool periodic = false)
    {
        ProblemException.ThrowUnless(
            size > 0 && reach >= 0,
            $"A band needs a positive size and a reach of 0 or more, not {size} and {reach}."
        );
        reach = Math.Min(reach, size - 1);
        return FromRows(size, size, ListColumns);

        void ListColumns(int row, List<int> columns)
        {
            for (int column = row - reach; column <= row + reach; column++)
            {
                int wrapped = ((column % size) + size) % size;
                if (periodic || wrapped == column)
                    columns.Add(wrapped);
            }
        }
    }

    /// <summary>The given entries of a square matrix, with their transposes and the diagonal.</summary>
    /// <exception cref="ProblemException">An entry lies outside the matrix.</exception>
    public static Sparsity FromEntries(int size, IEnumerable<(int Row, int Column)> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        List<int>[] rows = [.. Enumerable.Range(0, size).Select(row => new List<int> { row })];
        foreach ((int row, int column) in entries)
        {
            if ((uint)row >= size || (uint)column >= size)
            {
                throw new ProblemException(
                    $"Entry ({row}, {column}) lies outside a matrix of size {size}. Indices start at 0."
                );
            }

            rows[row].Add(column);
            rows[column].Add(row);
        }

        return FromRows(size, size, (row, columns) => columns.AddRange(rows[row]));
    }

    /// <summary>Builds a pattern from a callback that lists a row's columns, in any order and with repeats.</summary>
    internal static Sparsity FromRows(int rowCount, int columnCount, Action<int, List<int>> listColumns)
    {
        int[] starts = new int[rowCount + 1];
        List<int> all = [];
        List<int> columns = [];

        // The latest row that listed each column, which shows a repeat.
        int[] latestRows = new int[columnCount];
        Array.Fill(latestRows, -1);
        for (int row = 0; row < rowCount; row++)
        {
            columns.Clear();
            listColumns(row, columns);
            foreach (int column in columns)
            {
                if (latestRows[column] != row)
                    all.Add(column);
                latestRows[column] = row;
            }

            CollectionsMarshal.AsSpan(all)[starts[row]..].Sort();
            starts[row + 1] = all.Count;
        }

        return new Sparsity(starts, [.. all], columnCount);
    }

    /// <summary>Completes a new pattern with the spaces that it maps between, and returns it.</summary>
    internal Sparsity Between(VectorSpace rows, VectorSpace columns, int fields)
    {
        RowSpace = rows;
        ColumnSpace = columns;
        Fields = fields;
        return this;
    }

    /// <summary>The columns of a row's entries, in ascending order.</summary>
    internal ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);

    /// <summary>The position of an entry, or -1.</summary>
    internal int Find(int row, int column)
    {
        int offset = Row(row).BinarySearch(column);
        return offset >= 0 ? RowStarts[row] + offset : -1;
    }

    /// <summary>All entries, in the order in which a matrix stores their values.</summary>
    internal IEnumerable<(int Row, int Column)> Entries()
    {
        for (int row = 0; row < Size; row++)
        {
            for (int at = RowStarts[row]; at < RowStarts[row + 1]; at++)
                yield return (row, Columns[at]);
        }
    }

    /// <summary>Frees the <see cref="Triangles"/> until they are asked for again.</summary>
    internal void DropTriangles() => triangles = null;

    /// <summary>The pattern of the transpose.</summary>
    internal Sparsity Transposed()
    {
        // Each column becomes a row, which starts after the entries of all columns before it.
        int[] starts = new int[ColumnCount + 1];
        foreach (int column in Columns)
            starts[column + 1]++;
        for (int column = 0; column < ColumnCount; column++)
            starts[column + 1] += starts[column];

        int[] nextFree = [.. starts];
        int[] rows = new int[Count];
        for (int row = 0; row < Size; row++)
        {
            foreach (int column in Row(row))
                rows[nextFree[column]++] = row;
        }

        return new Sparsity(starts, rows, Size).Between(ColumnSpace, RowSpace, Fields);
    }

    private ReadOnlySpan<int> LeftOfDiagonal(int row) => Columns.AsSpan(RowStarts[row]..Find(row, row));

    private ReadOnlySpan<int> RightOfDiagonal(int row) => Columns.AsSpan((Find(row, row) + 1)..RowStarts[row + 1]);

    /// <summary>One side of a symmetric pattern, which has half of the entries off the diagonal.</summary>
    private Sparsity Triangle(Func<int, ReadOnlySpan<int>> sideOfRow)
    {
        int[] starts = new int[Size + 1];
        int[] columns = new int[(Count - Size) / 2];
        for (int row = 0; row < Size; row++)
        {
            ReadOnlySpan<int> part = sideOfRow(row);
            part.CopyTo(columns.AsSpan(starts[row]));
            starts[row + 1] = starts[row] + part.Length;
        }

        return new Sparsity(starts, columns, ColumnCount);
    }

    /// <summary>
    /// Going down the rows meets the entries of each column in the order in which its row holds their transposes.
    /// </summary>
    private int[] FindMirror()
    {
        int[] nextInRow = [.. RowStarts];
        int[] transposes = new int[Count];
        for (int at = 0; at < transposes.Length; at++)
        {
            int column = Columns[at];
            transposes[at] = nextInRow[column];
            nextInRow[column]++;
        }

        return transposes;
    }
}
