using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Spaces;

/// <summary>
/// Continuous piecewise polynomials on a mesh, for several named unknowns. A state holds their values node by node.
/// </summary>
internal sealed class Space
{
    // The entries of all cell matrices are listed in one array, which 32-bit integers must be able to index.
    private const double MostCellEntries = 1e9;

    private Sparsity? sparsity;
    private Sparsity? cellsOfNodes;
    private int[]? couplings;

    /// <summary>A space on a whole mesh, in one process.</summary>
    public Space(Mesh mesh, int degree, IReadOnlyList<string> unknowns, Sparsity? fieldPattern = null)
        : this(Subdomain.All(mesh), degree, unknowns, fieldPattern) { }

    /// <param name="subdomain">The cells that this rank holds.</param>
    /// <param name="degree">The degree of the polynomials.</param>
    /// <param name="unknowns">The names of the unknowns.</param>
    /// <param name="fieldPattern">The pairs of unknowns that are coupled, or null for all.</param>
    public Space(Subdomain subdomain, int degree, IReadOnlyList<string> unknowns, Sparsity? fieldPattern)
    {
        Mesh mesh = subdomain.Mesh;
        Subdomain = subdomain;
        Mesh = mesh;
        Element = new Element(mesh.Dimension, degree);
        Unknowns = unknowns;
        Fields = unknowns.Count;
        FieldPattern = fieldPattern ?? Sparsity.Dense(Fields);
        if (mesh.CellCount * Math.Pow(Element.Size, 2) * FieldPattern.Count >= MostCellEntries)
        {
            throw new ProblemException(
                FormattableString.Invariant($"{mesh.CellCount} cells of degree {degree} with {Fields} unknowns ")
                    + "need a larger matrix than Adjoint can hold. Use fewer cells."
            );
        }

        (CellNodes, Positions) = new NodeNumbering(mesh, Element).Run();
        VectorSpace = new NodeOwners(subdomain, CellNodes, Positions).Arrange(Fields);
    }

    public Subdomain Subdomain { get; }

    /// <summary>The cells that this rank holds.</summary>
    public Mesh Mesh { get; }

    /// <summary>The mesh of all ranks, which has the boundary.</summary>
    public Mesh WholeMesh => Subdomain.Whole;

    public Element Element { get; }

    public IReadOnlyList<string> Unknowns { get; }

    /// <summary>The number of unknowns. A field is the index of one of them.</summary>
    public int Fields { get; }

    /// <summary>The pairs of fields that are coupled.</summary>
    public Sparsity FieldPattern { get; }

    /// <summary>The position of each node.</summary>
    public Point[] Positions { get; }

    /// <summary>[cell, node of the element]: the nodes.</summary>
    public int[] CellNodes { get; }

    /// <summary>The length of a state.</summary>
    public int Size => Positions.Length * Fields;

    /// <summary>Takes every reduction of a state, and every sum or maximum over the whole mesh.</summary>
    public VectorSpace VectorSpace { get; }

    /// <summary>The cells around each node.</summary>
    public Sparsity CellsOfNodes => cellsOfNodes ??= FindCellsOfNodes();

    /// <summary>Has the <see cref="FieldPattern"/> between any two nodes that share a cell.</summary>
    public Sparsity Sparsity => sparsity ??= FindSparsity().Between(VectorSpace, VectorSpace, Fields);

    /// <summary>[cell, i, j]: how many nodes come before the cell's node j in a row of its node i.</summary>
    public int[] Couplings => couplings ??= FindCouplings();

    /// <summary>The space of one degree more, on the same mesh.</summary>
    public Space OfNextDegree() => new(Subdomain, Element.Degree + 1, Unknowns, FieldPattern);

    /// <summary>Frees the <see cref="Couplings"/> until they are asked for again.</summary>
    public void DropCouplings() => couplings = null;

    /// <summary>Where a state holds the value of a field at a node.</summary>
    public int Entry(int node, int field) => (node * Fields) + field;

    public int FieldOf(string unknown) => Unknowns.Index().First(field => field.Item == unknown).Index;

    public ReadOnlySpan<int> Nodes(int cell) => CellNodes.AsSpan(cell * Element.Size, Element.Size);

    public IEnumerable<int> NodesOn(Facet facet) =>
        Enumerable
            .Range(0, Element.Size)
            .Where(local => Element.Lattice[local][facet.Opposite] == 0)
            .Select(local => Nodes(facet.Cell)[local]);

    /// <summary>Turns this rank's share of a state into the whole, as one process lays it out.</summary>
    public double[] Gather(double[] state)
    {
        double[] byCell = [.. CellNodes.SelectMany(node => state.AsSpan(Entry(node, 0), Fields).ToArray())];
        byCell = Subdomain.Gather(byCell, Element.Size * Fields);
        (int[] cellNodes, Point[] positions) = new NodeNumbering(WholeMesh, Element).Run();
        double[] whole = new double[positions.Length * Fields];
        foreach ((int place, int node) in cellNodes.Index())
            Array.Copy(byCell, place * Fields, whole, node * Fields, Fields);
        return whole;
    }

    /// <summary>The value of a field at reference coordinates of a cell.</summary>
    public double Evaluate(IReadOnlyList<double> state, int field, int cell, Point reference)
    {
        ReadOnlySpan<int> nodes = Nodes(cell);
        double value = 0;
        for (int local = 0; local < nodes.Length; local++)
            value += Element.Value(local, reference) * state[Entry(nodes[local], field)];
        return value;
    }

    /// <summary>Transposes <see cref="CellNodes"/>, for which its rows need no order.</summary>
    private Sparsity FindCellsOfNodes()
    {
        int[] starts = [.. Enumerable.Range(0, Mesh.CellCount + 1).Select(cell => cell * Element.Size)];
        return new Sparsity(starts, CellNodes, Positions.Length).Transposed();
    }

    private Sparsity FindSparsity()
    {
        Sparsity pattern = Sparsity.FromRows(Size, Size, ListColumns);
        pattern.SolidFields = Mesh.Dimension == Point.Axes ? Fields : null;
        return pattern;

        void ListColumns(int row, List<int> columns)
        {
            foreach (int cell in CellsOfNodes.Row(row / Fields))
            {
                foreach (int node in Nodes(cell))
                {
                    foreach (int field in FieldPattern.Row(row % Fields))
                        columns.Add(Entry(node, field));
                }
            }
        }
    }

    private int[] FindCouplings()
    {
        int size = Element.Size;
        int entriesPerNode = FieldPattern.Row(0).Length;
        int[] offsets = new int[CellNodes.Length * size];
        int[] offsetOfNeighbour = new int[Positions.Length];
        for (int node = 0; node < Positions.Length; node++)
        {
            ReadOnlySpan<int> columns = Sparsity.Row(Entry(node, 0));
            for (int offset = 0; offset * entriesPerNode < columns.Length; offset++)
                offsetOfNeighbour[columns[offset * entriesPerNode] / Fields] = offset;

            foreach (int cell in CellsOfNodes.Row(node))
            {
                // On a periodic mesh that is one cell wide, a node is several of its cell's nodes.
                ReadOnlySpan<int> nodes = Nodes(cell);
                for (int row = 0; row < size; row++)
                {
                    if (nodes[row] != node)
                        continue;
                    for (int column = 0; column < size; column++)
                        offsets[(((cell * size) + row) * size) + column] = offsetOfNeighbour[nodes[column]];
                }
            }
        }

        return offsets;
    }
}
