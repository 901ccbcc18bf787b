using System.Globalization;
using Adjoint.Fem.Geometry;
using Adjoint.Forward;

namespace Adjoint.Fem.Gmsh;

/// <summary>
/// Gathers the nodes and elements of a file. Those of the highest dimension become the cells, and those of the next
/// lower one name facets.
/// </summary>
internal sealed class ElementCollector(MshInput input, int mostCells)
{
    // The rise of a cell over its diameter that is put down to the rounding of a CAD program.
    private const double LargestTilt = 1e-6;

    // Lines are no mesh of a geometry that has surfaces. Triangles may be one plane face of a solid.
    private const int DimensionOfFace = 2;

    private readonly Dictionary<long, double[]> nodes = [];
    private readonly Dictionary<(int Dimension, long Group), string> groupNames = [];
    private readonly List<Element>[] elements =
    [
        .. Enumerable.Range(0, Point.Axes + 1).Select(_ => new List<Element>()),
    ];
    private readonly List<(long Dimension, (long Copy, long Original)[] Nodes)> links = [];

    /// <summary>The highest dimension in the file's geometry, if the file tells it.</summary>
    public int GeometryDimension { get; set; }

    public void Name(int dimension, long group, string name) => groupNames[(dimension, group)] = name;

    public void AddNode(long tag, double x, double y, double z)
    {
        bool isUsable = Math.Abs(x) + Math.Abs(y) + Math.Abs(z) < CellCollector.LargestCoordinate;
        if (!isUsable)
            throw input.Fault(GmshMessages.UnusableNode(tag));
        if (!nodes.TryAdd(tag, [x, y, z]))
            throw input.Fault(GmshMessages.RepeatedNode(tag));
    }

    /// <summary>
    /// Adds a point, a line, a triangle or a tetrahedron, which has one node more than its dimension.
    /// </summary>
    public void AddElement(long tag, long[] corners, long[] groups) =>
        elements[corners.Length - 1].Add(new Element(tag, corners, groups, input.Mark));

    /// <summary>Notes that the nodes of an entity are periodic copies of others.</summary>
    public void AddLink(long dimension, (long Copy, long Original)[] pairs) => links.Add((dimension, pairs));

    public GmshMesh Finish()
    {
        int dimension = Array.FindLastIndex(elements, list => list.Count > 0);
        if (dimension < Math.Clamp(GeometryDimension, 1, DimensionOfFace))
            throw input.Fault(GmshMessages.NoTriangles);

        CellCollector collector = new(dimension, node => PositionOf(node, dimension));
        foreach (Element element in elements[dimension])
        {
            int cell = AddCell(collector, element, dimension);
            foreach (long group in element.Groups)
                collector.AddToRegion(NameOf(dimension, group), cell);
        }

        foreach (Element element in elements[dimension - 1])
        {
            VerifyNodes(element);
            foreach (long group in element.Groups)
                collector.AddToBoundary(NameOf(dimension - 1, group), element.Nodes);
        }

        IEnumerable<Dictionary<int, int>> joins = links
            .Where(link => link.Dimension == dimension - 1)
            .Select(link => VerticesOf(link.Nodes, collector));
        return new GmshMesh(collector.Finish(), [.. joins]);
    }

    private static Dictionary<int, int> VerticesOf((long Copy, long Original)[] pairs, CellCollector collector)
    {
        Dictionary<int, int> originals = [];
        foreach ((long copy, long original) in pairs)
        {
            int vertex = collector.VertexOf(copy);
            int partner = collector.VertexOf(original);
            if (vertex != CellCollector.NoVertex && partner != CellCollector.NoVertex)
                originals[vertex] = partner;
        }

        return originals;
    }

    private int AddCell(CellCollector collector, Element element, int dimension)
    {
        VerifyNodes(element);
        if (IsTilted(element, dimension))
            throw input.Fault(GmshMessages.Tilted(element.Tag, dimension), element.Mark);
        if (collector.Count >= mostCells)
            throw input.Fault(GmshMessages.TooManyCells(mostCells), element.Mark);
        try
        {
            return collector.AddCell(element.Tag, element.Nodes);
        }
        catch (ProblemException fault)
        {
            throw input.Fault(fault.Message, element.Mark);
        }
    }

    /// <summary>Whether a cell rises along the axes that its mesh does not have.</summary>
    private bool IsTilted(Element element, int dimension)
    {
        double[] first = nodes[element.Nodes[0]];
        double rise = 0;
        foreach (long node in element.Nodes)
        {
            for (int axis = dimension; axis < Point.Axes; axis++)
                rise += Math.Abs(nodes[node][axis] - first[axis]);
        }

        if (rise == 0)
            return false;
        Simplex shape = new(Array.ConvertAll(element.Nodes, node => PositionOf(node, dimension)));
        return rise > LargestTilt * shape.Diameter;
    }

    private void VerifyNodes(Element element)
    {
        foreach (long node in element.Nodes)
        {
            if (!nodes.ContainsKey(node))
                throw input.Fault(GmshMessages.MissingNode(element.Tag, node), element.Mark);
        }
    }

    private Point PositionOf(long node, int dimension)
    {
        double[] coordinates = nodes[node];
        return Point.From(dimension, axis => coordinates[axis]);
    }

    /// <summary>A negative group is the same group, with the entity reversed.</summary>
    private string NameOf(int dimension, long group)
    {
        long number = group < 0 ? -group : group;
        return groupNames.GetValueOrDefault((dimension, number)) ?? number.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>An element with its physical groups, and its place in the file.</summary>
    private readonly record struct Element(long Tag, long[] Nodes, long[] Groups, int Mark);
}
