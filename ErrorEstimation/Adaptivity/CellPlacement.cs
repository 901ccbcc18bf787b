using Adjoint.Fem;
using Adjoint.Fem.Discretization;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Spaces;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>Bisects the cells that cause the error.</summary>
internal sealed class CellPlacement
{
    // The model of the error holds only so far: for this many new cells in an old one, times the dimension.
    private const double MostPartsPerDimension = 8;

    // A cell is halved while it is this much larger than it should be, which is about midway between two sizes.
    private const double Slack = 1.35;

    // The logarithm to base 2 of that slack.
    private const double SlackInHalvings = 0.43;

    // Comparisons leave this much room, for the rounding of the searches behind them.
    private const double Leeway = 0.01;

    // A looser aim misses more often, so it has to divide the work by this much.
    private const double LeastSaving = 1.5;

    // The least cell sizes that are tried, as shares of the present least.
    private static readonly double[] FloorShares = [1, 0.5, 0.25];

    private readonly Mesh mesh;
    private readonly double[] errors;
    private readonly double[] diameters;
    private readonly double rate;
    private readonly double leastParts;
    private readonly Func<double, double> stepsFor;

    /// <param name="run">The latest run.</param>
    /// <param name="leastParts">The fewest new cells for each old one.</param>
    /// <param name="stepsFor">The steps that a run needs if the smallest cell shrinks by a factor.</param>
    public CellPlacement(Estimation run, double leastParts, Func<double, double> stepsFor)
    {
        Space space = ((FemSystem)run.Solution.System).Space;
        mesh = space.WholeMesh;
        rate = run.Space.Order / mesh.Dimension;
        this.leastParts = leastParts;
        this.stepsFor = stepsFor;
        diameters = [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.CellDiameter)];
        errors = Smooth(space, Errors(run));
    }

    /// <summary>The size of each cell's error of space, for the quantity that it harms most.</summary>
    public static double[] Errors(Estimation run)
    {
        return [.. Enumerable.Range(0, run.Space.Mesh!.CellCount).Select(ErrorOf)];

        double ErrorOf(int cell) => run.Qois.Max(qoi => Math.Abs(qoi.ByCell[cell].BesideStepping));
    }

    /// <summary>The mesh with some cells divided into about so many parts each.</summary>
    public static Mesh Divide(Mesh mesh, HashSet<int> cells, double parts) =>
        cells.Count == 0
            ? mesh
            : Divide(mesh, [.. Enumerable.Range(0, mesh.CellCount).Select(cell => cells.Contains(cell) ? parts : 1)]);

    public static double SmallestDiameter(Mesh mesh) => Enumerable.Range(0, mesh.CellCount).Min(mesh.CellDiameter);

    /// <summary>The next mesh, which has at least one cell more, and whether the model expects it to suffice.</summary>
    /// <param name="reduction">The wanted space error over the present one.</param>
    /// <param name="loosestFor">The largest reduction that would do if the smallest cell shrinks by a factor.</param>
    public (Mesh Mesh, bool IsEnough) Next(double reduction, Func<double, double> loosestFor)
    {
        double[] parts = CheapestParts(reduction);
        double[] sparing = SparingSteps(parts, loosestFor) ?? parts;
        return (Divide(mesh, sparing), Reaches(sparing, Math.Max(reduction, loosestFor(Shrinking(sparing)))));
    }

    private static Mesh Divide(Mesh mesh, double[] parts)
    {
        double slack = Math.Min(Slack, (1 - Leeway) * parts.Max());
        double[] largestSizes = [.. parts.Select((count, cell) => slack * Size(mesh, cell) / count)];
        while (Enumerable.Range(0, mesh.CellCount).Any(IsTooLarge))
        {
            (Mesh finer, int[] parents) = Bisection.HalveWhere(mesh, IsTooLarge);
            largestSizes = Array.ConvertAll(parents, parent => largestSizes[parent]);
            mesh = finer;
        }

        return mesh;

        bool IsTooLarge(int cell) => Size(mesh, cell) > largestSizes[cell];
    }

    private static double Size(Mesh mesh, int cell) => Math.Abs(mesh.Shape(cell).Determinant);

    /// <summary>A cell whose error happens to change sign takes the mean of its neighbours.</summary>
    private static double[] Smooth(Space space, double[] errors)
    {
        Subdomain held = space.Subdomain;
        IEnumerable<int> own = Enumerable.Range(0, held.OwnCount);
        return held.Gather([.. own.Select(cell => Math.Max(ErrorOf(cell), Neighbours(cell).Average(ErrorOf)))]);

        double ErrorOf(int cell) => errors[held.WholeCell(cell)];

        IEnumerable<int> Neighbours(int cell) =>
            space.Nodes(cell).ToArray().SelectMany(node => space.CellsOfNodes.Row(node).ToArray());
    }

    /// <summary>
    /// The smallest cell limits an explicit step. So more cells, none as small, can be the cheaper way to an error.
    /// </summary>
    private double[] CheapestParts(double reduction)
    {
        double[] parts = Parts(reduction, cap: null);
        foreach (double share in FloorShares)
        {
            double[] capped = PartsAboveFloor(reduction, share);
            if (
                Reaches(capped, Math.Max(reduction, RemainingError(parts) / errors.Sum()))
                && Work(capped) < Work(parts)
            )
            {
                parts = capped;
            }
        }

        return parts;
    }

    /// <summary>Parts that take one halving less of the smallest cell, if these come near enough.</summary>
    private double[]? SparingSteps(double[] parts, Func<double, double> loosestFor)
    {
        double shrinking = Shrinking(parts) / 2;
        if (shrinking < 1 || LeastSaving * stepsFor(shrinking) > stepsFor(2 * shrinking))
            return null;

        double loosest = loosestFor(shrinking);
        if (!(loosest is > 0 and < 1))
            return null;
        double[] capped = PartsAboveFloor(loosest, 1 / shrinking);
        return Reaches(capped, loosest) && LeastSaving * Work(capped) < Work(parts) ? capped : null;
    }

    private double[] PartsAboveFloor(double reduction, double shareOfSmallest)
    {
        double floor = shareOfSmallest * diameters.Min();
        return Parts(reduction, cell => Math.Pow(diameters[cell] / floor, mesh.Dimension));
    }

    private double[] Parts(double reduction, Func<int, double>? cap) =>
        Equidistribution.Parts(errors, rate, reduction, _ => leastParts, MostPartsPerDimension * mesh.Dimension, cap);

    private bool Reaches(double[] parts, double reduction) =>
        RemainingError(parts) <= (1 + Leeway) * reduction * errors.Sum();

    private double RemainingError(double[] parts) =>
        errors.Zip(parts, (error, count) => error * Math.Pow(count, -rate)).Sum();

    /// <summary>Cells times steps.</summary>
    private double Work(double[] parts) => parts.Sum() * stepsFor(Shrinking(parts));

    /// <summary>The power of 2 by which bisection divides the smallest diameter.</summary>
    private double Shrinking(double[] parts)
    {
        double smallest = diameters
            .Zip(parts, (diameter, count) => diameter / Math.Pow(count, 1.0 / mesh.Dimension))
            .Min();
        double halvings = Math.Ceiling(Math.Log2(diameters.Min() / smallest) - SlackInHalvings);
        return Math.Pow(2, halvings);
    }
}
