using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;

namespace Adjoint.Fem.Quadrature;

/// <summary>
/// Cells that share a rule. Domains, boundaries, cells cut by a kink and single points are all lists of patches.
/// </summary>
internal sealed class Patch
{
    /// <summary>The most points that are evaluated together, so that their rows stay in the fastest cache.</summary>
    public const int Capacity = 512;

    // The innermost kernel takes four vectors of four cells at a time.
    private const int CellsPerPass = 16;

    // With few points in a cell, the nodal values take more of the cache than the points do.
    private const int MostCellsInChunk = 128;

    private readonly Space space;
    private readonly Rule rule;
    private readonly double[]?[] trialTables;
    private readonly double[]?[] testTables;
    private double[]? cornerTable;
    private int[]? entries;

    private Patch(Space space, Rule rule, int[] cells, double[] measures)
    {
        this.space = space;
        this.rule = rule;
        Cells = cells;
        Measures = measures;
        IsInOrder = cells.Index().All(cell => cell.Item == cells[0] + cell.Index);
        Chunks = Divide();

        int operators = 1 + space.Mesh.Dimension;
        trialTables = new double[operators][];
        testTables = new double[operators][];
    }

    public int[] Cells { get; }

    /// <summary>Whether its cells have consecutive numbers.</summary>
    public bool IsInOrder { get; }

    /// <summary>What the weights are multiplied by on each cell.</summary>
    public double[] Measures { get; }

    /// <summary>On facets, the outward unit normal of each.</summary>
    public Point[]? Normals { get; private init; }

    /// <summary>Whether it takes a value, which the weight of a mesh's geometry does not multiply.</summary>
    public bool IsPoint { get; private init; }

    public Chunk[] Chunks { get; }

    public int PointsPerCell => rule.Points.Length;

    /// <summary>[point, corner]: barycentric coordinates.</summary>
    public double[] Corners => cornerTable ??= TabulateCorners();

    /// <summary>A rule with more than the most points is shared out over several patches.</summary>
    public static IEnumerable<Patch> OnCells(Space space, Rule rule, int[] cells, int mostPoints = Capacity)
    {
        double[] measures = Array.ConvertAll(cells, cell => Math.Abs(space.Mesh.Shape(cell).Determinant));
        return rule.Chunks(mostPoints).Select(chunk => new Patch(space, chunk, cells, measures));
    }

    public static Patch[] OnDomain(Space space, Rule rule) =>
        [.. OnCells(space, rule, [.. Enumerable.Range(0, space.Mesh.CellCount)])];

    /// <summary>
    /// The whole domain, with a rule that is exact for polynomials of a degree times the mesh's weight.
    /// </summary>
    public static Patch[] OnDomain(Space space, int degree) =>
        OnDomain(space, Rule.OnCell(space.Mesh.Dimension, degree + space.Mesh.RadialPower));

    /// <summary>Those that this rank holds of some facets of the whole mesh, with a rule of their dimension.</summary>
    public static Patch[] OnFacets(Space space, IEnumerable<Facet> facets, Rule rule) =>
        [
            .. space
                .Subdomain.Held(facets)
                .GroupBy(facet => facet.Opposite)
                .SelectMany(alike => OnLikeFacets(space, [.. alike], rule)),
        ];

    /// <summary>The patch whose integral is the value at a point, if this rank holds that.</summary>
    public static Patch[] At(Space space, IReadOnlyList<double> coordinates)
    {
        (int wholeCell, Point reference) = space.WholeMesh.Locate(coordinates);
        int[] held = space.Subdomain.Held([wholeCell]);
        return [.. held.Select(cell => new Patch(space, Rule.At(reference), [cell], measures: [1]) { IsPoint = true })];
    }

    /// <summary>[basis function, cell]: where the first unknown of each node of a chunk lies in a state.</summary>
    public ReadOnlySpan<int> Entries(Chunk chunk)
    {
        entries ??= ListEntries();
        return entries.AsSpan(chunk.First * space.Element.Size, chunk.Count * space.Element.Size);
    }

    /// <summary>[point, basis function]: the value or a reference slope.</summary>
    public double[] Trial(BasisOperator taken) => trialTables[taken.Index] ??= TabulateTrial(taken);

    /// <summary>[basis function, point]: the same, times the point's weight.</summary>
    public double[] Test(BasisOperator taken) => testTables[taken.Index] ??= TabulateTest(taken);

    /// <summary>Facets that lie opposite the same corner of their cells share a rule.</summary>
    private static IEnumerable<Patch> OnLikeFacets(Space space, Facet[] facets, Rule rule)
    {
        int[] cells = Array.ConvertAll(facets, facet => facet.Cell);
        double[] measures = new double[facets.Length];
        Point[] normals = new Point[facets.Length];
        for (int i = 0; i < facets.Length; i++)
        {
            // A facet's determinant is that of its cell over the height.
            Point inward = space.Mesh.InwardNormal(facets[i]);
            measures[i] = Math.Abs(space.Mesh.Shape(cells[i]).Determinant) * inward.Length;
            normals[i] = space.Mesh.OutwardNormal(facets[i]);
        }

        return rule.OnFacet(space.Mesh.Dimension, facets[0].Opposite)
            .Chunks(Capacity)
            .Select(chunk => new Patch(space, chunk, cells, measures) { Normals = normals });
    }

    private Chunk[] Divide()
    {
        int size = Capacity / PointsPerCell;
        if (size >= CellsPerPass)
            size = Math.Min(MostCellsInChunk, size - (size % CellsPerPass));

        Chunk[] chunks = new Chunk[(Cells.Length + size - 1) / size];
        for (int i = 0; i < chunks.Length; i++)
            chunks[i] = new Chunk(this, i * size, Math.Min(size, Cells.Length - (i * size)));
        return chunks;
    }

    private int[] ListEntries()
    {
        int[] list = new int[Cells.Length * space.Element.Size];
        int next = 0;
        foreach (Chunk chunk in Chunks)
        {
            for (int local = 0; local < space.Element.Size; local++)
            {
                foreach (int cell in chunk.Cells)
                    list[next++] = space.Entry(space.Nodes(cell)[local], field: 0);
            }
        }

        return list;
    }

    private double[] TabulateCorners() =>
        Tabulate(PointsPerCell, space.Mesh.CornersPerCell, (point, corner) =>
            ReferenceCell.Barycentric(corner, rule.Points[point])
        );

    private double[] TabulateTrial(BasisOperator taken) =>
        Tabulate(PointsPerCell, space.Element.Size, (point, local) =>
            space.Element.Basis(local, taken, rule.Points[point])
        );

    private double[] TabulateTest(BasisOperator taken)
    {
        int size = space.Element.Size;
        double[] trial = trialTables[taken.Index] ?? TabulateTrial(taken);
        return Tabulate(size, PointsPerCell, (local, point) => rule.Weights[point] * trial[(point * size) + local]);
    }

    private static double[] Tabulate(int rows, int columns, Func<int, int, double> entry)
    {
        double[] table = new double[rows * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
                table[(row * columns) + column] = entry(row, column);
        }

        return table;
    }
}
