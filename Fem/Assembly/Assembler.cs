using System.Numerics.Tensors;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Symbolic;

namespace Adjoint.Fem.Assembly;

/// <summary>Assembles weak forms over patches: their vector, and its exact Jacobian.</summary>
internal sealed class Assembler
{
    private readonly Space space;
    private readonly Patch[] patches;
    private readonly (int Field, int Test, Formula Factor)[] parts;
    private readonly CellKernel values;
    private readonly double[] local, scaled = new double[Patch.Capacity];
    private (CellKernel Kernel, Block[] Blocks)? slopes;

    public Assembler(Space space, IEnumerable<WeakForm> forms, Patch[] patches)
    {
        (this.space, this.patches) = (space, patches);
        parts = [.. forms.SelectMany(form => form.OnReferenceCell(space.Mesh.Dimension).Select(part => (form.Field, part.Operator, part.Factor)))];
        values = new CellKernel(space, parts.Select(part => part.Factor));
        local = new double[space.Element.Size * Patch.Capacity];
    }

    /// <summary>The values of <see cref="CellKernel.Coefficient"/> on each cell.</summary>
    public double[] Coefficients { get; set; } = [];

    public void AddVector(double time, ReadOnlySpan<double> state, Span<double> vector) => Integrate(time, state, [], vector);

    /// <summary>Adds to each cell its own integral against the given test function.</summary>
    public void AddCellShares(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> test, Span<double> cells) => Integrate(time, state, test, cells);

    public void AddJacobian(double time, ReadOnlySpan<double> state, SparseMatrix matrix)
    {
        (CellKernel kernel, Block[] blocks) = slopes ??= Differentiate();
        foreach (Patch patch in patches)
        {
            for (int first = 0; blocks.Length > 0 && first < patch.Cells.Length; first += patch.Chunk)
            {
                int count = Math.Min(patch.Chunk, patch.Cells.Length - first);
                kernel.Evaluate(patch, first, count, time, state, Coefficients);
                foreach (Block block in blocks)
                {
                    for (int column = 0; column < space.Element.Size; column++)
                    {
                        IntegrateColumn(kernel, block, patch, count, column);
                        ScatterColumn(block, patch.Cells.AsSpan(first, count), column, matrix.Values);
                    }
                }
            }
        }
    }

    private void Integrate(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> test, Span<double> result)
    {
        foreach (Patch patch in patches)
        {
            for (int first = 0; first < patch.Cells.Length; first += patch.Chunk)
            {
                int count = Math.Min(patch.Chunk, patch.Cells.Length - first);
                values.Evaluate(patch, first, count, time, state, Coefficients);
                for (int i = 0; i < parts.Length; i++)
                {
                    Contraction.Apply(patch.Test(parts[i].Test), patch.Points, values[i], local, count, add: i > 0 && parts[i - 1].Field == parts[i].Field);
                    if (i + 1 == parts.Length || parts[i + 1].Field != parts[i].Field)
                        Scatter(patch.Cells.AsSpan(first, count), parts[i].Field, test, result);
                }
            }
        }
    }

    private void Scatter(ReadOnlySpan<int> cells, int field, ReadOnlySpan<double> test, Span<double> result)
    {
        (int[] nodes, int size, int fields) = (space.CellNodes, space.Element.Size, space.Fields);
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = local.AsSpan(i * cells.Length, cells.Length);
            for (int c = 0; c < row.Length; c++)
            {
                int entry = (nodes[(cells[c] * size) + i] * fields) + field;
                if (test.IsEmpty)
                    result[entry] += row[c];
                else
                    result[cells[c]] += row[c] * test[entry];
            }
        }
    }

    private void IntegrateColumn(CellKernel kernel, Block block, Patch patch, int count, int column)
    {
        bool add = false;
        foreach ((int test, int trial, int output) in block.Products)
        {
            double[] basis = patch.Trial(trial);
            for (int point = 0; point < patch.Points; point++)
                TensorPrimitives.Multiply(kernel[output].Slice(point * count, count), basis[(point * space.Element.Size) + column], scaled.AsSpan(point * count, count));
            Contraction.Apply(patch.Test(test), patch.Points, scaled, local, count, add);
            add = true;
        }
    }

    private void ScatterColumn(Block block, ReadOnlySpan<int> cells, int column, double[] entries)
    {
        (int[] nodes, int[] starts, int[] couplings, int size, int fields) = (space.CellNodes, space.Sparsity.RowStarts, space.Couplings, space.Element.Size, space.Fields);
        (int rowField, int columnField) = (block.RowField, block.ColumnField);
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = local.AsSpan(i * cells.Length, cells.Length);
            for (int c = 0; c < row.Length; c++)
            {
                int at = (cells[c] * size) + i;
                entries[starts[(nodes[at] * fields) + rowField] + couplings[(at * size) + column] + columnField] += row[c];
            }
        }
    }

    private (CellKernel, Block[]) Differentiate()
    {
        List<string> names = [.. space.Unknowns];
        (int Row, int Column, int Test, int Trial, Formula Factor)[] all = [.. parts
            .SelectMany(part => part.Factor.Variables().Where(variable => variable.IsState).Select(variable =>
                (part.Field, names.IndexOf(variable.Name), part.Test, variable.Kind == VariableKind.Unknown ? 0 : variable.Axis + 1, part.Factor.Derivative(variable))))
            .Where(product => !product.Item5.IsZero)];
        Block[] blocks = [.. Enumerable.Range(0, all.Length).GroupBy(i => (all[i].Row, all[i].Column))
            .Select(group => new Block(group.Key.Row, group.Key.Column, [.. group.Select(i => (all[i].Test, all[i].Trial, i))]))];
        return (new CellKernel(space, all.Select(product => product.Factor)), blocks);
    }

    /// <summary>The coupling of two unknowns: a sum of products of a test operator, a trial operator and a kernel output.</summary>
    private sealed record Block(int RowField, int ColumnField, (int Test, int Trial, int Output)[] Products);
}
