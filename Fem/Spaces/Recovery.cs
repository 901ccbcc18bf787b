using Adjoint.Fem.Geometry;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Spaces;

/// <summary>
/// Guesses the function of the next degree that a function of a space stands for. On each cell it adds a surplus: the
/// polynomial of that degree which vanishes at the cell's nodes, and best explains the values at the nodes of the cells
/// across its facets. So it is exact for polynomials of the next degree, wherever a cell has enough neighbours.
/// Those of a tetrahedron in a grid of boxes leave two of the surplus's shapes open, so there it finds only a part.
/// </summary>
internal sealed class Recovery
{
    // Where the neighbours do not settle all coefficients, as in a corner, this share of the trace picks the least.
    private const double Regularization = 1e-10;

    private readonly Space source;
    private readonly Space target;

    // The exponents of the monomials of the next degree. Less its interpolant, each is a shape of the surplus.
    private readonly int[][] exponents;

    // [shape, node of the cell]: those monomials.
    private readonly double[] monomialsAtNodes;

    // [node of the target's cell, node of the source's cell], and [node of the target's cell, shape].
    private readonly double[] basisAtTargets;
    private readonly double[] shapesAtTargets;

    // [cell, place]: the cell's own nodes, then its neighbours'. [cell, shape, place]: their weights in a coefficient.
    private readonly int patchSize;
    private readonly int[] patchNodes;
    private readonly float[] patchWeights;
    private readonly double[] inverseCounts;

    // [cell, field, shape]. A cell in the halo lacks neighbours, so its owner finds them.
    private readonly double[] allCoefficients;
    private readonly VectorSpace coefficientSpace;

    /// <param name="source">The space of the functions.</param>
    /// <param name="target">The space of the next degree, on the same mesh.</param>
    public Recovery(Space source, Space target)
    {
        this.source = source;
        this.target = target;
        Element element = source.Element;
        exponents = [.. target.Element.Lattice.Where(node => node[0] == 0).Select(node => node[1..])];
        monomialsAtNodes = [.. exponents.SelectMany(powers => element.Nodes.Select(node => Monomial(powers, node)))];

        basisAtTargets = new double[target.Element.Size * element.Size];
        shapesAtTargets = new double[target.Element.Size * exponents.Length];
        foreach ((int local, Point node) in target.Element.Nodes.Index())
        {
            Span<double> basis = basisAtTargets.AsSpan(local * element.Size, element.Size);
            Tabulate(node, basis, shapesAtTargets.AsSpan(local * exponents.Length, exponents.Length));
        }

        int nodesOffFacet = element.Lattice.Count(node => node[0] > 0);
        patchSize = element.Size + (source.Mesh.CornersPerCell * nodesOffFacet);
        patchNodes = new int[source.Subdomain.OwnCount * patchSize];
        patchWeights = new float[patchNodes.Length * exponents.Length];
        FacetNeighbours neighbours = new(source);
        for (int cell = 0; cell < source.Subdomain.OwnCount; cell++)
            Fit(cell, neighbours);
        allCoefficients = new double[source.Mesh.CellCount * source.Fields * exponents.Length];
        coefficientSpace = source.Subdomain.CellSpace(source.Fields * exponents.Length);

        inverseCounts = new double[target.Positions.Length];
        foreach (int node in target.CellNodes)
            inverseCounts[node]++;
        for (int node = 0; node < inverseCounts.Length; node++)
            inverseCounts[node] = 1 / inverseCounts[node];
    }

    /// <summary>Writes a function as it is in the target's basis.</summary>
    public void Prolong(ReadOnlySpan<double> state, Span<double> result)
    {
        int size = source.Element.Size;
        for (int cell = 0; cell < source.Mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> nodes = source.Nodes(cell);
            ReadOnlySpan<int> targets = target.Nodes(cell);
            for (int field = 0; field < source.Fields; field++)
            {
                for (int local = 0; local < targets.Length; local++)
                {
                    ReadOnlySpan<double> basis = basisAtTargets.AsSpan(local * size, size);
                    double value = 0;
                    for (int i = 0; i < basis.Length; i++)
                        value += basis[i] * state[source.Entry(nodes[i], field)];
                    result[target.Entry(targets[local], field)] = value;
                }
            }
        }
    }

    /// <summary>
    /// Writes a function's surplus in the target's basis. The cells at a node each have an equal say.
    /// </summary>
    public void FindSurplus(ReadOnlySpan<double> state, Span<double> surplus)
    {
        for (int cell = 0; cell < source.Subdomain.OwnCount; cell++)
        {
            for (int field = 0; field < source.Fields; field++)
                FindCoefficients(cell, field, state, CoefficientsOf(cell, field));
        }

        coefficientSpace.FillHalo(allCoefficients);
        surplus.Clear();
        for (int cell = 0; cell < source.Mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> targets = target.Nodes(cell);
            for (int field = 0; field < source.Fields; field++)
            {
                Span<double> coefficients = CoefficientsOf(cell, field);
                for (int local = 0; local < targets.Length; local++)
                {
                    double value = 0;
                    for (int shape = 0; shape < coefficients.Length; shape++)
                        value += shapesAtTargets[(local * coefficients.Length) + shape] * coefficients[shape];
                    surplus[target.Entry(targets[local], field)] += inverseCounts[targets[local]] * value;
                }
            }
        }

        target.VectorSpace.FillHalo(surplus);
    }

