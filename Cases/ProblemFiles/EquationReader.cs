using Adjoint.Fem;
using Adjoint.Fem.Discretization;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Odes;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>Reads the unknowns of a problem file with their equations.</summary>
internal sealed class EquationReader(Entry root, Scope scope, double start, double end)
{
    private const string InitialExample = "initial = 1";

    private bool? hasAlgebraicUnknowns;

    private OrderedDictionary<string, Entry> Unknowns => root["unknowns"]!.Members;

    private bool HasAlgebraicUnknowns =>
        hasAlgebraicUnknowns ??= Unknowns.Any(unknown =>
            unknown.Value.IsTable && ReadCapacity(unknown.Key, unknown.Value).IsZero
        );

    public Problem ReadOde()
    {
        if (root["entropy_viscosity"] is { } viscosity)
            throw viscosity.Fault("Entropy viscosity needs a PDE. Add a [mesh], or remove this table.");
        List<OdeSummand> summands = [];
        foreach ((string name, Entry unknown) in Unknowns)
        {
            if (unknown["boundary"] is { } boundary)
                throw boundary.Fault("A boundary condition needs a PDE. Add a [mesh], or remove it.");
            unknown.Only("initial", "capacity", "explicit", "implicit");
            foreach (Side side in Enum.GetValues<Side>())
            {
                if (unknown[side.Name()] is not { } terms)
                    continue;
                foreach ((string term, Entry rate) in terms.IsTable ? terms.Members : new() { [side.Name()] = terms })
                    summands.Add(new OdeSummand(name, term, side, scope.Read(rate)));
            }
        }

        return new FormulaOde([.. Unknowns.Keys], [.. Unknowns.Values.Select(InitialValue)], summands, end)
        {
            Capacities = [.. Unknowns.Select(unknown => ReadCapacity(unknown.Key, unknown.Value))],
            InitialFormulas = [.. Unknowns.Values.Select(unknown => scope.ReadData(unknown["initial"]!))],
        };
    }

    public Problem ReadPde(Mesh mesh) =>
        new Pde(mesh, [.. Unknowns.Select(unknown => ReadEquation(unknown.Key, unknown.Value, mesh))], end)
        {
            Degree = root["mesh"]!["degree"] is { } degree ? scope.Count(degree, least: 1, most: 4) : 1,
            ConservativeData = root["mesh"]!["conservative_data"]?.Flag ?? false,
            EntropyViscosity = root["entropy_viscosity"] is { } viscosity
                ? new ViscosityReader(viscosity, scope).Read(mesh.Dimension)
                : null,
        };

    private double InitialValue(Entry unknown)
    {
        Entry initial = unknown.Required("initial", InitialExample);
        Formula formula = scope.ReadData(initial);
        CarefulEvaluator evaluator = new(_ => start);
        double value = evaluator.Value(formula);
        return double.IsFinite(value)
            ? value
            : throw initial.Fault(RangeMessages.DataNotFinite(evaluator.FindFault(formula), "the start time"));
    }

    private Formula ReadCapacity(string name, Entry unknown)
    {
        if (unknown["capacity"] is not { } entry)
            return 1;
        Formula capacity = scope.Read(entry);
        return Capacities.Fault(name, capacity) is string fault ? throw entry.Fault(fault) : capacity;
    }

    private Formula InitialData(Entry unknown, Mesh mesh)
    {
        Entry entry = unknown.Required("initial", InitialExample);
        Formula initial = scope.ReadData(entry);

        // A value by region is checked once it is known which cells a node has.
        if (initial.UsesRegions())
            return initial;

        Point[] points =
        [
            .. Enumerable.Range(0, mesh.Vertices.Length).Select(vertex => mesh.Vertices[mesh.Seams.Leader(vertex)]),
        ];
        double[] values = PointFormulas.Values(initial, start, points);
        int bad = Array.FindIndex(values, value => !double.IsFinite(value));
        if (bad >= 0)
        {
            Point point = points[bad];
            CarefulEvaluator evaluator = new(variable =>
                variable.Kind == VariableKind.Time ? start : point[variable.Axis]
            );
            throw entry.Fault(
                RangeMessages.DataNotFinite(evaluator.FindFault(initial), mesh.Describe(mesh.Vertices[bad]))
            );
        }

        return initial;
    }

