using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>Tells initial data that jump from those whose comparisons only join continuous pieces.</summary>
internal static class InitialJumps
{
    // The data are compared at this share of an edge on either side of a switch, which is bisected to well below it.
    private const double Gap = 1e-9;
    private const int Halvings = 40;

    // A root that starts at the switch stays below this share of the data's range over that gap.
    private const double LowestJump = 1e-3;

    /// <summary>Whether the data may jump. A comparison that switches on no edge counts as a jump.</summary>
    public static bool MayExist(Formula initial, Mesh mesh, double time)
    {
        if (initial.UsesRegions())
            return true;

        List<Formula> comparisons = initial.Nodes().FindAll(Calculus.IsJump);
        if (comparisons.Count == 0)
            return false;

        double[] values = PointFormulas.Values(initial, time, mesh.Vertices);
        double lowest = LowestJump * (values.Max() - values.Min());
        foreach (Formula comparison in comparisons)
        {
            double[] sides = PointFormulas.Values(initial, time, [.. BesideSwitches(comparison, mesh, time)]);
            if (sides.Length == 0 || !sides.Chunk(2).All(pair => Math.Abs(pair[0] - pair[1]) <= lowest))
                return true;
        }

        return false;
    }

    /// <summary>Pairs of points, one on either side of each place where a comparison switches on an edge.</summary>
    private static IEnumerable<Point> BesideSwitches(Formula comparison, Mesh mesh, double time)
    {
        double[] atVertices = PointFormulas.Values(comparison, time, mesh.Vertices);
        PointFormulas evaluator = new([comparison], capacity: 1);
        (int From, int To)[] edges = [.. ReferenceCell.Edges(mesh.Dimension)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach ((int start, int end) in edges)
            {
                int first = mesh.Corners(cell)[start];
                int second = mesh.Corners(cell)[end];
                if (atVertices[first] == atVertices[second])
                    continue;

                Segment edge = new(mesh.Vertices[first], mesh.Vertices[second]);
                double share = edge.LastShareWhere(point => ValueAt(point) == atVertices[first], Halvings);
                yield return edge.At(share - Gap);
                yield return edge.At(share + Gap);
            }
        }

        double ValueAt(Point point)
        {
            evaluator.Evaluate(time, [point]);
            return evaluator[0][0];
        }
    }
}
