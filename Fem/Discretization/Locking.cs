using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// A place at which a diffusion is far stronger along one direction than across it, and no edge of the cell follows
/// that direction. A function that is constant along it then has an interpolant that is not, so the strong diffusion
/// leaks into the weak direction. If it leaks enough, the richer spaces wipe out the same modes, agree, and are wrong.
/// </summary>
/// <param name="Unknown">The unknown whose diffusion it is.</param>
/// <param name="Place">The place.</param>
internal sealed record Locking(string Unknown, Point Place)
{
    // Linear elements may leak this many times the weak diffusion. The check's cubic ones then still see a wave
    // that spans two or three cells. At a general angle, that is a ratio of the diffusions of about 1000.
    private const double MostLeak = 50;

    // Each degree leaks about forty times less on the same cells, but is used with larger ones.
    private const double GainPerDegree = 20;

    // The share of the strongest diffusion that rounding leaves in the other eigenvalues.
    private const double EigenvalueNoise = 1e-14;

    // A cell is asked halfway from its centre to each corner, since a curved direction may follow an edge at the
    // centre.
    private const double ProbeShare = 0.5;

    public static IEnumerable<Locking> In(Pde pde) => pde.Equations.SelectMany(equation => In(pde, equation).Take(1));

    private static IEnumerable<Locking> In(Pde pde, Equation equation)
    {
        Mesh mesh = pde.Mesh;
        int size = mesh.Dimension;
        Formula[] entries =
        [
            .. Enumerable.Range(0, size * size).Select(at => Entry(pde, equation, at / size, at % size)),
        ];
        bool isIsotropic = entries.Index().All(one => one.Item.Equals(one.Index % (size + 1) == 0 ? entries[0] : 0));
        if (isIsotropic)
            yield break;

        (int Cell, Point Place)[] probes = [.. mesh.Cells.Select(Probe)];
        double[] capacities = WellPosedness.AtStart(pde, equation.Capacity, probes);
        double mostLeak = MostLeak * Math.Pow(GainPerDegree, pde.Degree - 1);
        bool moves = entries.Any(entry => entry.Uses(VariableKind.Time));
        foreach (double share in moves ? AdaptedQuadrature.ProbedShares : [0])
        {
            double[][] values = Array.ConvertAll(entries, entry =>
                WellPosedness.AtStart(pde, AtTime(entry, pde.Run.Time(share)), probes)
            );
            foreach ((int index, (int cell, Point place)) in probes.Index())
            {
                Matrix<double> tensor = Matrix<double>.Build.Dense(size, size, (i, j) => values[(i * size) + j][index]);
                if (Leaks(tensor, mesh.Shape(cell), capacities[index] / pde.Run.Size, mostLeak))
                    yield return new Locking(equation.Unknown, place);
            }
        }

        (int, Point) Probe(int vertex, int place)
        {
            int cell = place / mesh.CornersPerCell;
            return (cell, Point.Between(mesh.Shape(cell).Center, mesh.Vertices[vertex], ProbeShare));
        }
    }

    /// <summary>
    /// An entry of the diffusion, with what a flux that is linear in the unknown's slopes adds to it. Slopes within it
    /// are those of the initial values.
    /// </summary>
    private static Formula Entry(Pde pde, Equation equation, int row, int column)
    {
        Formula flux = equation.FluxAlong(row);
        Variable slope = Formula.Unknown(equation.Unknown).Slope(column).Variable;
        Formula ofFlux = flux.CallsCode ? 0 : flux.Derivative(slope);
        bool isLinear = !ofFlux.Variables().Any(one => one.Kind == VariableKind.Slope && one.Name == equation.Unknown);
        return (equation.Diffusion.Entry(row, column) - (isLinear ? ofFlux : 0)).Substitute(InitialSlope);

        Formula? InitialSlope(Variable variable)
        {
            if (variable.Kind != VariableKind.Slope)
                return null;
            Formula initial = pde.Equations.First(one => one.Unknown == variable.Name).Initial;
            return initial.CallsCode ? 0 : initial.Derivative(new Variable(VariableKind.Position, Axis: variable.Axis));
        }
    }

    private static Formula AtTime(Formula formula, double time) =>
        formula.Substitute(variable => variable.Kind == VariableKind.Time ? time : (Formula?)null);

    /// <param name="tensor">The diffusion.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="inertia">
    /// The capacity over the run's length. A leak that is too slow for the run is harmless.
    /// </param>
    /// <param name="mostLeak">The limit, in multiples of what truly acts across the direction.</param>
    private static bool Leaks(Matrix<double> tensor, Simplex cell, double inertia, double mostLeak)
    {
        if (!double.IsFinite(tensor.FrobeniusNorm()))
            return false;

        Evd<double> modes = ((tensor + tensor.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double[] diffusions = [.. modes.EigenValues.Select(value => Math.Abs(value.Real))];
        Point[] directions =
        [
            .. modes.EigenVectors.EnumerateColumns().Select(column => Point.From(cell.Dimension, axis => column[axis])),
        ];
        double strongest = diffusions.Max();
        foreach ((double weak, Point across) in diffusions.Zip(directions))
        {
            if (mostLeak * weak >= strongest)
                continue;
            (Point slope, double width) = SlopeOfParabola(cell, across);
            double leak = diffusions.Zip(directions, (one, along) => one * Math.Pow(Point.Dot(slope, along), 2)).Sum();

            // This diffusion would damp a wave that spans two cells once over the run.
            double negligible = inertia * Math.Pow(width / Math.PI, 2);
            if (leak > mostLeak * (weak + negligible + (EigenvalueNoise * strongest)))
                return true;
        }

        return false;
    }

    /// <summary>
    /// The gradient of the linear interpolant of a parabola along a direction, whose own slope changes by 1 over the
    /// cell's width in that direction.
    /// </summary>
    private static (Point Slope, double Width) SlopeOfParabola(Simplex cell, Point direction)
    {
        Point center = cell.Center;
        double[] offsets = new double[cell.CornerCount];
        Point slope = default;
        for (int corner = 0; corner < offsets.Length; corner++)
        {
            offsets[corner] = Point.Dot(cell[corner] - center, direction);
            slope += offsets[corner] * offsets[corner] / 2 * cell.Gradient(corner);
        }

        double width = offsets.Max() - offsets.Min();
        return (1 / width * slope, width);
    }
}
