using Adjoint.Fem;
using Adjoint.Fem.Geometry;
using Adjoint.Numerics.Files;
using Adjoint.Numerics.Formulas;
using static System.FormattableString;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>Reads the [mesh] table.</summary>
internal static class MeshReader
{
    /// <summary>Each level at least doubles the cells, so more levels give too many for any mesh.</summary>
    private const int MostRefinements = 24;

    private const double BytesPerGigabyte = 1e9;

    /// <summary>The dimension, given what <see cref="ReadFile"/> has found.</summary>
    public static int Dimension(Entry table, Mesh? ofFile = null) =>
        ofFile?.Dimension
        ?? Math.Max(1, 1 + Array.FindLastIndex([.. Variable.AxisNames], axis => table[axis] is not null));

    /// <summary>The entries that name a file.</summary>
    public static IEnumerable<Entry> FileNames(Entry table) => table["file"] is { } file ? [file] : [];

    /// <summary>
    /// The mesh of a file, if the table names one. It comes first, since formulas use its axes and regions.
    /// </summary>
    public static Mesh? ReadFile(Entry table, ProblemInput input)
    {
        table.Only(
            "x",
            "y",
            "z",
            "cells",
            "periodic",
            "degree",
            "method",
            "points",
            "file",
            "refine",
            "geometry",
            "conservative_data"
        );
        if (table["file"] is not { } file)
            return null;

        Exclude(table, "file", "x", "y", "z", "cells", "points");
        if (table["periodic"] is { Value: not bool } periodic)
            throw periodic.Mismatch("true or false, since a mesh file says itself which sides it joins");

        FileContent content = input.FileOf(file);
        return file.Blame(() => Mesh.FromGmsh(content.Bytes, content.Path, table["periodic"]?.Flag ?? false));
    }

    public static Mesh Read(Entry table, Scope scope, Mesh? ofFile)
    {
        Mesh mesh = WithGeometry(table, ofFile ?? BuiltIn(table, scope));
        if (table["refine"] is not { } refine)
            return mesh;

        int levels = scope.Count(refine, 0, MostRefinements);
        double cells = mesh.CellCount * Math.Pow(2, mesh.Dimension * levels);
        if (cells > Mesh.MostCells)
            throw refine.Fault($"The refined mesh would have more than {Mesh.MostCells} cells. Refine it less.");
        VerifyMemory(refine, cells, mesh.Dimension);
        return Enumerable.Range(0, levels).Aggregate(mesh, (coarse, _) => refine.Blame(coarse.Refine));
    }

    private static Mesh WithGeometry(Entry table, Mesh mesh)
    {
        if (table["geometry"] is not { } entry)
            return mesh;
        MeshGeometry geometry = entry.Choice<MeshGeometry>();
        return entry.Blame(() => mesh.WithGeometry(geometry));
    }

    private static Mesh BuiltIn(Entry table, Scope scope) =>
        table["points"] is { } points ? FromPoints(table, points, scope) : Structured(table, scope);

    private static Mesh FromPoints(Entry table, Entry points, Scope scope)
    {
        Exclude(table, "points", "x", "y", "z", "cells");
        return points.Blame(() => Mesh.FromPoints(scope.Numbers(points), IsPeriodic(table, "x")));
    }

    private static Mesh Structured(Entry table, Scope scope)
    {
        int dimension = Dimension(table);
        string[] axes = [.. Variable.AxisNames.Take(dimension)];
        (double From, double To)[] ranges = Array.ConvertAll(axes, axis =>
            Range(table.Required(axis, $"{axis} = [0, 1]"), scope)
        );
        Entry cells = table.Required("cells", "cells = 100");
        int[] counts = [.. cells.OneOrMore.Select(count => scope.Count(count, 1, Mesh.MostCells))];
        if (counts is [int forAll])
            counts = [.. Enumerable.Repeat(forAll, dimension)];
        if (counts.Length != dimension)
        {
            throw cells.Fault(
                "Give one count, or with both x and y a list of two, such as [40, 20], or with z too a list of three."
            );
        }

        double boxes = counts.Aggregate(1.0, (product, count) => product * count);
        VerifyMemory(cells, ReferenceCell.CountInBox(dimension) * boxes, dimension);
        Point lowest = Point.From(dimension, axis => ranges[axis].From);
        Point highest = Point.From(dimension, axis => ranges[axis].To);
        bool[] periodic = Array.ConvertAll(axes, axis => IsPeriodic(table, axis));
        return cells.Blame(() => Mesh.EqualBoxes(lowest, highest, counts, periodic));
    }

    /// <summary>
    /// Refuses, before it is built, a mesh on which not even the estimate of one unknown of degree 1 would fit.
    /// </summary>
    private static void VerifyMemory(Entry entry, double cells, int dimension)
    {
        // The adjoint has one degree more, and on a line its cells are halved too.
        double adjointCells = dimension == 1 ? 2 * cells : cells;
        double needed = Pde.LeastBytes(adjointCells, dimension, degree: 2, pairs: 1);
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (cells <= Mesh.MostCells && needed > available)
        {
            throw entry.Fault(
                Invariant($"An estimate on {cells} cells needs over {needed / BytesPerGigabyte:0.#} GB of memory, ")
                    + Invariant($"but there are {available / BytesPerGigabyte:0.#} GB. Use fewer cells.")
            );
        }
    }

    private static void Exclude(Entry table, string given, params string[] others)
    {
        if (others.Select(name => table[name]).FirstOrDefault(entry => entry is not null) is { } extra)
        {
            throw extra.Fault(
                $"This cannot be combined with mesh.{given}. Remove one of them. "
                    + "To halve all cells, set mesh.refine = 1."
            );
        }
    }

    private static (double From, double To) Range(Entry entry, Scope scope) =>
        scope.Numbers(entry) is [double from, double to] && from < to
            ? (from, to)
            : throw entry.Fault("Expected two rising numbers, such as [0, 1]. Decimals have a point, not a comma.");

    public static bool IsPeriodic(Entry table, string axis)
    {
        if (table["periodic"] is not { } periodic)
            return false;
        if (periodic.Value is bool isPeriodic)
            return isPeriodic;
        IEnumerable<string> choices = Variable.AxisNames.Take(Dimension(table));
        return periodic.OneOrMore.ConvertAll(item => item.Choice(choices, name => name)).Contains(axis);
    }
}
