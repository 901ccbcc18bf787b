using Adjoint.Fem.Geometry;
using Adjoint.Forward;
using static System.FormattableString;

namespace Adjoint.Fem.Meshes;

/// <summary>
/// Builds the mesh of a grid of boxes, in any dimension. Along the first axis, vertices have consecutive numbers. A box
/// is known by its lowest vertex, and a corner of a box by one bit for each axis, which is set at the upper end.
/// </summary>
internal sealed class BoxGrid
{
    /// <summary>The corners of the cells that fill a box. All of them share its main diagonal.</summary>
    private static readonly Dictionary<int, int[][]> CellsOfBoxByDimension = new()
    {
        [1] =
        [
            [0b0, 0b1],
        ],
        [2] =
        [
            [0b00, 0b01, 0b11],
            [0b00, 0b11, 0b10],
        ],
        [3] =
        [
            [0b000, 0b001, 0b011, 0b111],
            [0b000, 0b011, 0b010, 0b111],
            [0b000, 0b010, 0b110, 0b111],
            [0b000, 0b110, 0b100, 0b111],
            [0b000, 0b100, 0b101, 0b111],
            [0b000, 0b101, 0b001, 0b111],
        ],
    };

    private static readonly (string Lower, string Upper)[] SideNames =
    [
        ("left", "right"),
        ("bottom", "top"),
        ("front", "back"),
    ];

    private readonly double[][] ticks;
    private readonly int[][] cellsOfBox;

    // The difference between the numbers of neighbours along each axis, and last the number of vertices.
    private readonly int[] strides;

    private BoxGrid(double[][] ticks)
    {
        this.ticks = ticks;
        cellsOfBox = CellsOfBoxByDimension[Dimension];
        strides = new int[Dimension + 1];
        strides[0] = 1;
        for (int axis = 0; axis < Dimension; axis++)
            strides[axis + 1] = strides[axis] * ticks[axis].Length;
    }

    private int Dimension => ticks.Length;

    private int VertexCount => strides[^1];

    /// <summary>The mesh, whose sides are named unless they are periodic.</summary>
    /// <param name="ticks">The coordinates of the grid along each axis.</param>
    /// <param name="periodic">Whether each axis is periodic.</param>
    public static Mesh Build(double[][] ticks, bool[] periodic)
    {
        foreach (double[] points in ticks)
            VerifyRising(points);

        BoxGrid grid = new(ticks);
        int[] boxes = [.. Enumerable.Range(0, grid.VertexCount).Where(grid.StartsBox)];
        Dictionary<string, FacetName[]> sides = [];
        foreach (int axis in Enumerable.Range(0, grid.Dimension).Where(axis => !periodic[axis]))
        {
            sides[SideNames[axis].Lower] = grid.NamesOnSide(boxes, axis, isUpper: false);
            sides[SideNames[axis].Upper] = grid.NamesOnSide(boxes, axis, isUpper: true);
        }

        Point[] vertices = grid.Vertices();
        IEnumerable<int> joined = Enumerable.Range(0, grid.Dimension).Where(axis => periodic[axis]);
        return new Mesh(grid.Dimension, vertices, grid.Cells(boxes), sides)
        {
            PeriodicAxes = periodic,
            Seams = new Seams([.. joined.SelectMany(axis => grid.Links(boxes, axis))], vertices),
        };
    }

    private static void VerifyRising(double[] points)
    {
        ProblemException.ThrowUnless(points.Length > 1, $"A mesh needs at least two points.");
        for (int i = 1; i < points.Length; i++)
        {
            bool rises = points[i] > points[i - 1] && double.IsFinite(points[i] - points[i - 1]);
            if (!rises)
            {
                throw new ProblemException(
                    Invariant($"The points of a mesh must rise, but point {i} is {points[i]} after {points[i - 1]}.")
                );
            }
        }
    }

    private static bool IsUpper(int corner, int axis) => (corner & (1 << axis)) != 0;

    private Point[] Vertices()
    {
        Point[] vertices = new Point[VertexCount];
        for (int vertex = 0; vertex < vertices.Length; vertex++)
        {
            for (int axis = 0; axis < Dimension; axis++)
                vertices[vertex] = vertices[vertex].With(axis, ticks[axis][TickOf(vertex, axis)]);
        }

        return vertices;
    }

    private int[] Cells(int[] boxes)
    {
        int[] offsets = [.. cellsOfBox.SelectMany(corners => corners).Select(OffsetOf)];
        int[] cells = new int[boxes.Length * offsets.Length];
        for (int box = 0; box < boxes.Length; box++)
        {
            for (int corner = 0; corner < offsets.Length; corner++)
                cells[(box * offsets.Length) + corner] = boxes[box] + offsets[corner];
        }

        return cells;
    }

    /// <summary>The upper side is the copy, so that the nodes of a seam lie on the lower one.</summary>
    private IEnumerable<Link> Links(int[] boxes, int axis)
    {
        int period = strides[axis] * (ticks[axis].Length - 1);
        return Side(boxes, axis, isUpper: true)
            .Select(facet => new Link(facet, Array.ConvertAll(facet, vertex => vertex - period)));
    }

    private FacetName[] NamesOnSide(int[] boxes, int axis, bool isUpper) =>
        [.. Side(boxes, axis, isUpper).Select(facet => FacetName.Of(facet))];

    /// <summary>A cell has a facet on a side if all its corners but one lie there.</summary>
    private IEnumerable<int[]> Side(int[] boxes, int axis, bool isUpper)
    {
        int layer = isUpper ? ticks[axis].Length - 2 : 0;
        foreach (int box in boxes.Where(box => TickOf(box, axis) == layer))
        {
            foreach (int[] corners in cellsOfBox)
            {
                int[] onSide = [.. corners.Where(corner => IsUpper(corner, axis) == isUpper)];
                if (onSide.Length == Dimension)
                    yield return Array.ConvertAll(onSide, corner => box + OffsetOf(corner));
            }
        }
    }

    private bool StartsBox(int vertex)
    {
        for (int axis = 0; axis < Dimension; axis++)
        {
            if (TickOf(vertex, axis) == ticks[axis].Length - 1)
                return false;
        }

        return true;
    }

    private int TickOf(int vertex, int axis) => vertex / strides[axis] % ticks[axis].Length;

    /// <summary>How far the number of a box's corner lies above that of its lowest one.</summary>
    private int OffsetOf(int corner) =>
        Enumerable.Range(0, Dimension).Where(axis => IsUpper(corner, axis)).Sum(axis => strides[axis]);
}
