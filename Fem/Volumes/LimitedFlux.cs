using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Volumes;

/// <summary>
/// What the flux carries between control volumes, by Rusanov's rule on limited states: (f(near) + f(far)) . area / 2 -
/// speed (far - near) / 2. That is what the near side sends, (f(near) . area + speed near) / 2, less what the far side
/// sends back. The scheme is conservative and of second order, and it tends to the entropy solution. It is explicit, so
/// it has no Jacobian.
/// </summary>
internal sealed class LimitedFlux : Term
{
    /// <summary>The layers of cells that a node's flux reaches, through the slopes at its neighbours.</summary>
    public const int Reach = 2;

    private readonly VectorSpace vectorSpace;
    private readonly FaceTable table;
    private readonly Constraints constraints;
    private readonly NodalFields nodal;
    private readonly MinmodSlopes slopes;
    private readonly FaceSpeeds speeds;
    private readonly StateBatch batch;

    // [field][side]
    private readonly double[][] sent;
    private readonly double[] gainsBySide;
    private readonly double[] gainsByNode;

    public LimitedFlux(IReadOnlyList<Equation> equations, Space space, DualMesh dual, Constraints constraints)
        : base(PdeTerms.FluxName, Side.Explicit, Variation.WithState)
    {
        int dimension = space.Mesh.Dimension;
        this.constraints = constraints;
        vectorSpace = space.VectorSpace;
        table = new FaceTable(space, dual);
        nodal = new NodalFields(space, table);
        slopes = new MinmodSlopes(table);
        speeds = new FaceSpeeds(new WaveSpeeds(equations, dimension), space, table, dual.Volumes);
        IEnumerable<Formula> fluxes =
            from equation in equations
            from axis in Enumerable.Range(0, dimension)
            select equation.FluxAlong(axis);
        batch = new StateBatch(fluxes, space, table.MostSidesInBlock);
        sent = Vectors.Allocate(space.Fields, table.SideCount);
        gainsBySide = new double[table.SideCount];
        gainsByNode = new double[table.PaddedNodes.Length];
    }

    /// <summary>
    /// Takes the wave speeds from a state, for all stages of the step that starts there, and returns the least time in
    /// which they cross a control volume.
    /// </summary>
    public double FreezeSpeeds(double time, double[] state)
    {
        nodal.Load(state);
        speeds.Update(time, nodal);
        return speeds.CrossingTime();
    }

    public override void AddRate(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        nodal.Load(state);
        foreach (FaceBlock block in table.Blocks)
        {
            for (int field = 0; field < sent.Length; field++)
                slopes.FindSides(block, nodal[field], batch.Values[field]);
            batch.Run(time, table.Middles, block.FirstSide, block.Sides);
            for (int field = 0; field < sent.Length; field++)
                Send(block, field);
        }

        constraints.Save(rate);
        for (int field = 0; field < sent.Length; field++)
        {
            Indexed.Gather(sent[field], table.Opposites, gainsBySide);
            TensorPrimitives.Subtract(gainsBySide, sent[field], gainsBySide);
            table.SumByNode(gainsBySide, gainsByNode);
            nodal.AddTo(rate, field, gainsByNode);
        }

        constraints.Restore(rate);
        vectorSpace.FillHalo(rate);
    }

    public override void AddJacobian(double time, ReadOnlySpan<double> state, SparseMatrix jacobian) =>
        throw new NotSupportedException();

    private static void AddHalfProducts(
        Span<Vector<double>> sums,
        ReadOnlySpan<Vector<double>> factors,
        ReadOnlySpan<double> values
    )
    {
        ReadOnlySpan<Vector<double>> others = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int at = 0; at < sums.Length; at++)
            sums[at] += 0.5 * factors[at] * others[at];
    }

    private void Send(FaceBlock block, int field)
    {
        Span<Vector<double>> sums = block.OfSides(sent[field]);
        sums.Clear();
        AddHalfProducts(sums, block.OfSides(speeds.Values), batch.Values[field]);
        int dimension = table.Areas.Length;
        for (int axis = 0; axis < dimension; axis++)
            AddHalfProducts(sums, block.OfSides(table.Areas[axis]), batch[(field * dimension) + axis]);
    }
}
