using Adjoint.Cases.Differences;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;
using static System.FormattableString;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>
/// Reads mesh.method and the wave numbers, and turns a PDE into finite differences if they ask for it.
/// </summary>
internal sealed class DifferenceReader(Entry root, Scope scope)
{
    private const string Elements = "elements";
    private const string Differences = "differences";
    private const string WaveNumberKey = "wave_number";
    private const string Remedy = $"set mesh.method = \"{Elements}\"";

    // Each finer grid leaves a sixteenth of the error of the one before, which is enough for an estimate and its check.
    private const int Refinement = 4;

    // Fewer leave too few nodes to interpolate. With more, the finest grid would have millions.
    private const int LeastCells = DifferenceGrid.StencilNodes;
    private const int MostCells = 100_000;

    // Dirichlet data are searched for jumps in so many pieces of the run, which follow thousands of oscillations.
    private const int GapsInTime = 10_000;

    private static readonly string[] Methods = [Elements, Differences];

    // What differences do not take, as paths of keys in which * is any name.
    private static readonly string[] RefusedKeys =
    [
        "mesh.y",
        "mesh.z",
        "mesh.points",
        "mesh.file",
        "mesh.degree",
        "mesh.geometry",
        "mesh.conservative_data",
        "entropy_viscosity",
        "events",
        "unknowns.*.capacity",
        "unknowns.*.explicit.flux",
        "unknowns.*.implicit.flux",
        "unknowns.*.boundary.*.flux",
        "qoi.*.when",
        "qoi.*.region",
        "qoi.*.boundary",
        "estimate.extra_space_degree",
        "estimate.mesh_halvings",
    ];

    private static readonly string[] FormulaKeys =
    [
        "unknowns.*.initial",
        "unknowns.*.explicit.*",
        "unknowns.*.implicit.*",
        "qoi.*.final",
        "qoi.*.integral",
        "qoi.*.max",
        "qoi.*.min",
    ];

    public Simulation Apply(Simulation simulation)
    {
        Formula[] waveNumbers =
        [
            .. root["unknowns"]!.Members.Values.Select(one => one[WaveNumberKey] is { } mu ? scope.Read(mu) : 0),
        ];
        Entry? method = root["mesh"]?["method"];
        if (method is null && Find($"unknowns.*.{WaveNumberKey}").FirstOrDefault() is { } stray)
            throw stray.Fault($"A wave number fits finite differences. Set mesh.method = \"{Differences}\".");
        if (method?.Choice(Methods, name => name) != Differences)
            return simulation;

        Pde pde = (Pde)simulation.Problem;
        RefuseKeys(simulation);
        DifferenceGrid grid = ReadGrid(pde);
        DifferenceGrid[] grids = [grid, grid.Refined(Refinement), grid.Refined(Refinement * Refinement)];
        RefuseSlopes();
        RefuseGaps(grids[1], pde);
        RefuseJumpingEnds(grid, pde);
        SplitOde[] odes = [.. grids.Select(level => new DifferenceOde(level, pde, waveNumbers).Build())];
        return simulation with
        {
            Problem = new SemiDiscretization(odes[0], Richer(1), Richer(2))
            {
                Fields = [.. pde.Equations.Select(equation => equation.Unknown)],
                DataInTime = [.. DataInTime(simulation)],
                Written = new(pde, [.. waveNumbers.Select(Keyed)], () => new GridSites(grid, pde.Equations)),
            },
            Qois = [.. simulation.Qois.Select(qoi => DifferenceQuantity.Of(qoi, grids, pde))],
        };

        RicherOde Richer(int level) => new(odes[level], grids[level - 1].MapTo(grids[level]));

        KeyedFormula Keyed(Formula waveNumber, int field) =>
            new(WaveNumberKey, pde.Equations[field].Unknown, waveNumber);
    }

    private static IEnumerable<KeyedFormula> DataInTime(Simulation simulation) =>
        from keyed in simulation.Problem.Formulas.Concat(simulation.Qois.SelectMany(qoi => qoi.FormulasOverTime))
        where keyed.Formula.Uses(VariableKind.Time)
        from datum in TimeData.In(keyed.Formula)
        select new KeyedFormula(keyed.Key, keyed.Unknown, datum);

    private IEnumerable<Entry> Find(string path) =>
        path.Split('.')
            .Aggregate<string, IEnumerable<Entry>>([root], (tables, name) =>
                from table in tables
                where table.IsTable
                from member in table.Members
                where name == "*" || member.Key == name
                select member.Value
            );

    private void RefuseKeys(Simulation simulation)
    {
        Entry? refused = RefusedKeys.SelectMany(Find).FirstOrDefault();
        refused ??= simulation.Gradient ? root["estimate"]!["gradient"] : null;
        refused ??= Find("unknowns.*.*.diffusion").FirstOrDefault(entry => entry.Value is List<Entry>);
        if (refused is not null)
        {
            throw refused.Fault(
                "Finite differences do not take this. They solve diffusion with sources on equal cells in one "
                    + $"dimension. Remove it, or {Remedy}."
            );
        }
    }

    private DifferenceGrid ReadGrid(Pde pde)
    {
        Entry mesh = root["mesh"]!;
        int cells = pde.Mesh.CellCount;
        if (cells is < LeastCells or > MostCells)
            throw mesh["cells"]!.Fault(Invariant($"Finite differences take {LeastCells} to {MostCells} cells."));
        double[] range = scope.Numbers(mesh["x"]!);
        return new DifferenceGrid(range[0], range[1], cells, MeshReader.IsPeriodic(mesh, "x"), pde.Equations.Count);
    }

    private void RefuseSlopes()
    {
        string[] keys = [.. FormulaKeys, $"unknowns.*.{WaveNumberKey}", "unknowns.*.boundary.*.neumann"];
        foreach (Entry entry in keys.SelectMany(Find))
        {
            if (scope.ReadWithNormal(entry).Uses(VariableKind.Slope))
                throw entry.Fault($"With finite differences, a formula cannot use a slope. Remove it, or {Remedy}.");
        }
    }

    private void RefuseGaps(DifferenceGrid richer, Pde pde)
    {
        foreach (Entry entry in FormulaKeys.SelectMany(Find))
        {
            if (NodeGaps.Find(scope.Read(entry), richer, pde) is double x)
            {
                throw entry.Fault(
                    Invariant($"Near x = {x:G4}, this divides by zero, jumps or changes too fast ")
                        + $"for finite differences to follow. Use more cells if it is smooth, or {Remedy}."
                );
            }
        }
    }

    private void RefuseJumpingEnds(DifferenceGrid grid, Pde pde)
    {
        foreach (GridEnd end in GridEnd.All(grid, pde.Equations).Where(end => end.Moves))
        {
            if (GapScan.FindJumpInTime(end.Value, pde, GapsInTime) is double time)
            {
                Entry unknown = root["unknowns"]![pde.Equations[end.Field].Unknown]!;
                throw unknown["boundary"]![end.Condition.Part]!.Fault(
                    Invariant($"Near t = {time:G3}, this jumps or has no finite slope. ")
                        + $"Finite differences follow a Dirichlet value by its slope. Write a ramp, or {Remedy}."
                );
            }
        }
    }
}
