using Adjoint.Backward;
using Adjoint.Cases.ProblemFiles;
using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Failures;
using Adjoint.Numerics.Files;

namespace Adjoint.Cases;

/// <summary>Reads problem files: TOML with formulas. It is immutable.</summary>
/// <param name="schemes">The schemes that a file may name.</param>
/// <param name="solvers">The linear solvers that a file may name.</param>
public sealed class ProblemFileReader(IEnumerable<Scheme> schemes, IEnumerable<LinearSolver> solvers)
{
    private const int Format = 1;

    private const long BytesPerMegabyte = 1_000_000;

    /// <summary>A reader that knows the built-in schemes and solvers.</summary>
    public ProblemFileReader()
        : this(Schemes.All, LinearSolver.All) { }

    /// <summary>Reads a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="settings">Overrides such as "time.steps=40", applied in their order.</param>
    /// <exception cref="ProblemException">
    /// The file cannot be read or is not valid. The message names the line.
    /// </exception>
    public Simulation Load(string path, params IEnumerable<string> settings) => Open(path).Load(settings);

    /// <summary>Reads a file once, so that it can be loaded with many settings.</summary>
    /// <exception cref="ProblemException">The file cannot be read.</exception>
    public ProblemSource Open(string path) => new(this, path);

    /// <summary>Reads the text of a problem file. A mesh or data file is looked for in the current folder.</summary>
    /// <param name="text">The text.</param>
    /// <param name="settings">Overrides such as "time.steps=40", applied in their order.</param>
    /// <exception cref="ProblemException">The text is not valid. The message names the line.</exception>
    public Simulation Parse(string text, params IEnumerable<string> settings) =>
        Read(new ProblemInput(text, "problem", settings, new InputSnapshot()));

    private static Simulation WithEstimateSettings(Simulation simulation, Entry table, Scope scope)
    {
        table.Only(
            "check",
            "gradient",
            "memory_mb",
            "substeps",
            "extra_time_degree",
            "extra_space_degree",
            "mesh_halvings",
            "reconstruction_degree"
        );
        return simulation with
        {
            Check = table["check"]?.Flag ?? true,
            Gradient = table["gradient"]?.Flag ?? false,
            MemoryBudgetBytes = Count("memory_mb", 1, int.MaxValue) * BytesPerMegabyte ?? simulation.MemoryBudgetBytes,
            ReconstructionDegree = Count("reconstruction_degree", least: 1, most: 6),
            Resolution = new AdjointResolution
            {
                Substeps = Count("substeps", least: 1, most: 10_000),
                ExtraTimeDegree = Count("extra_time_degree", least: 1, most: 4),
                ExtraSpaceDegree = Count("extra_space_degree", least: 1, most: 3),
                MeshHalvings = Count("mesh_halvings", least: 0, most: 4),
            },
        };

        int? Count(string name, int least, int most) =>
            table[name] is { } entry ? scope.Count(entry, least, most) : null;
    }

    private static Entry NonEmpty(Entry root, string name, string example)
    {
        Entry table = root.Required(name, example);
        return table.Members.Count > 0 ? table : throw table.Fault($"The table is empty. Add one, as in: {example}");
    }

    internal Simulation Read(ProblemInput input)
    {
        Entry root = input.Root;
        if (root["format"] is { Value: not (double)Format } format)
            throw format.Fault($"This version of Adjoint reads format {Format}. A later format needs a later version.");
        root.Only(
            "title",
            "format",
            "parameters",
            "data",
            "time",
            "unknowns",
            "mesh",
            "entropy_viscosity",
            "split",
            "events",
            "qoi",
            "estimate",
            "output"
        );

        Entry unknowns = NonEmpty(root, "unknowns", "[unknowns.y] with initial = 1");
        Entry? meshTable = root["mesh"];
        Mesh? meshOfFile = meshTable is null ? null : MeshReader.ReadFile(meshTable, input);
        int dimension = meshTable is null ? 0 : MeshReader.Dimension(meshTable, meshOfFile);
        Scope scope = new(root["parameters"], unknowns, dimension, new DataReader(input), meshOfFile);
        TimeReader time = new(root.Required("time", "[time] with end, steps and scheme"), scope);
        Scheme scheme = time.ReadScheme(schemes);
        EquationReader equations = new(root, scope, time.Start, time.End);
        Mesh? mesh = meshTable is null ? null : MeshReader.Read(meshTable, scope, meshOfFile);
        Problem problem = time.Complete(mesh is null ? equations.ReadOde() : equations.ReadPde(mesh), solvers);
        foreach ((string term, Entry side) in root["split"]?.Only([.. problem.TermNames]).Members ?? [])
            problem = problem.Move(term, side.AsSide());

        if (root["events"] is { } events)
            problem = problem with { Events = EventReader.Read(events, unknowns, scope, problem) };

        Entry quantities = NonEmpty(root, "qoi", "[qoi.q] with final = \"y\"");
        Qoi[] qois = [.. quantities.Members.Select(qoi => QoiReader.Read(qoi.Key, qoi.Value, scope, problem))];
        Simulation simulation = new(problem, qois, scheme, time.ReadGrid(problem)) { Title = root["title"]?.Text };
        if (root["estimate"] is { } estimate)
            simulation = WithEstimateSettings(simulation, estimate, scope);

        if (root["output"]?.Only("times")["times"] is { } shown)
            simulation = shown.Blame((simulation with { FieldTimes = scope.Numbers(shown) }).WithVerifiedFieldTimes);

        simulation = new DifferenceReader(root, scope).Apply(simulation);
        RefuseStrays(root, input.Added, scope);
        return simulation with
        {
            Problem = simulation.Problem with { Declared = [.. scope.Declared] },
            ConstantReadings = scope.ConstantReadings,
        };
    }

    /// <summary>
    /// A misspelt name in a setting adds something that nothing uses, and would leave the run unchanged without a word.
    /// </summary>
    private static void RefuseStrays(Entry root, Entry[] added, Scope scope)
    {
        Refuse("parameter", root["parameters"]?.Members ?? [], parameter =>
            added.Contains(parameter) && !scope.IsUsed(parameter)
        );
        Refuse("data", root["data"]?.Members ?? [], table =>
            (added.Contains(table) || table.Members.Values.All(added.Contains)) && !scope.IsUsed(table)
        );
        Refuse("unknown", root["unknowns"]!.Members, unknown =>
            unknown.Members.Count == 1 && added.Contains(unknown["initial"])
        );

        static void Refuse(string kind, OrderedDictionary<string, Entry> members, Func<Entry, bool> isStray)
        {
            if (members.FirstOrDefault(member => isStray(member.Value)) is (string name, { } stray))
            {
                string hint = Spelling.Suggest(name, members.Keys.Where(other => other != name));
                throw stray.Fault($"The problem has no {kind} '{name}'. {hint}");
            }
        }
    }
}
