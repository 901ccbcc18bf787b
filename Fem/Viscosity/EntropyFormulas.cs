using Adjoint.Fem.Equations;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Viscosity;

/// <summary>What the entropy viscosity is made of: the user's formulas, or the defaults for the equations.</summary>
internal sealed class EntropyFormulas
{
    private readonly Mesh mesh;
    private readonly Formula[] unknowns;

    // [field][axis]
    private readonly Formula[][] fluxes;

    public EntropyFormulas(EntropyViscosity settings, IReadOnlyList<Equation> equations, Mesh mesh)
    {
        int dimension = mesh.Dimension;
        this.mesh = mesh;
        unknowns = [.. equations.Select(equation => Formula.Unknown(equation.Unknown))];
        fluxes = [.. equations.Select(equation => FluxOf(equation, dimension))];
        Entropy = settings.Entropy ?? unknowns.Select(u => u * u / 2).Sum();
        MixesUnits = unknowns.Length > 1 && settings is { Entropy: null, EntropyFlux: null };
        if (settings.EntropyFlux is not null)
            FluxDivergences = [Divergence(settings.EntropyFlux)];
        else
            FluxDivergences = MixesUnits ? [.. DivergencesByChainRule()] : [DivergencesByChainRule().Sum()];

        WaveSpeeds waves = new(equations, dimension);
        Speed = settings.Speed ?? waves.Fastest;
        PeaksBetweenStates = waves.PeaksBetweenStates;
        Curvatures =
            PeaksBetweenStates && unknowns is [Formula only]
                ? [.. waves.Drift.Select(speed => speed.Derivative(only.Variable))]
                : [];
    }

    public Formula Entropy { get; }

    /// <summary>Whether the entropy adds the squares of several unknowns, so that each needs a scale.</summary>
    public bool MixesUnits { get; }

    /// <summary>The divergence of the entropy's flux. If it mixes units, this has each unknown's summand.</summary>
    public Formula[] FluxDivergences { get; }

    /// <summary>The largest wave speed, or a bound of it.</summary>
    public Formula Speed { get; }

    /// <inheritdoc cref="WaveSpeeds.PeaksBetweenStates"/>
    public bool PeaksBetweenStates { get; }

    /// <summary>The second derivative of each component of a scalar flux that is not quadratic.</summary>
    public Formula[] Curvatures { get; }

    /// <summary>The largest component of each unknown's flux, in magnitude.</summary>
    public IEnumerable<Formula> FluxSizes => fluxes.Select(flux => flux.Select(Formula.Abs).Aggregate(Formula.Max));

    private static Formula[] FluxOf(Equation equation, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(equation.FluxAlong)];

    /// <summary>Data from C# code have no derivative, so they count as constant in space.</summary>
    private static Formula PartialSlope(Formula formula, int axis)
    {
        bool hasCode = formula.Nodes().Exists(node => node.Operation == Operation.UserData);
        return hasCode ? 0 : formula.Derivative(new Variable(VariableKind.Position, Axis: axis));
    }

    /// <summary>dE/du div(flux of u) for each unknown u.</summary>
    private IEnumerable<Formula> DivergencesByChainRule() =>
        unknowns.Select((u, field) => Entropy.Derivative(u.Variable) * Divergence(fluxes[field]));

    /// <summary>A radial flux F also spreads, by F / x for each angle. On the axis, that has the limit F_x.</summary>
    private Formula Divergence(IReadOnlyList<Formula> flux)
    {
        Formula spreading = Formula.If(Formula.X > mesh.AxisRadius, flux[0] / Formula.X, TotalSlope(flux[0], axis: 0));
        return flux.Select(TotalSlope).Sum() + (mesh.RadialPower * spreading);
    }

    private Formula TotalSlope(Formula formula, int axis)
    {
        Formula throughUnknowns = unknowns.Select(u => formula.Derivative(u.Variable) * u.Slope(axis)).Sum();
        return throughUnknowns + PartialSlope(formula, axis);
    }
}
