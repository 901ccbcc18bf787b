using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using Row = System.Collections.Generic.SortedList<int, Adjoint.Forward.Formula>;

namespace Adjoint.Fem.Equations;

/// <summary>
/// Bounds the eigenvalues of the flux's Jacobian A along any direction, by formulas. If they are real, as in a
/// hyperbolic system, the inequality of Laguerre and Samuelson holds them within sqrt(n - 1) standard deviations of
/// their mean, and traces give both: the mean is tr A / n, and the variance tr (A - mean)^2 / n. The bound is exact for
/// one or two unknowns, and for Euler's equations it is |u| + 1.15 c on a line and |u| + 1.22 c in the plane. Unlike a
/// norm of A, it does not depend on the units of the unknowns.
/// </summary>
internal sealed class WaveSpeeds
{
    // From this many unknowns on, the fourth moment can be the closer bound: for MHD, at most 1.41 times the fast
    // speed.
    private const int UnknownsForFourthMoment = 5;

    public WaveSpeeds(IReadOnlyList<Equation> equations, int dimension)
    {
        Dictionary<Variable, int> unknowns = equations
            .Index()
            .ToDictionary(entry => Formula.Unknown(entry.Item.Unknown).Variable, entry => entry.Index);
        Row[][] jacobians = [.. Enumerable.Range(0, dimension).Select(axis => Jacobian(equations, unknowns, axis))];
        Drift = Array.ConvertAll(jacobians, jacobian => Trace(jacobian) / unknowns.Count);
        Spread = unknowns.Count == 1 ? 0 : SpreadOf([.. jacobians.Zip(Drift, LessDiagonal)]);

        // Along a line of states, the speed of a quadratic flux is the magnitude of a linear function.
        PeaksBetweenStates = unknowns.Count > 1 || !Array.TrueForAll(Drift, Calculus.IsAffine);
    }

    /// <summary>
    /// The mean of the eigenvalues along each axis. Along a unit vector it is the dot product with that.
    /// </summary>
    public Formula[] Drift { get; }

    /// <summary>How far an eigenvalue can lie from their mean, along any direction.</summary>
    public Formula Spread { get; }

    /// <summary>The speed of the fastest wave in any direction.</summary>
    public Formula Fastest =>
        Spread + (Drift is [Formula only] ? Formula.Abs(only) : Formula.Sqrt(Drift.Select(part => part * part).Sum()));

    /// <summary>Whether a state between two others can have faster waves than both.</summary>
    public bool PeaksBetweenStates { get; }

    /// <summary>A row holds only the entries that the flux has, so that a long chain of unknowns stays cheap.</summary>
    private static Row[] Jacobian(IReadOnlyList<Equation> equations, Dictionary<Variable, int> unknowns, int axis)
    {
        return [.. equations.Select(equation => RowOf(equation.FluxAlong(axis)))];

        Row RowOf(Formula flux) =>
            new(
                flux.Gradient()
                    .Where(entry => unknowns.ContainsKey(entry.Variable))
                    .ToDictionary(entry => unknowns[entry.Variable], entry => entry.Derivative)
            );
    }

    /// <summary>
    /// The sum of the squared deviations along a unit vector is a quadratic form in it, which its largest row sum
    /// bounds. Outside the range in which the system is hyperbolic that sum is negative, and its magnitude keeps the
    /// speed finite.
    /// </summary>
    private static Formula SpreadOf(Row[][] deviations)
    {
        int count = deviations[0].Length;
        Formula squares = deviations
            .Select(a => deviations.Select(b => Formula.Abs(TraceOfProduct(a, b))).Sum())
            .Aggregate(Formula.Max);
        Formula spread = Formula.Sqrt((count - 1.0) / count * squares);
        if (count < UnknownsForFourthMoment || deviations is not [Row[] only])
            return spread;

        Row[] square = Product(only, only);
        return Formula.Min(spread, Formula.Sqrt(Formula.Sqrt(Formula.Abs(TraceOfProduct(square, square)))));
    }

    private static Formula Entry(Row row, int column) => row.GetValueOrDefault(column) ?? 0;

    private static Formula Trace(Row[] matrix) => matrix.Select(Entry).Sum();

    private static Formula TraceOfProduct(Row[] a, Row[] b) => a.Select((row, i) => RowTimesColumn(row, b, i)).Sum();

    private static Row[] Product(Row[] a, Row[] b) => Array.ConvertAll(a, row => RowTimesMatrix(row, b));

    private static Row RowTimesMatrix(Row row, Row[] matrix)
    {
        IEnumerable<int> columns = row.Keys.SelectMany(k => matrix[k].Keys).Distinct();
        return new Row(columns.ToDictionary(column => column, column => RowTimesColumn(row, matrix, column)));
    }

    private static Formula RowTimesColumn(Row row, Row[] matrix, int column) =>
        row.Select(entry => entry.Value * Entry(matrix[entry.Key], column)).Sum();

    private static Row[] LessDiagonal(Row[] matrix, Formula shift) =>
        [.. matrix.Select((row, i) => new Row(row) { [i] = Entry(row, i) - shift })];
}