    private Span<double> CoefficientsOf(int cell, int field) =>
        allCoefficients.AsSpan(((cell * source.Fields) + field) * exponents.Length, exponents.Length);

    private static double Monomial(int[] powers, Point point)
    {
        double value = 1;
        for (int axis = 0; axis < powers.Length; axis++)
        {
            for (int factor = 0; factor < powers[axis]; factor++)
                value *= point[axis];
        }

        return value;
    }

    /// <summary>
    /// Gauss-Jordan elimination on the rows of [N | B], which leaves inverse(N) B. N is positive definite and has a
    /// handful of rows, so a library's solver would spend its time on allocating them.
    /// </summary>
    private static void Eliminate(Span<double> rows, int count)
    {
        int width = rows.Length / count;
        for (int pivot = 0; pivot < count; pivot++)
        {
            Span<double> pivotRow = rows.Slice(pivot * width, width);
            double inverse = 1 / pivotRow[pivot];
            for (int column = 0; column < width; column++)
                pivotRow[column] *= inverse;
            for (int other = 0; other < count; other++)
            {
                Span<double> row = rows.Slice(other * width, width);
                double factor = other == pivot ? 0 : row[pivot];
                for (int column = 0; column < width; column++)
                    row[column] -= factor * pivotRow[column];
            }
        }
    }

    /// <summary>The weights sum to 0. Differences keep their single precision away from the function's size.</summary>
    private void FindCoefficients(int cell, int field, ReadOnlySpan<double> state, Span<double> coefficients)
    {
        ReadOnlySpan<int> nodes = patchNodes.AsSpan(cell * patchSize, patchSize);
        ReadOnlySpan<float> weights = patchWeights.AsSpan(cell * patchSize * coefficients.Length);
        double first = state[source.Entry(nodes[0], field)];
        coefficients.Clear();
        for (int place = 1; place < nodes.Length; place++)
        {
            double difference = state[source.Entry(nodes[place], field)] - first;
            for (int shape = 0; shape < coefficients.Length; shape++)
                coefficients[shape] += weights[(shape * patchSize) + place] * difference;
        }
    }

    /// <summary>The cell's basis functions and the shapes of the surplus at a point, which may lie outside.</summary>
    private void Tabulate(Point point, Span<double> basis, Span<double> shapes)
    {
        for (int local = 0; local < basis.Length; local++)
            basis[local] = source.Element.Value(local, point);
        for (int shape = 0; shape < shapes.Length; shape++)
        {
            shapes[shape] = Monomial(exponents[shape], point);
            for (int local = 0; local < basis.Length; local++)
                shapes[shape] -= monomialsAtNodes[(shape * basis.Length) + local] * basis[local];
        }
    }

    /// <summary>Solves the normal equations of one cell, for the value at each place of its patch.</summary>
    private void Fit(int cell, FacetNeighbours neighbours)
    {
        int count = exponents.Length;
        int width = count + patchSize;
        Span<double> rows = stackalloc double[count * width];
        Span<int> nodes = patchNodes.AsSpan(cell * patchSize, patchSize);
        Span<Point> points = stackalloc Point[patchSize];
        int size = source.Element.Size;
        source.Nodes(cell).CopyTo(nodes);
        int outerCount = neighbours.FindOuterNodes(cell, nodes[size..], points[size..]);
        if (outerCount == 0)
            return;

        for (int place = size; place < size + outerCount; place++)
            AddEquation(rows, place, points[place]);
        double trace = 0;
        for (int shape = 0; shape < count; shape++)
            trace += rows[(shape * width) + shape];
        for (int shape = 0; shape < count; shape++)
            rows[(shape * width) + shape] += Regularization * trace;

        Eliminate(rows, count);
        for (int shape = 0; shape < count; shape++)
        {
            Span<float> weights = patchWeights.AsSpan(((cell * count) + shape) * patchSize, patchSize);
            for (int place = 0; place < patchSize; place++)
                weights[place] = (float)rows[(shape * width) + count + place];
        }
    }

    /// <summary>At an outer node, the surplus should equal the value there less the cell's own polynomial.</summary>
    private void AddEquation(Span<double> rows, int place, Point point)
    {
        int count = exponents.Length;
        Span<double> basis = stackalloc double[source.Element.Size];
        Span<double> shapes = stackalloc double[count];
        Tabulate(point, basis, shapes);

        // Each equation counts alike, however far its node is.
        double squaredLength = 0;
        foreach (double value in shapes)
            squaredLength += value * value;
        for (int shape = 0; shape < count; shape++)
        {
            Span<double> row = rows.Slice(shape * (count + patchSize), count + patchSize);
            double weight = shapes[shape] / squaredLength;
            for (int other = 0; other < count; other++)
                row[other] += weight * shapes[other];
            for (int local = 0; local < basis.Length; local++)
                row[count + local] -= weight * basis[local];
            row[count + place] += weight;
        }
    }
}
