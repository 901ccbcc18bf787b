using Adjoint.Fem.Equations;
using Adjoint.Fem.Geometry;
using Adjoint.Fem.Quadrature;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>How deep a boundary condition has reached below some facets when a quantity is taken.</summary>
internal sealed class SkinDepth(Pde pde, Equation equation, BoundaryCondition condition, Facet[] facets)
{
    // The condition is read at lags that halve so often, which comes near the rounding of a time.
    private const int LagHalvings = 40;

    // A change of the condition starts a new layer if it is more than this share of the largest.
    private const double LargeChange = 0.5;

    // The middles of the thirds of a span of time.
    private static readonly double[] Shares = [1.0 / 6, 0.5, 5.0 / 6];

    private readonly Point[] normals = Array.ConvertAll(facets, pde.Mesh.OutwardNormal);

    private readonly (int Cell, Point Place)[] sites = Array.ConvertAll(facets, facet =>
        (facet.Cell, pde.Mesh.Shape(facet.Cell).Center)
    );

    /// <summary>Waves of a system, and a diffusion that grows with the slope, reach a depth that is unknown.</summary>
    public static bool IsKnownFor(Equation equation)
    {
        IEnumerable<Variable> ofFlux = equation.Flux.SelectMany(flux => flux.Variables()).Where(one => one.IsState);
        return equation.Flux.All(flux => !flux.CallsCode && (!flux.Uses(VariableKind.Slope) || flux.IsAffine()))
            && ofFlux.All(one => one.Name == equation.Unknown)
            && !equation.Diffusion.Formulas.Any(entry => entry.Uses(VariableKind.Slope))
            && (!equation.Diffusion.IsZero || ofFlux.Any(one => one.Kind == VariableKind.Slope));
    }

    /// <summary>The depth below each facet, which is infinite where there is no layer.</summary>
    /// <param name="part">The quantity.</param>
    /// <param name="seenDepth">The least depth that the check sees.</param>
    public double[] For(ObservedPart part, double seenDepth)
    {
        double end = part.Until ?? pde.EndTime;
        double span = end - pde.StartTime;
        double age = Math.Min(span, AgeOfChange(part, end));

        // The solution is not known yet, so the deepest layer counts among three guesses of it. A layer that is too
        // thin holds what has flowed in within the seen depth, and so rises by at least that much.
        Formula inflow = condition.Kind == BoundaryKind.Flux ? -Datum() : Datum();
        Formula raised = condition.IsDirichlet
            ? Datum()
            : Driven(equation) + (inflow * age / (equation.Weight * seenDepth));
        Func<Equation, Formula>[] guesses =
        [
            one => one.Initial,
            Driven,
            one => one.Unknown == equation.Unknown ? raised : Driven(one),
        ];
        return guesses
            .Select(guess => Depths(guess, end, age))
            .Aggregate((first, second) => [.. first.Zip(second, double.MaxNumber)]);

        Formula Driven(Equation one) => one.Initial + (span * With(one.Source, other => other.Initial) / one.Weight);
    }

    /// <summary>The condition's value at the initial data. Only its size matters, so a normal counts as 1.</summary>
    private Formula Datum() =>
        With(condition.Value, one => one.Initial).Substitute(variable => variable.IsNormal ? 1 : (Formula?)null);

    /// <summary>A formula with a guess in place of each unknown, and without slopes.</summary>
    private Formula With(Formula formula, Func<Equation, Formula> guess) =>
        formula.Substitute(variable =>
            variable.Kind switch
            {
                VariableKind.Unknown => guess(pde.Equations.First(one => one.Unknown == variable.Name)),
                VariableKind.Slope => 0,
                _ => (Formula?)null,
            }
        );

