using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>A PDE's formula at a point, or its integral, as a function of the states of several grids.</summary>
internal sealed class DifferenceQuantity
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, Level> levelsBySize;

    private DifferenceQuantity(Formula formula, double? point, IEnumerable<DifferenceGrid> grids, Pde pde)
    {
        Formula[] slopes = [.. pde.Equations.Select(one => formula.Derivative(Formula.Unknown(one.Unknown).Variable))];
        levelsBySize = grids.ToDictionary(grid => grid.Size, LevelOf);

        Level LevelOf(DifferenceGrid grid) =>
            new(
                grid,
                new NodalFormulas(grid, pde.Equations, [formula]),
                new NodalFormulas(grid, pde.Equations, slopes),
                point is double x ? grid.At(x) : grid.Integral(),
                Array.FindAll(GridEnd.All(grid, pde.Equations), end => end.IsPrescribed)
            );
    }

    /// <summary>The same quantity for the grids. It may be a sum or an extreme, but no crossing time.</summary>
    public static Qoi Of(Qoi qoi, IReadOnlyList<DifferenceGrid> grids, Pde pde)
    {
        Func<StateFunction, RateFunction, Qoi> atEnd = qoi.Search?.Sign switch
        {
            null => Qoi.Final,
            > 0 => Qoi.Max,
            _ => Qoi.Min,
        };
        Qoi? final = Part(qoi.FinalFormula, atEnd);
        Qoi? integral = Part(qoi.IntegrandFormula, Qoi.Integral);
        Qoi whole = final is not null && integral is not null ? final + integral : (final ?? integral)!;
        return whole with { Name = qoi.Name, Exact = qoi.Exact, Time = qoi.Time, Written = qoi };

        Qoi? Part(Formula? formula, Func<StateFunction, RateFunction, Qoi> create)
        {
            if (formula is null)
                return null;
            DifferenceQuantity part = new(formula, qoi.At?[0], grids, pde);
            return create(part.Value, part.Gradient);
        }
    }

    private double Value(double time, ReadOnlySpan<double> state)
    {
        using Lock.Scope held = gate.EnterScope();
        Level level = levelsBySize[state.Length];
        level.Values.Run(time, state);
        double sum = 0;
        foreach ((int node, double weight) in level.Weights)
            sum += weight * level.Values[0][node];
        return sum;
    }

    private void Gradient(double time, ReadOnlySpan<double> state, Span<double> gradient)
    {
        using Lock.Scope held = gate.EnterScope();
        Level level = levelsBySize[state.Length];
        level.Slopes.Run(time, state);
        gradient.Clear();
        foreach ((int node, double weight) in level.Weights)
        {
            for (int field = 0; field < level.Grid.Fields; field++)
                gradient[level.Grid.Entry(node, field)] += weight * level.Slopes[field][node];
        }

        foreach (GridEnd end in level.Prescribed)
            gradient[level.Grid.Entry(end.Node, end.Field)] = 0;
    }

    /// <param name="Grid">One of the grids.</param>
    /// <param name="Values">The formula on it.</param>
    /// <param name="Slopes">Its derivative by each unknown.</param>
    /// <param name="Weights">The nodes that it is summed over.</param>
    /// <param name="Prescribed">The ends at which it reads Dirichlet data in place of the state.</param>
    private sealed record Level(
        DifferenceGrid Grid,
        NodalFormulas Values,
        NodalFormulas Slopes,
        (int Node, double Weight)[] Weights,
        GridEnd[] Prescribed
    );
}
