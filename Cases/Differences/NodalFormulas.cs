using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// Evaluates formulas at all nodes of a grid. Where a Dirichlet condition holds, an unknown has the value of its data,
/// whatever the state says. Not thread-safe.
/// </summary>
internal sealed class NodalFormulas
{
    private readonly DifferenceGrid grid;
    private readonly Tape tape;
    private readonly (int Field, int Register)[] unknowns;
    private readonly int[] times;
    private readonly (int Register, int Node, Tape Data)[] prescribed;

    public NodalFormulas(DifferenceGrid grid, IReadOnlyList<Equation> equations, IEnumerable<Formula> formulas)
    {
        this.grid = grid;
        tape = new Tape(formulas, grid.Nodes);
        List<string> names = [.. equations.Select(equation => equation.Unknown)];
        unknowns = [.. Inputs(VariableKind.Unknown).Select(input => (names.IndexOf(input.Name), input.Register))];
        times = [.. Inputs(VariableKind.Time).Select(input => input.Register)];
        prescribed =
        [
            .. from unknown in unknowns
            from end in GridEnd.All(grid, equations)
            where end.IsPrescribed && end.Field == unknown.Field
            select (unknown.Register, end.Node, new Tape([end.Value])),
        ];
        foreach ((_, int register) in Inputs(VariableKind.Position))
        {
            for (int node = 0; node < grid.Nodes; node++)
                tape.Row(register)[node] = grid.Position(node);
        }

        IEnumerable<(string Name, int Register)> Inputs(VariableKind kind) =>
            tape
                .Inputs.Where(input => input.Variable.Kind == kind)
                .Select(input => (input.Variable.Name, input.Register));
    }

    /// <summary>A formula's values after a run.</summary>
    public ReadOnlySpan<double> this[int formula] => tape.Output(formula);

    public void Run(double time, ReadOnlySpan<double> state)
    {
        foreach (int register in times)
            tape.Row(register).Fill(time);
        foreach ((int field, int register) in unknowns)
        {
            Span<double> row = tape.Row(register);
            for (int node = 0; node < grid.Nodes; node++)
                row[node] = state[grid.Entry(node, field)];
        }

        foreach ((int register, int node, Tape data) in prescribed)
        {
            // At its node, the data depend on time alone.
            foreach ((_, int input) in data.Inputs)
                data.Set(input, time);
            data.Run();
            tape.Row(register)[node] = data.Result(0);
        }

        tape.Run(grid.Nodes);
    }
}
