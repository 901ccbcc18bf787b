using Adjoint.Cases.Formulas;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Failures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>The names of one problem file. It reads formulas and numbers from entries.</summary>
internal sealed class Scope : IOwnFunctions
{
    /// <summary>A parameter that uses a later one is read by recursion, so this protects the stack.</summary>
    private const int LongestChain = 20;

    /// <summary>A count may be a formula, whose round-off leaves it this far from a whole number, relatively.</summary>
    private const double CountTolerance = 1e-12;

    // A message quotes as much of a formula as fits a line, and most of that is before the mistake.
    private const int QuotedLength = 100;
    private const int QuotedBeforeMistake = 60;

    private readonly Dictionary<string, Formula> known = new()
    {
        ["pi"] = Math.PI,
        ["π"] = Math.PI,
        ["t"] = Formula.Time,
    };

    // These names give way to a file's own, so they are looked up last.
    private readonly Dictionary<string, Formula> normals;
    private readonly OrderedDictionary<string, Entry> parameters;
    private readonly Mesh? meshOfFile;
    private readonly List<string> resolving = [];
    private readonly HashSet<Entry> used = [];
    private readonly ParameterBook book = new();
    private readonly DataReader data;
    private readonly List<DataReading> constantReadings = [];

    public Scope(Entry? parameters, Entry unknowns, int dimension, DataReader data, Mesh? meshOfFile)
    {
        this.meshOfFile = meshOfFile;
        this.data = data;
        this.parameters = parameters?.Members ?? [];
        normals = Enumerable
            .Range(0, dimension)
            .Select(Formula.Normal)
            .ToDictionary(normal => normal.Variable.ToString());
        foreach (Formula coordinate in new[] { Formula.X, Formula.Y, Formula.Z }.Take(dimension))
            known[coordinate.Variable.ToString()] = coordinate;
        foreach ((string name, Entry entry) in unknowns.Members)
        {
            VerifyFresh(name, entry);
            Formula unknown = Formula.Unknown(name);
            known[name] = unknown;
            foreach (Formula slope in Enumerable.Range(0, dimension).Select(unknown.Slope))
            {
                VerifyFresh(slope.Variable.ToString(), entry);
                known[slope.Variable.ToString()] = slope;
            }
        }

        foreach ((string name, Entry entry) in this.parameters)
            VerifyFresh(name, entry);
        foreach (string name in this.parameters.Keys)
            Lookup(name, 0);
        foreach (string name in data.Names)
            data.Find(name, this);
    }

    /// <summary>The calls of data with a constant argument, which leave no trace in the formulas.</summary>
    public IReadOnlyList<DataReading> ConstantReadings => constantReadings;

    /// <summary>The parameters that are numbers, once all entries have been read.</summary>
    public IEnumerable<NamedParameter> Declared => book.Declared;

    IEnumerable<string> IOwnFunctions.Names => data.Names;

    Func<Formula, Formula>? IOwnFunctions.Find(string name) =>
        data.Find(name, this) is { } found ? argument => Call(name, found, argument) : null;

    /// <summary>Whether any formula has named a parameter, or called the data of a table.</summary>
    public bool IsUsed(Entry definition) => used.Contains(definition);

    /// <summary>A formula that holds away from the boundary too, and so has no normal.</summary>
    public Formula Read(Entry entry) =>
        Without(
            entry,
            ReadWithNormal(entry),
            variable => variable.IsNormal,
            "is no boundary condition, so it has no outward normal"
        );

    /// <summary>A flux condition, in which n_x is the normal even if an unknown is called n.</summary>
    public Formula ReadBoundaryFlux(Entry entry) =>
        ReadWithNormal(entry)
            .SubstituteInBoth(variable =>
                variable.Kind == VariableKind.Slope ? normals.GetValueOrDefault(variable.ToString()) : null
            );

    /// <summary>A Dirichlet value. It can hold no slope, so n_x is the normal here too.</summary>
    public Formula ReadBoundaryData(Entry entry) => WithoutState(entry, ReadBoundaryFlux(entry));

    /// <summary>A parameter or a Neumann condition, in which n_x is the normal unless it is a slope.</summary>
    public Formula ReadWithNormal(Entry entry)
    {
        Formula formula = entry.Value switch
        {
            double number => number,
            string => book.Shallow(Parse(entry)),
            _ => throw entry.Mismatch("a number or a formula in quotes"),
        };
        if (formula.Nodes().Exists(node => node.IsConstant && !double.IsFinite(node.Number)))
        {
            throw entry.Fault(
                "The value is not a finite number. "
                    + "Look for a division by zero, an overflow, or a root or logarithm of a negative number."
            );
        }

        return formula;
    }

    /// <summary>A formula of position and time alone.</summary>
    public Formula ReadData(Entry entry) => WithoutState(entry, Read(entry));

