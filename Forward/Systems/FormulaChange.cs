using Adjoint.Numerics.Failures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Systems;

/// <summary>Formulas for the new values of some of an ODE's entries.</summary>
internal sealed class FormulaChange : StateChange
{
    private readonly int[] targets;
    private readonly StateTape values;
    private readonly StateTape timeDerivatives;

    // The derivative of each new value by each entry that it uses.
    private readonly (int Value, int Entry)[] places;
    private readonly StateTape derivatives;

    public FormulaChange(IReadOnlyList<KeyedFormula> changes, IReadOnlyList<string> names)
    {
        Dictionary<string, int> indices = StateTape.Index(names);
        targets = [.. changes.Select(change => IndexOf(change.Unknown))];
        values = new StateTape(changes.Select(change => change.Formula).Index(), indices);
        timeDerivatives = new StateTape(
            changes.Select(change => change.Formula.Derivative(Formula.Time.Variable)).Index(),
            indices
        );

        (int Value, Variable Variable, Formula Derivative)[] entries =
        [
            .. changes.SelectMany(
                (change, value) => change.Formula.Gradient().Select(entry => (value, entry.Variable, entry.Derivative))
            ),
        ];
        places = Array.ConvertAll(entries, entry => (entry.Value, indices[entry.Variable.Name]));
        derivatives = new StateTape(entries.Select(entry => entry.Derivative).Index(), indices);

        int IndexOf(string name) =>
            indices.TryGetValue(name, out int index)
                ? index
                : throw new ProblemException($"There is no unknown '{name}' to set. {Spelling.Suggest(name, names)}");
    }

    public override double[] Apply(double time, double[] before)
    {
        double[] after = [.. before];
        foreach ((int target, double value) in targets.Zip(Evaluate(values, targets.Length, time, before)))
            after[target] = value;
        return after;
    }

    public override double PullBack(double time, double[] before, double[] gradient)
    {
        double[] byValue = Array.ConvertAll(targets, target => gradient[target]);
        foreach (int target in targets)
            gradient[target] = 0;
        foreach (
            ((int value, int entry), double slope) in places.Zip(Evaluate(derivatives, places.Length, time, before))
        )
        {
            gradient[entry] += byValue[value] * slope;
        }

        return byValue.Zip(Evaluate(timeDerivatives, targets.Length, time, before), (a, b) => a * b).Sum();
    }

    private static double[] Evaluate(StateTape tape, int count, double time, double[] state)
    {
        double[] results = new double[count];
        tape.AddTo(time, state, results);
        return results;
    }
}
