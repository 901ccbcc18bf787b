using System.Diagnostics;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Benchmarks.Studies;

/// <summary>
/// The recipes for 100,000 unknowns: differences on the unit cube with zero boundary values, and the Laplacian
/// implicit. Explicit is a further diffusion 3 x, alone or with a transport along x at the speed 5.
/// </summary>
internal static class SplittingStudy
{
    private const double Speed = 5;

    // Transport in 3D is too slow at the full size, so it gets a tenth of the unknowns.
    private static readonly (string Term, int Dimensions, int Points)[] Runs =
    [
        ("diffusion", 1, 100_000),
        ("diffusion", 2, 317),
        ("diffusion", 3, 47),
        ("transport", 1, 100_000),
        ("transport", 2, 317),
        ("transport", 3, 22),
    ];

    public static Table Run(string? only)
    {
        IEnumerable<object?[]> rows =
            from run in Runs
            let name = $"{run.Dimensions}D {run.Term}"
            where name.Contains(only ?? "", StringComparison.Ordinal)
            select Measure(name, run.Dimensions, run.Points, isTransport: run.Term == "transport");
        return new Table(
            "Splitting.Of, and the three recipes for each of the orders 1 to 5. The choice shown is that of order 3.",
            [
                new("Explicit"),
                new("unknowns", "0"),
                new("corners", "0"),
                new("delta", "G4"),
                new("sigma", "G4"),
                new("CPU (s)", "0.0"),
                new("peak so far (MB)", "0"),
            ],
            [.. rows]
        );
    }

    private static object?[] Measure(string name, int dimensions, int points, bool isTransport)
    {
        (SparseMatrix implicitPart, SparseMatrix explicitPart) = Matrices(dimensions, points, isTransport);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        Splitting splitting = Splitting.Of(implicitPart, explicitPart);
        OrderRecipes[] recipes =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(order => new OrderRecipes(
                    order,
                    splitting.ChooseDelta(order),
                    splitting.ChooseSigma(order),
                    splitting.ChooseBoth(order)
                )),
        ];
        double seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        SplitChoice? third = recipes[2].Both.Choice;
        using Process process = Process.GetCurrentProcess();
        double megabytes = process.PeakWorkingSet64 / 1e6;
        int corners = splitting.NumericalRange().Count;
        return [name, implicitPart.Sparsity.Size, corners, third?.Delta, third?.Sigma, seconds, megabytes];
    }

    private static (SparseMatrix Implicit, SparseMatrix Explicit) Matrices(int dimensions, int points, bool isTransport)
    {
        int size = (int)Math.Pow(points, dimensions);
        double spacing = 1.0 / (points + 1);
        (int Row, int Column, int Axis, int Sign)[] links =
        [
            .. from row in Enumerable.Range(0, size)
            from axis in Enumerable.Range(0, dimensions)
            from sign in new[] { -1, 1 }
            let stride = (int)Math.Pow(points, axis)
            let isInside = (uint)((row / stride % points) + sign) < points
            select (row, isInside ? row + (sign * stride) : -1, axis, sign),
        ];
        Sparsity pattern = Sparsity.FromEntries(
            size,
            links.Where(link => link.Column >= 0).Select(link => (link.Row, link.Column))
        );
        SparseMatrix implicitPart = new(pattern);
        SparseMatrix explicitPart = new(pattern);
        foreach ((int row, int column, int axis, int sign) in links)
        {
            double x = spacing * ((row % points) + 1 + (axis == 0 ? 0.5 * sign : 0));
            Conduct(implicitPart, row, column, 1);
            Conduct(explicitPart, row, column, 3 * x);
            if (isTransport && axis == 0 && column >= 0)
                explicitPart[row, column] -= sign * Speed / (2 * spacing);
        }

        return (implicitPart, explicitPart);

        void Conduct(SparseMatrix matrix, int row, int column, double coefficient)
        {
            matrix[row, row] -= coefficient / (spacing * spacing);
            if (column >= 0)
                matrix[row, column] = coefficient / (spacing * spacing);
        }
    }
}