    /// <summary>
    /// How long before the quantity's time the condition last changed much, as in a late pulse or a fast wave. A time
    /// that is sought may lie at any break. An integral over time averages such changes out.
    /// </summary>
    private double AgeOfChange(ObservedPart part, double end)
    {
        if (!part.IsInstant || !condition.Value.Uses(VariableKind.Time))
            return double.PositiveInfinity;

        Formula datum = Datum();
        (int, Point)[] onFacets = Array.ConvertAll(facets, facet => (facet.Cell, pde.Mesh.CenterOf(facet)));
        IEnumerable<double> breaks = part.IsSought ? TimeGrid.Stops(pde)[1..].Where(stop => stop < end) : [];
        (double Lag, double Size)[] changes = [.. breaks.Append(end).SelectMany(ChangesBefore)];
        double large = LargeChange * changes.Max(change => change.Size);

        // Data that change at an even rate have the whole span as their age.
        IEnumerable<double> lags = changes.Where(change => change.Size > large).Select(change => change.Lag);
        return lags.Append(double.PositiveInfinity).Min() / LargeChange;

        IEnumerable<(double, double)> ChangesBefore(double time)
        {
            double span = time - pde.StartTime;
            double[] latest = At(time - Math.ScaleB(span, -LagHalvings));
            for (int halvings = 0; halvings < LagHalvings; halvings++)
            {
                double lag = Math.ScaleB(span, -halvings);
                yield return (lag, At(time - lag).Zip(latest, (then, now) => Math.Abs(now - then)).Max());
            }
        }

        double[] At(double time) => PointFormulas.Values(datum, time, pde.Mesh, onFacets);
    }

    /// <summary>
    /// The depths that the mean coefficients give over a span of time, for one guess of the solution.
    /// </summary>
    private double[] Depths(Func<Equation, Formula> guess, double end, double age)
    {
        Formula unknown = Formula.Unknown(equation.Unknown);
        Formula source = equation.Source;
        bool hasKnownDecay = !source.CallsCode && !source.Uses(VariableKind.Slope);
        Formula decay = hasKnownDecay ? Formula.Max(0, -source.Derivative(unknown.Variable)) : 0;
        double[] uptakes = Mean((equation.Capacity / age) + With(decay, one => one.Initial));

        double[] diffusions = new double[facets.Length];
        double[] speeds = new double[facets.Length];
        for (int row = 0; row < pde.Mesh.Dimension; row++)
        {
            Formula flux = equation.FluxAlong(row);
            foreach ((int index, double speed) in Mean(flux.Derivative(unknown.Variable)).Index())
                speeds[index] += normals[index][row] * speed;
            for (int column = 0; column < pde.Mesh.Dimension; column++)
            {
                Formula entry = equation.Diffusion.Entry(row, column) - flux.Derivative(unknown.Slope(column).Variable);
                foreach ((int index, double value) in Mean(entry).Index())
                    diffusions[index] += normals[index][row] * value * normals[index][column];
            }
        }

        return [.. uptakes.Select((uptake, index) => Depth(diffusions[index], speeds[index], uptake))];

        double[] Mean(Formula formula)
        {
            Formula data = With(formula, guess);
            return Shares
                .Select(share => PointFormulas.Values(data, end - (share * age), pde.Mesh, sites))
                .Aggregate(new double[sites.Length], (mean, values) =>
                    [.. mean.Zip(values, (sum, value) => sum + (value / Shares.Length))]
                );
        }
    }

    /// <summary>The length over which a solution of uptake * u + outflow * u_n = diffusion * u_nn decays.</summary>
    private double Depth(double diffusion, double outflow, double uptake)
    {
        bool isClosed = !condition.IsDirichlet && condition.Value.IsZero;
        if (isClosed && outflow == 0)
            return double.PositiveInfinity;

        // A flow that takes an inflow out again fixes the value at the side by conservation, on any mesh. So there, as
        // where the flow enters, it counts how far it gets.
        bool isDammed = outflow > 0 && (condition.IsDirichlet || isClosed);
        double sum = Math.Abs(outflow) + Math.Sqrt((outflow * outflow) + (4 * diffusion * uptake));
        if (sum == 0)
            return 0;
        return isDammed ? 2 * diffusion / sum : sum / (2 * uptake);
    }
}
