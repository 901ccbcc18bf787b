using System.Globalization;
using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Forward.Marching;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;
using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Advising;

/// <summary>
/// A changed simulation. Each method makes one change three times: to the simulation, in words, and as a setting of the
/// problem file.
/// </summary>
/// <param name="Simulation">The simulation so far.</param>
/// <param name="Steps">Its number of steps.</param>
internal sealed record Change(Simulation Simulation, int Steps)
{
    // On the implicit side a constant term only widens the factors, but one that varies needs new ones.
    private const double CostOfConstantImplicitTerm = 1.2;
    private const double CostOfVaryingImplicitTerm = 2;

    public string[] Settings { get; private init; } = [];

    /// <summary>The key of the first setting, which tells the kind of change.</summary>
    public string FirstKey => Settings[0].Split('=')[0];

    /// <summary>The work, as a multiple of the first simulation's.</summary>
    public double Cost { get; private init; } = 1;

    /// <summary>Each quantity's error afterwards, if a model or a trial tells it.</summary>
    public double[]? Errors { get; init; }

    private string[] Actions { get; init; } = [];

    private string Reason { get; init; } = "";

    private ProblemSpace Space => ProblemSpace.Of(Simulation.Problem);

    /// <summary>A number with the four digits that a setting shows.</summary>
    public static double Round(double value) => double.Parse(Invariant($"{value:G4}"), CultureInfo.InvariantCulture);

    /// <summary>The change with the sentence that says why it helps.</summary>
    public Change Because(string reason) => this with { Reason = reason };

    public Change MoreSteps(double factor)
    {
        if (Simulation.Steps.IsUniform)
        {
            int steps = (int)Math.Min(TimeGrid.MostSteps, StepCounts.RoundUp(Steps * factor));
            return steps <= Steps
                ? this
                : WithGrid(steps, steps, Invariant($"take {steps} steps"), Invariant($"time.steps={steps}"));
        }

        int parts = (int)Math.Min(TimeGrid.MostSteps / Steps, StepCounts.RoundUp(factor));
        if (parts <= 1)
            return this;
        TimeGrid grid = Simulation.Steps.Refine(parts);
        return WithGrid(
            grid,
            Steps * parts,
            Invariant($"split each step into {parts}"),
            Invariant($"time.refine={grid.Parts}")
        );
    }

    public Change Times(double[] times)
    {
        const string action = "shorten the steps where the solution changes fast";

        return WithGrid(TimeGrid.FromTimes(times), times.Length - 1, action, $"time.steps={TomlList(times)}");
    }

    /// <summary>Each stretch between two breaks takes at least one step.</summary>
    public Change Breaks(double[] breaks)
    {
        Problem problem = Simulation.Problem with { Breaks = breaks };
        int steps = Simulation.Steps.IsControlled ? Steps + breaks.Length : Simulation.Steps.Intervals(problem).Length;
        Change change = WithProblem(
            problem,
            "add breaks where the data switch or peak",
            $"time.breaks={TomlList(breaks)}",
            (double)steps / Steps
        );
        return change with { Steps = steps };
    }

    /// <summary>Divides each edge by a power of 2.</summary>
    public Change MoreCells(int factor)
    {
        if (factor == 1)
            return this;
        (Mesh finer, string setting) = Refine(Space.Mesh!, factor);
        string action = Invariant($"refine the mesh to {finer.CellCount} cells");
        return WithProblem(Space.With(finer), action, setting, Space.CellGrowth(factor));
    }

    /// <summary>
    /// A mesh of intervals by its points. The setting replaces the whole table, whose keys exclude them.
    /// </summary>
    public Change Points(Mesh mesh, string action)
    {
        double[] points = [.. mesh.Vertices.Select(vertex => vertex.X).Order()];
        Pde pde = (Pde)Space.With(Mesh.FromPoints(points, !mesh.Seams.IsEmpty).WithGeometry(mesh.Geometry));
        string periodic = mesh.Seams.IsEmpty ? "" : ",periodic=true";
        string geometry = mesh.RadialPower > 0 ? $",geometry=\"{mesh.Geometry.ToString().ToLowerInvariant()}\"" : "";
        string data = pde.ConservativeData ? ",conservative_data=true" : "";
        string setting = Invariant($"mesh={{points={TomlList(points)},degree={pde.Degree}{periodic}{geometry}{data}}}");
        return WithProblem(pde, action, setting, (double)mesh.CellCount / Space.Mesh!.CellCount);
    }

    public Change ConserveData() =>
        WithProblem(Space.WithConservativeData(), "let the data enter conservatively", "mesh.conservative_data=true");

    public Change EndAt(double time) =>
        WithProblem(
            Simulation.Problem with
            {
                EndTime = time,
            },
            Invariant($"end at t = {time}"),
            Invariant($"time.end={time}")
        );

