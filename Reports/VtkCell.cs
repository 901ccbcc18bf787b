using System.Diagnostics;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;

namespace Adjoint.Reports;

/// <summary>An element as VTK knows it.</summary>
/// <param name="Type">VTK's number for the kind of cell.</param>
/// <param name="Order">The element's nodes, in VTK's order.</param>
internal sealed record VtkCell(byte Type, int[] Order)
{
    // The order of the faces in vtkHigherOrderTetra, and of the corners of each.
    private static readonly int[][] Faces =
    [
        [0, 1, 3],
        [2, 3, 1],
        [0, 3, 2],
        [0, 2, 1],
    ];

    public static VtkCell Of(Element element) =>
        element.Dimension switch
        {
            1 => Of(element, LineLattice(element.Degree), linear: 3, quadratic: 21, general: 68),
            2 => Of(element, TriangleLattice(element.Degree), linear: 5, quadratic: 22, general: 69),
            3 => Of(element, TetrahedronLattice(element.Degree), linear: 10, quadratic: 24, general: 71),
            _ => throw new UnreachableException(),
        };

    private static VtkCell Of(Element element, List<int[]> lattice, byte linear, byte quadratic, byte general)
    {
        byte type = element.Degree switch
        {
            1 => linear,
            2 => quadratic,
            _ => general,
        };
        return new VtkCell(type, [.. lattice.Select(node => Array.FindIndex(element.Lattice, node.SequenceEqual))]);
    }

    /// <summary>The ends, then the nodes between them.</summary>
    private static List<int[]> LineLattice(int degree)
    {
        int[] steps = [0, degree, .. Enumerable.Range(1, degree - 1)];
        return [.. steps.Select(step => new[] { degree - step, step })];
    }

    /// <summary>The corners, then the inner nodes of each side, then likewise the triangle inside them.</summary>
    private static List<int[]> TriangleLattice(int degree)
    {
        const int sides = 3;
        if (degree < 0)
            return [];
        if (degree == 0)
            return [new int[sides]];

        List<int[]> nodes = [OnSide(0, 0), OnSide(1, 0), OnSide(2, 0)];
        for (int side = 0; side < sides; side++)
        {
            for (int step = 1; step < degree; step++)
                nodes.Add(OnSide(side, step));
        }

        nodes.AddRange(TriangleLattice(degree - sides).Select(Inset));
        return nodes;

        int[] OnSide(int side, int step)
        {
            int[] node = new int[sides];
            node[side] = degree - step;
            node[(side + 1) % sides] = step;
            return node;
        }
    }

    /// <summary>
    /// The corners, then the inner nodes of each edge and each face, then the tetrahedron inside them.
    /// </summary>
    private static List<int[]> TetrahedronLattice(int degree)
    {
        const int corners = 4;
        if (degree < 0)
            return [];
        if (degree == 0)
            return [new int[corners]];

        List<int[]> nodes = [.. Enumerable.Range(0, corners).Select(corner => Node([corner], [degree]))];
        foreach ((int from, int to) in ReferenceCell.Edges(corners - 1))
            nodes.AddRange(Enumerable.Range(1, degree - 1).Select(step => Node([from, to], [degree - step, step])));
        foreach (int[] face in Faces)
            nodes.AddRange(TriangleLattice(degree - face.Length).Select(inner => Node(face, Inset(inner))));
        nodes.AddRange(TetrahedronLattice(degree - corners).Select(Inset));
        return nodes;

        static int[] Node(int[] among, int[] weights)
        {
            int[] node = new int[corners];
            foreach ((int corner, int weight) in among.Zip(weights))
                node[corner] = weight;
            return node;
        }
    }

    private static int[] Inset(int[] node) => Array.ConvertAll(node, weight => weight + 1);
}