    private Equation ReadEquation(string name, Entry unknown, Mesh mesh)
    {
        unknown.Only("initial", "capacity", "explicit", "implicit", "boundary", "wave_number");
        Equation equation = new(name, InitialData(unknown, mesh))
        {
            Capacity = ReadCapacity(name, unknown),
            Explicit = ReadTerms(unknown["explicit"], mesh.Dimension),
            Implicit = ReadTerms(unknown["implicit"], mesh.Dimension),
            Boundaries = [.. ReadConditions(unknown["boundary"]?.Members ?? [], mesh)],
        };
        if (CapacityCheck.Fault(mesh, equation) is string unfit)
            throw unknown["capacity"]!.Fault(unfit);
        if (PdeCheck.DiffusionFault(equation, HasAlgebraicUnknowns) is string fault)
            throw (unknown["implicit"]?["diffusion"] ?? unknown["explicit"]!).Fault(fault);
        foreach (BoundaryCondition condition in equation.Boundaries)
        {
            if (PartCheck.ConditionFault(mesh, equation, condition) is string misfit)
                throw unknown["boundary"]![condition.Part]!.Fault(misfit);
        }

        return equation;
    }

    private PdeTerms ReadTerms(Entry? terms, int dimension)
    {
        if (terms is null)
            return new PdeTerms();
        if (!terms.IsTable)
            throw terms.Mismatch("a table with flux, diffusion or source, such as { source = \"-u\" }");
        Entry? flux = terms.Only("flux", "diffusion", "source")["flux"];
        Entry? diffusion = terms["diffusion"];
        bool isTensor = diffusion?.Value is List<Entry>;
        return new PdeTerms
        {
            Flux = flux is null ? [] : scope.ReadFlux(flux, dimension),
            Diffusion = diffusion is null || isTensor ? 0 : scope.Read(diffusion),
            DiffusionTensor = isTensor ? ReadTensor(diffusion!, dimension) : [],
            Source = terms["source"] is { } source ? scope.Read(source) : 0,
        };
    }

    private Formula[][] ReadTensor(Entry tensor, int dimension)
    {
        List<Entry> rows = tensor.Items;
        if (
            rows.Count == dimension
            && rows.TrueForAll(row => row.Value is List<Entry> entries && entries.Count == dimension)
        )
        {
            return [.. rows.Select(row => row.Items.Select(scope.Read).ToArray())];
        }

        throw tensor.Fault(
            "A diffusion is one formula, or a tensor with a row and a column for each dimension, "
                + "such as [[2, 0], [0, 1]] in the plane."
        );
    }

    private IEnumerable<BoundaryCondition> ReadConditions(OrderedDictionary<string, Entry> parts, Mesh mesh) =>
        parts.Select((part, index) => ReadCondition(part.Key, part.Value, mesh, parts.Keys.Take(index)));

    private BoundaryCondition ReadCondition(string part, Entry condition, Mesh mesh, IEnumerable<string> taken)
    {
        if (PartCheck.BoundaryFault(mesh, part, taken) is string fault)
            throw condition.Fault(fault);
        if (!condition.IsTable || condition.Only("dirichlet", "neumann", "flux").Members.Count != 1)
        {
            throw condition.Fault(
                "Give exactly one condition: { dirichlet = ... }, { neumann = ... } or { flux = ... }."
            );
        }

        if (condition["neumann"] is { } neumann)
            return BoundaryCondition.Neumann(part, scope.ReadWithNormal(neumann));
        if (condition["flux"] is { } flux)
            return BoundaryCondition.Flux(part, ReadOutwardFlux(flux));

        Entry dirichlet = condition["dirichlet"]!;
        Formula data = scope.ReadBoundaryData(dirichlet);
        if (!mesh.IsOuter(part))
            return BoundaryCondition.Dirichlet(part, data);
        return BoundaryCondition.Dirichlet(part, dirichlet.Blame(() => BoundaryNormals.Insert(data, mesh, part)));
    }

    private Formula ReadOutwardFlux(Entry flux)
    {
        if (flux.Value is not (double or string))
            throw flux.Mismatch("one formula for the flux along the outward normal, such as 0 or \"p * n_x\"");
        return scope.ReadBoundaryFlux(flux);
    }
}
