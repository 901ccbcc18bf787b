using Adjoint.Fem;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Fem;

public sealed class RecoveryTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(1, 3)]
    [InlineData(2, 2)]
    [InlineData(2, 3)]
    public void FindSurplus_OfAPolynomialOfTheNextDegree_RecoversItInside(int dimension, int degree)
    {
        Mesh mesh =
            dimension == 1 ? Mesh.FromPoints([0, 0.1, 0.3, 0.35, 0.6, 0.9, 1]) : Mesh.Rectangle((0, 1), (0, 1), 5, 6);
        Space space = new(mesh, degree, ["u"]);
        Space next = space.OfNextDegree();
        Recovery recovery = new(space, next);
        double[] values = Array.ConvertAll(space.Positions, Polynomial);
        double[] prolonged = new double[next.Size];
        double[] surplus = new double[next.Size];

        recovery.Prolong(values, prolonged);
        recovery.FindSurplus(values, surplus);

        int[] inside = [.. Enumerable.Range(0, next.Size).Where(node => IsInside(next.Positions[node]))];
        Assert.True(inside.Max(node => Math.Abs(surplus[node])) > 1e-4);
        Close.Entries(
            inside.Select(node => Polynomial(next.Positions[node])),
            inside.Select(node => prolonged[node] + surplus[node]),
            1e-5
        );

        double Polynomial(Point point) => Math.Pow((2 * point.X) - point.Y - 0.4, degree + 1) + (point.X * point.Y);

        bool IsInside(Point point) => point.Coordinates(dimension).All(coordinate => coordinate is > 0.21 and < 0.79);
    }

    /// <summary>A cell of such a strip has one node at several corners, so nodes do not tell its neighbours.</summary>
    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    public void FindSurplus_OnAPeriodicStripOfFewRows_IsThatOfAWideOne(int dimension, int rows)
    {
        double[] expected = SurplusInFirstRow(dimension, rows: 4);
        Assert.True(expected.Max(Math.Abs) > 1e-3);
        Close.Entries(expected, SurplusInFirstRow(dimension, rows), 1e-6);
    }

    /// <summary>The surplus of a cubic in x, at the nodes of each cell in the first row of boxes.</summary>
    private static double[] SurplusInFirstRow(int dimension, int rows)
    {
        const int columns = 4;
        Mesh mesh =
            dimension == 2
                ? Mesh.Rectangle((0, columns), (0, rows), columns, rows, periodicY: true)
                : Mesh.Box((0, columns), (0, rows), (0, rows), columns, rows, rows, periodicY: true, periodicZ: true);
        Space space = new(mesh, degree: 2, ["u"]);
        Space next = space.OfNextDegree();
        double[] surplus = new double[next.Size];
        new Recovery(space, next).FindSurplus([.. space.Positions.Select(point => Math.Pow(point.X, 3))], surplus);

        int cells = columns * ReferenceCell.CountInBox(dimension);
        return [.. next.CellNodes.Take(cells * next.Element.Size).Select(node => surplus[node])];
    }
}