    /// <summary>A flux: one formula for each dimension.</summary>
    public Formula[] ReadFlux(Entry flux, int dimension)
    {
        if (flux.OneOrMore.Count == dimension)
            return [.. flux.OneOrMore.Select(Read)];
        throw flux.Fault(
            dimension switch
            {
                1 => "In one dimension the flux is one formula.",
                2 => "In two dimensions the flux is a list of two formulas, such as [\"u\", 0].",
                _ => "In three dimensions the flux is a list of three formulas, such as [\"u\", 0, 0].",
            }
        );
    }

    /// <summary>A number that still knows its parameters.</summary>
    public Formula Constant(Entry entry) => Without(entry, Read(entry), _ => true, "must be a constant");

    public double Number(Entry entry)
    {
        Formula constant = Constant(entry);
        book.NoteNumber(entry, constant);
        return constant.Number;
    }

    public double[] Numbers(Entry entry) => [.. entry.OneOrMore.Select(Number)];

    public int Count(Entry entry, int least, int most)
    {
        double value = Constant(entry).Number;
        double whole = Math.Round(value);
        if (Math.Abs(value - whole) <= CountTolerance * whole && whole >= least && whole <= most)
            return (int)whole;
        throw entry.Fault(
            FormattableString.Invariant($"Expected a whole number from {least} to {most}, but found {value}.")
        );
    }

    private Formula WithoutState(Entry entry, Formula formula) =>
        Without(entry, formula, variable => variable.IsState, "may not depend on the unknowns");

    private Formula Without(Entry entry, Formula formula, Func<Variable, bool> isBarred, string rule) =>
        formula.Variables().Where(isBarred).ToArray() is [Variable barred, ..]
            ? throw entry.Fault($"This {rule}, but uses {barred}.")
            : book.Without(formula, isBarred);

    private Formula Parse(Entry entry)
    {
        try
        {
            return FormulaParser.Parse(entry.Text, Use, this);
        }
        catch (FormulaException fault)
        {
            string text = entry.Text.Replace('\n', ' ').Replace('\r', ' ').Replace('\t', ' ');
            int from = Math.Max(0, fault.Offset - QuotedBeforeMistake);
            string excerpt = text[from..Math.Min(text.Length, from + QuotedLength)];
            string indent = new(' ', fault.Offset - from);
            throw entry.Fault($"{fault.Message}\n  {excerpt}\n  {indent}^");
        }
    }

    private void VerifyFresh(string name, Entry entry)
    {
        if (!FormulaParser.IsName(name))
        {
            throw entry.Fault(
                $"'{name}' cannot be used in a formula. "
                    + "A name starts with a letter, and holds only letters, digits and '_'."
            );
        }

        if (known.ContainsKey(name))
            throw entry.Fault($"The name '{name}' already has a meaning in this problem. Choose another.");
    }

    private Formula Call(string name, MeasuredData called, Formula argument)
    {
        used.Add(data[name]);
        if (argument.IsConstant)
            constantReadings.Add(new DataReading(called, argument.Number));
        return called.Of(argument);
    }

    private Formula Use(string name, int offset)
    {
        if (parameters.TryGetValue(name, out Entry? parameter))
            used.Add(parameter);
        return Lookup(name, offset);
    }

    private Formula Lookup(string name, int offset)
    {
        if (known.TryGetValue(name, out Formula? formula))
            return formula;
        if (!parameters.TryGetValue(name, out Entry? parameter))
        {
            return normals.GetValueOrDefault(name)
                ?? throw new FormulaException(offset, $"'{name}' is not defined. {HintFor(name)}");
        }

        if (resolving.Contains(name))
        {
            string circle = string.Join(" -> ", resolving.SkipWhile(other => other != name));
            throw new FormulaException(offset, $"Parameters depend on each other in a circle: {circle} -> {name}.");
        }

        if (resolving.Count >= LongestChain)
        {
            throw new FormulaException(
                offset,
                $"More than {LongestChain} parameters each use a later one. Define each before its use."
            );
        }

        resolving.Add(name);
        formula = parameter.IsTable
            ? RegionalValue.Read(parameter, meshOfFile, (region, value) =>
                book.Name($"{name}.{region}", ReadWithNormal(value))
            )
            : book.Name(name, ReadWithNormal(parameter));
        known[name] = formula;
        resolving.Remove(name);
        return formula;
    }

    private string HintFor(string undefined)
    {
        if (Functions.Has(undefined) || data.Names.Contains(undefined))
            return $"It is a function: write {undefined}(...).";
        if (undefined == "e")
            return "Write exp(1) for Euler's number.";
        if (normals.Count > 0 && Variable.AxisNames.Any(axis => undefined == $"n_{axis}" || undefined == $"n{axis}"))
            return $"In a boundary condition, the outward normal on this mesh is {string.Join(", ", normals.Keys)}.";
        return Spelling.Suggest(undefined, known.Keys.Concat(parameters.Keys).Where(choice => choice != "π"));
    }
}
