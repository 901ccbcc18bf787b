using Adjoint.Fem.Geometry;

namespace Adjoint.Fem.Spaces;

/// <summary>
/// The Lagrange element of any degree p on the reference cell, with equally spaced nodes. The basis function of the
/// node with lattice coordinates k is the product of (p b[c] - m) / (m + 1) over the corners c and over m below k[c],
/// where b are the barycentric coordinates.
/// </summary>
internal sealed class Element
{
    public Element(int dimension, int degree)
    {
        Dimension = dimension;
        Degree = degree;
        Lattice = [.. Compositions(degree, parts: dimension + 1)];
        Nodes = Array.ConvertAll(Lattice, node => Point.From(dimension, axis => (double)node[axis + 1] / degree));
    }

    public int Dimension { get; }

    public int Degree { get; }

    /// <summary>The barycentric coordinates of each node, times the degree.</summary>
    public int[][] Lattice { get; }

    /// <summary>The reference coordinates of each node.</summary>
    public Point[] Nodes { get; }

    public int Size => Lattice.Length;

    /// <summary>The number of nodes: the binomial coefficient of degree + dimension over dimension.</summary>
    public static int SizeOf(int dimension, int degree)
    {
        int size = 1;
        for (int factor = 1; factor <= dimension; factor++)
            size = size * (degree + factor) / factor;
        return size;
    }

    public double Value(int node, Point point) => Basis(node, BasisOperator.Value, point);

    /// <summary>The value of each node's basis function.</summary>
    public double[] ValuesAt(Point point) => [.. Enumerable.Range(0, Size).Select(node => Value(node, point))];

    /// <summary>The value or a slope of a node's basis function, by the product rule.</summary>
    public double Basis(int node, BasisOperator taken, Point point)
    {
        double value = 1;
        double slope = 0;
        for (int corner = 0; corner <= Dimension; corner++)
        {
            double coordinate = ReferenceCell.Barycentric(corner, point);
            double coordinateSlope = BarycentricSlope(corner, taken);
            for (int m = 0; m < Lattice[node][corner]; m++)
            {
                double factor = ((Degree * coordinate) - m) / (m + 1);
                slope = (slope * factor) + (value * coordinateSlope * Degree / (m + 1));
                value *= factor;
            }
        }

        return taken == BasisOperator.Value ? value : slope;
    }

    private static double BarycentricSlope(int corner, BasisOperator along)
    {
        if (corner == 0)
            return -1;
        return corner == along.Index ? 1 : 0;
    }

    /// <summary>All ways to write a total as a sum of so many whole numbers. The last one changes slowest.</summary>
    private static IEnumerable<int[]> Compositions(int total, int parts)
    {
        if (parts == 1)
        {
            yield return [total];
            yield break;
        }

        for (int last = 0; last <= total; last++)
        {
            foreach (int[] others in Compositions(total - last, parts - 1))
                yield return [.. others, last];
        }
    }
}
