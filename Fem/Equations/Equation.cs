using Adjoint.Fem.Equations;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.Fem;

/// <summary>The equation of one unknown of a PDE.</summary>
/// <param name="Unknown">The unknown's name, as in <see cref="Formula.Unknown"/>.</param>
/// <param name="Initial">Its value at the start time, as a formula of position.</param>
public sealed record Equation(string Unknown, Formula Initial)
{
    /// <summary>
    /// The factor before the derivative in time, such as a heat capacity. It may depend on position, and is 1 by
    /// default. With 0 the equation is algebraic, and <see cref="Initial"/> is only a first guess.
    /// </summary>
    public Formula Capacity { get; init; } = 1;

    /// <summary>The terms that the scheme treats explicitly.</summary>
    public PdeTerms Explicit { get; init; } = new();

    /// <summary>The terms that the scheme treats implicitly.</summary>
    public PdeTerms Implicit { get; init; } = new();

    /// <summary>
    /// Conditions on named parts of the boundary, or on inner curves. Elsewhere nothing diffuses across it, but what
    /// the flux carries crosses freely. Parts may not overlap. At a node where two Dirichlet parts meet, the later one
    /// holds.
    /// </summary>
    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The flux of both sides together.</summary>
    internal IReadOnlyList<Formula> Flux =>
        Explicit.Flux.Count == 0
            ? Implicit.Flux
            : [.. Explicit.Flux.Select((flux, axis) => flux + (Implicit.Flux.ElementAtOrDefault(axis) ?? 0))];

    /// <summary>The diffusion of both sides together.</summary>
    internal Diffusivity Diffusion => Explicit.Diffusivity + Implicit.Diffusivity;

    /// <summary>The source of both sides together.</summary>
    internal Formula Source => Explicit.Source + Implicit.Source;

    internal bool HasFlux => Flux.Any(flux => !flux.IsZero);

    internal bool IsAlgebraic => Capacity.IsZero;

    /// <summary>What weights its unknown in projections: the capacity, if there is one.</summary>
    internal Formula Weight => IsAlgebraic ? 1 : Capacity;

    internal bool HasUniformCapacity => Capacity is { IsConstant: true, Number: > 0 };

    /// <summary>One component of its flux, which is 0 if it has none.</summary>
    internal Formula FluxAlong(int axis) => Flux.ElementAtOrDefault(axis) ?? 0;

    internal PdeTerms On(Side side) => side == Side.Explicit ? Explicit : Implicit;

    /// <summary>
    /// The term that a Neumann or flux condition is part of: the one whose boundary integral it stands for, so that the
    /// two balance in every stage. Of a term that is on both sides, the implicit share has it.
    /// </summary>
    internal (string Name, Side Side) TermOf(BoundaryCondition condition)
    {
        if (condition.Kind == BoundaryKind.Flux && HasFlux)
            return (PdeTerms.FluxName, Implicit.Flux.All(flux => flux.IsZero) ? Side.Explicit : Side.Implicit);
        bool isImplicit = !Implicit.Diffusivity.IsZero || (IsAlgebraic && Explicit.Diffusivity.IsZero);
        return (PdeTerms.DiffusionName, isImplicit ? Side.Implicit : Side.Explicit);
    }

    /// <summary>The formulas of its terms and its boundary conditions.</summary>
    internal IEnumerable<KeyedFormula> Formulas()
    {
        foreach (Side side in Enum.GetValues<Side>())
        {
            foreach (Formula flux in On(side).Flux)
            {
                yield return Keyed(side.Name(), PdeTerms.FluxName, flux) with
                {
                    Side = side,
                    IsFlux = true,
                };
            }

            foreach (Formula diffusion in On(side).Diffusivity.Formulas)
            {
                yield return Keyed(side.Name(), PdeTerms.DiffusionName, diffusion) with
                {
                    Side = side,
                    IsCoefficient = true,
                };
            }

            yield return Keyed(side.Name(), PdeTerms.SourceName, On(side).Source) with
            {
                Side = side,
            };
        }

        foreach (BoundaryCondition condition in Boundaries)
        {
            yield return Keyed("boundary", condition.Part, condition.Value) with
            {
                Part = condition.Part,
            };
        }

        KeyedFormula Keyed(string table, string key, Formula formula) =>
            new($"unknowns.{Unknown}.{table}.{key}", Unknown, formula);
    }

    /// <summary>The same equation divided by its capacity, which has to be uniform.</summary>
    internal Equation PerCapacity()
    {
        return this with
        {
            Capacity = 1,
            Explicit = Divided(Explicit),
            Implicit = Divided(Implicit),
            Boundaries = [.. Boundaries.Select(condition => condition.Per(Capacity))],
        };

        PdeTerms Divided(PdeTerms terms) => terms.Map(formula => formula / Capacity);
    }

    /// <summary>The same equation with one kind of term wholly on one side.</summary>
    internal Equation Move(string term, Side side)
    {
        return this with { Explicit = After(Side.Explicit), Implicit = After(Side.Implicit) };

        PdeTerms After(Side here) =>
            term switch
            {
                PdeTerms.DiffusionName => On(here) with
                {
                    Diffusion = here == side ? Diffusion.Coefficient : 0,
                    DiffusionTensor = here == side ? Diffusion.Tensor : [],
                },
                PdeTerms.SourceName => On(here) with { Source = here == side ? Source : 0 },
                _ => On(here) with { Flux = here == side ? Flux : [] },
            };
    }
}