    public Change Use(Scheme scheme) =>
        With(
            Simulation with
            {
                Scheme = scheme,
            },
            $"change to {scheme.Name}",
            $"time.scheme={scheme.Name}",
            scheme.Cost / Simulation.Scheme.Cost
        );

    /// <summary>Uses the choice with four digits, which its gap allows.</summary>
    public Change Penalize(SplitChoice choice)
    {
        double delta = Round(choice.Delta);
        double sigma = Round(choice.Sigma);
        Change change = Use(Schemes.Delta(choice.Order, delta));
        return change with
        {
            Simulation = change.Simulation with { Problem = Simulation.Problem with { Sigma = sigma } },
            Actions =
            [
                .. change.Actions[..^1],
                Invariant($"{change.Actions[^1]} with delta = {delta} and sigma = {sigma}"),
            ],
            Settings = [.. change.Settings, Invariant($"time.delta={delta}"), Invariant($"time.sigma={sigma}")],
        };
    }

    public Change Move(Term term, Side side)
    {
        double implicitCost = term.Variation == Variation.None ? CostOfConstantImplicitTerm : CostOfVaryingImplicitTerm;
        double cost = side == Side.Explicit ? 1 : implicitCost;
        string where = side.Name();
        if (term is Stabilization)
        {
            Problem treated = Space.With(Space.Viscosity! with { Treatment = side });
            return WithProblem(
                treated,
                $"make the entropy viscosity {where}",
                $"entropy_viscosity.treatment={where}",
                cost
            );
        }

        Problem moved = Simulation.Problem.Move(term.Name, side);
        return WithProblem(
            moved,
            $"move the term '{term.Name}' to the {where} side",
            $"split.{TomlKey(term.Name)}={where}",
            cost
        );
    }

    public Change CapViscosity(double cMax)
    {
        string verb = cMax < Space.Viscosity!.CMax ? "lower" : "raise";
        Problem capped = Space.With(Space.Viscosity with { CMax = cMax });
        return WithProblem(capped, Invariant($"{verb} c_max to {cMax}"), Invariant($"entropy_viscosity.c_max={cMax}"));
    }

    public Change ScaleViscosity(double cE)
    {
        EntropyViscosity viscosity = Space.Viscosity!;
        string verb = cE < viscosity.CE ? "lower" : "raise";
        Problem scaled = Space.With(viscosity with { CE = cE });
        return WithProblem(scaled, Invariant($"{verb} c_e to {cE}"), Invariant($"entropy_viscosity.c_e={cE}"));
    }

    /// <summary>Raises the viscosity's factor, and its cap if that is to change too.</summary>
    public Change RaiseViscosity(EntropyViscosity stronger)
    {
        Change change = ScaleViscosity(stronger.CE);
        return stronger.CMax == Space.Viscosity!.CMax ? change : change.CapViscosity(stronger.CMax);
    }

    public Advice ToAdvice()
    {
        string actions = Actions.Length == 1 ? Actions[0] : $"{string.Join(", ", Actions[..^1])}, and {Actions[^1]}";
        string text = $"{char.ToUpperInvariant(actions[0])}{actions[1..]}. {Reason}".TrimEnd();
        return new Advice(text, Settings, Simulation, Errors ?? [], Cost);
    }

    /// <summary>A built-in mesh gets more boxes, and any other has its edges halved.</summary>
    private static (Mesh Finer, string Setting) Refine(Mesh mesh, int factor)
    {
        if (mesh.Boxes is null)
        {
            Mesh finer = Enumerable.Range(0, int.Log2(factor)).Aggregate(mesh, (coarse, _) => coarse.Refine());
            return (finer, Invariant($"mesh.refine={finer.Halvings}"));
        }

        int[] boxes = [.. mesh.Boxes.Select(count => count * factor)];
        string counts = string.Join(",", boxes);
        return (mesh.WithBoxes(boxes), boxes.Length == 1 ? $"mesh.cells={counts}" : $"mesh.cells=[{counts}]");
    }

    private static string TomlList(double[] times) =>
        $"[{string.Join(",", times.Select(time => Invariant($"{time:R}")))}]";

    private static string TomlKey(string name)
    {
        bool isBare = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        return isBare ? name : $"\"{string.Concat(name.Select(Escape))}\"";

        static string Escape(char letter) =>
            letter is '"' or '\\' or '=' || char.IsControl(letter)
                ? Invariant($"\\u{(int)letter:X4}")
                : letter.ToString();
    }

    private Change WithGrid(TimeGrid grid, int steps, string action, string setting)
    {
        Change change = With(Simulation with { Steps = grid }, action, setting, (double)steps / Steps);
        return change with { Steps = steps };
    }

    private Change WithProblem(Problem problem, string action, string setting, double cost = 1) =>
        With(Simulation with { Problem = problem }, action, setting, cost);

    private Change With(Simulation changed, string action, string setting, double cost) =>
        this with
        {
            Simulation = changed,
            Actions = [.. Actions, action],
            Settings = [.. Settings, setting],
            Cost = Cost * cost,
        };
}
