using Adjoint.Fem.Assembly;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>The ways in which initial data enter a space. Dirichlet data take precedence in all.</summary>
internal static class InitialState
{
    private const string NotFinite =
        "An initial value is not finite between the nodes of the mesh. "
        + "Look for a division by zero, or a root of a negative number.";

    /// <summary>The values at the nodes.</summary>
    public static double[] Interpolate(Pde pde, Space space, Constraints constraints)
    {
        double[] state = new double[space.Size];
        WriteNodalValues(pde, space, state);
        constraints.Impose(pde.StartTime, state, timesMass: false);
        int entry = Array.FindIndex(state, value => !double.IsFinite(value));
        if (entry >= 0 && FaultAt(pde, space, entry) is RangeFault fault)
            throw new ProblemException(RangeMessages.Explain(fault));
        return state;
    }

    /// <summary>Writes the values at the nodes, changed so that they have the integral of the data.</summary>
    public static void Balance(Pde pde, Space space, Constraints constraints, double[] state)
    {
        WriteNodalValues(pde, space, state);
        CellBalance.Apply(pde, space, state);
        space.VectorSpace.FillHalo(state);
        ProblemException.ThrowUnless(space.VectorSpace.IsFinite(state), $"{NotFinite}");
        constraints.Impose(pde.StartTime, state, timesMass: false);
    }

    /// <summary>Writes the integrals against the basis functions: the mass matrix times the L2 projection.</summary>
    public static void Integrate(Pde pde, Space space, Constraints constraints, Span<double> integrals)
    {
        WeakForm[] forms =
        [
            .. pde.Equations.Select((equation, field) => WeakFormulation.Stored(equation, field, equation.Initial)),
        ];
        Assembler assembler = new(space, forms, FemFunctional.AccuratePatches(space, forms, pde.StartTime));
        integrals.Clear();
        assembler.AddVector(pde.StartTime, state: [], integrals);
        if (!space.VectorSpace.IsFinite(integrals))
        {
            RangeScan scan = new(new MeshSites(space), pde.Equations.Select(Keyed));
            RangeFault? fault = scan.Find(new Snapshot(pde.StartTime, State: []));
            throw new ProblemException(fault is null ? NotFinite : RangeMessages.Explain(fault));
        }

        constraints.Impose(pde.StartTime, integrals, timesMass: true);
    }

    private static void WriteNodalValues(Pde pde, Space space, double[] state)
    {
        foreach ((int field, Equation equation) in pde.Equations.Index())
        {
            double[] values = equation.Initial.UsesRegions()
                ? MeansOfCells(equation, space, pde.StartTime)
                : PointFormulas.Values(equation.Initial, pde.StartTime, space.Positions);
            for (int node = 0; node < values.Length; node++)
                state[space.Entry(node, field)] = values[node];
        }

        space.VectorSpace.FillHalo(state);
    }

    /// <summary>
    /// Where regions meet, a node takes the mean of what its cells give it, by their capacities. That keeps the stored
    /// amount.
    /// </summary>
    private static double[] MeansOfCells(Equation equation, Space space, double time)
    {
        int size = space.Element.Size;
        (int Cell, Point Place)[] sites =
        [
            .. space.CellNodes.Select((node, index) => (index / size, space.Positions[node])),
        ];
        double[] capacities = CellBalance.CellIntegrals(equation.Weight, space, time: 0);
        double[] values = PointFormulas.Values(equation.Initial, time, space.Mesh, sites);
        double[] means = new double[space.Positions.Length];
        double[] totals = new double[space.Positions.Length];
        foreach ((int index, int node) in space.CellNodes.Index())
        {
            (int cell, int local) = Math.DivRem(index, size);
            double weight =
                capacities[cell]
                * space.Mesh.MeanWeight(cell, space.Element.Lattice[local])
                / space.Mesh.MeanWeight(cell);
            totals[node] += weight;
            means[node] += weight / totals[node] * (values[index] - means[node]);
        }

        return means;
    }

    private static KeyedFormula Keyed(Equation equation) =>
        new($"unknowns.{equation.Unknown}.initial", equation.Unknown, equation.Initial);

    /// <summary>The Dirichlet datum or else the initial formula that leaves an entry without a value.</summary>
    private static RangeFault? FaultAt(Pde pde, Space space, int entry)
    {
        (int node, int field) = Math.DivRem(entry, space.Fields);
        Equation equation = pde.Equations[field];
        MeshSites sites = new(space);
        IEnumerable<KeyedFormula> conditions = equation
            .Formulas()
            .Where(keyed =>
                equation.Boundaries.Any(condition => condition.IsDirichlet && condition.Part == keyed.Part)
            );
        KeyedFormula culprit = conditions.LastOrDefault(keyed => sites.NodesOf(keyed).Contains(node))
            ?? Keyed(equation);
        CarefulEvaluator evaluator = new(variable => sites.Value(variable, node, pde.StartTime, state: []));
        return evaluator.FindFault(culprit.Formula) is FormulaFault fault
            ? new RangeFault(culprit.Key, fault, pde.StartTime, sites.Describe(node))
            : null;
    }
}
