using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Quadrature;

/// <summary>
/// Measures how well a polynomial through some samples of data on a part of a cell predicts the others.
/// </summary>
internal sealed class SmoothnessTest
{
    /// <summary>The degree of the polynomial. Every rule for data is exact for at least this much.</summary>
    public const int FitDegree = 4;

    // Apart from the corners, the nodes of this degree lie between those of the fit.
    private const int CheckDegree = FitDegree - 1;

    // It lies on no lattice, so data whose period matches the nodes cannot pass unseen.
    private static readonly Point IrregularCheck = new(0.113, 0.071, 0.157);

    private readonly PointFormulas data;
    private readonly int fitSize;

    // The nodes of the fit, and then the points at which it is checked.
    private readonly Point[] samples;
    private readonly Point[] positions;

    // [check][node of the fit]: the weights that predict the value at a check.
    private readonly double[][] predictions;

    /// <param name="dimension">The dimension of the parts.</param>
    /// <param name="datum">The data.</param>
    /// <param name="inset">Samples stay this share inside a part, so that a jump along its edge does not count.</param>
    public SmoothnessTest(int dimension, Formula datum, double inset)
    {
        Simplex reference = ReferenceCell.Shape(dimension);
        Element fit = new(dimension, FitDegree);
        Point[] checks = [.. NodesBetweenCorners(new Element(dimension, CheckDegree)), reference.Map(IrregularCheck)];

        fitSize = fit.Size;
        samples = [.. fit.Nodes.Concat(checks).Select(point => Point.Between(point, reference.Center, inset))];
        positions = new Point[samples.Length];
        predictions = Array.ConvertAll(checks, fit.ValuesAt);
        data = new PointFormulas([datum], samples.Length);
    }

    /// <summary>The largest misfit and the largest finite magnitude on a part of a cell or a facet.</summary>
    public (double Misfit, double Largest) Measure(Simplex site, ConvexPart part, double time)
    {
        double misfit = 0;
        double largest = 0;
        foreach (Simplex simplex in part.Simplices())
        {
            for (int i = 0; i < samples.Length; i++)
                positions[i] = site.Map(simplex.Map(samples[i]));
            data.Evaluate(time, positions);

            ReadOnlySpan<double> values = data[0][..samples.Length];
            foreach (double value in values)
                largest = double.IsFinite(value) ? Math.Max(largest, Math.Abs(value)) : largest;
            for (int check = 0; check < predictions.Length; check++)
            {
                double predicted = VectorSpace.Local.Dot(predictions[check], values[..fitSize]);
                misfit = double.MaxNumber(misfit, Math.Abs(predicted - values[fitSize + check]));
            }
        }

        return (misfit, largest);
    }

    private static IEnumerable<Point> NodesBetweenCorners(Element element) =>
        element.Nodes.Where((_, node) => element.Lattice[node].Max() < element.Degree);
}
