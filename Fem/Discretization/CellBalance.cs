using Adjoint.Fem.Assembly;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Gives interpolated initial values the integral of the data. On each cell, all nodes go the same share of the way to
/// the cell's highest value, or its lowest, until the cell has the data's mean. A node then takes the mean of what its
/// cells ask for, by their volumes. So a jump keeps its place, no node leaves the data's range, and smooth data keep
/// their order. At a jump between two states all unknowns move by one share, so a pressure stays positive.
/// </summary>
internal static class CellBalance
{
    public static void Apply(Pde pde, Space space, double[] state)
    {
        Mesh mesh = space.Mesh;
        Rule rule = Rule.OnCell(mesh.Dimension, space.Element.Degree + mesh.RadialPower);
        double[][] basis = Array.ConvertAll(rule.Points, space.Element.ValuesAt);
        double[] volumesAround = new BernsteinBasis(space).Integrals;
        double[] changes = new double[space.Size];
        double[] values = new double[space.Element.Size];
        for (int field = 0; field < space.Fields; field++)
        {
            double[] integrals = CellIntegrals(pde.Equations[field].Initial, space, pde.StartTime);
            for (int cell = 0; cell < mesh.CellCount; cell++)
            {
                ReadOnlySpan<int> nodes = space.Nodes(cell);
                for (int local = 0; local < nodes.Length; local++)
                    values[local] = state[space.Entry(nodes[local], field)];

                double mean = Mean(values, basis, rule, mesh, cell);
                (double bound, double share) = Way(values, mean, integrals[cell] / mesh.BodyVolume(cell));
                double volumeOfNode = mesh.Shape(cell).Volume / nodes.Length;
                for (int local = 0; local < nodes.Length; local++)
                {
                    double volume = volumeOfNode * mesh.MeanWeight(cell, space.Element.Lattice[local]);
                    changes[space.Entry(nodes[local], field)] += volume * share * (bound - values[local]);
                }
            }
        }

        for (int entry = 0; entry < state.Length; entry++)
            state[entry] += changes[entry] / volumesAround[entry / space.Fields];
    }

    /// <summary>The integral of data over each cell.</summary>
    public static double[] CellIntegrals(Formula data, Space space, double time)
    {
        WeakForm[] forms = [new WeakForm(0, data)];
        Assembler assembler = new(space, forms, FemFunctional.AccuratePatches(space, forms, time));
        double[] integrals = new double[space.Mesh.CellCount];
        assembler.AddCellShares(time, state: [], test: [.. Enumerable.Repeat(1.0, space.Size)], integrals);
        return integrals;
    }

    /// <summary>The bound that a cell's values move towards, and the share of the way that gives them a mean.</summary>
    private static (double Bound, double Share) Way(double[] values, double mean, double wantedMean)
    {
        double bound = wantedMean > mean ? Math.Max(wantedMean, values.Max()) : Math.Min(wantedMean, values.Min());
        return (bound, bound == mean ? 0 : (wantedMean - mean) / (bound - mean));
    }

    /// <summary>The mean of a cell's polynomial. The basis is given at each point of the rule.</summary>
    private static double Mean(double[] values, double[][] basis, Rule rule, Mesh mesh, int cell)
    {
        Simplex shape = mesh.Shape(cell);
        double integral = 0;
        double volume = 0;
        for (int point = 0; point < basis.Length; point++)
        {
            double weight = rule.Weights[point] * mesh.WeightAt(shape.Map(rule.Points[point]));
            integral += weight * basis[point].Zip(values, (share, value) => share * value).Sum();
            volume += weight;
        }

        return integral / volume;
    }
}
