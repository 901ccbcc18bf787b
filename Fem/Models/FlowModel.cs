using Adjoint.Fem.Discretization;
using Adjoint.Fem.Geometry;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem;

/// <summary>
/// The conservation laws of an inviscid fluid on a mesh. Its formulas are in terms of the conserved unknowns, so they
/// can stand in quantities of interest and in further terms.
/// </summary>
public abstract class FlowModel
{
    private readonly Mesh mesh;

    private protected FlowModel(Mesh mesh, string massName)
    {
        ArgumentNullException.ThrowIfNull(mesh);
        this.mesh = mesh;
        Mass = Formula.Unknown(massName);
        Momentum = [.. Variable.AxisNames.Take(mesh.Dimension).Select(axis => Formula.Unknown($"m{axis}"))];
        Velocity = [.. Momentum.Select(momentum => momentum / Mass)];
    }

    /// <summary>
    /// The unknowns <c>mx</c>, <c>my</c> and <c>mz</c> of the mesh's axes: density or depth, times velocity.
    /// </summary>
    public IReadOnlyList<Formula> Momentum { get; }

    /// <summary>The velocity along each axis.</summary>
    public IReadOnlyList<Formula> Velocity { get; }

    /// <summary>The speed of small waves relative to the fluid: that of sound, or of gravity waves.</summary>
    public abstract Formula WaveSpeed { get; }

    /// <summary>The convex entropy per volume, which shocks dissipate.</summary>
    public abstract Formula Entropy { get; }

    /// <summary>The unknown that is carried with the velocity: the density or the depth.</summary>
    private protected Formula Mass { get; }

    private protected Formula KineticEnergy => SquaredLength(Momentum) / (2 * Mass);

    /// <summary>What the entropy's flux is the velocity times.</summary>
    private protected abstract Formula CarriedEntropy { get; }

    /// <summary>The problem, with explicit fluxes and the model's entropy viscosity.</summary>
    /// <param name="initial">The state at the start.</param>
    /// <param name="endTime">The time at which the run ends.</param>
    /// <param name="boundaries">What each part of the mesh's boundary is. Together they cover all of it.</param>
    /// <exception cref="ProblemException">
    /// A part is left out, named twice or not in the mesh, or a state is that of another model.
    /// </exception>
    public Pde ToPde(FlowState initial, double endTime, params IEnumerable<FlowBoundary> boundaries)
    {
        ArgumentNullException.ThrowIfNull(initial);
        FlowBoundary[] parts = [.. boundaries];
        VerifyParts(parts);
        ProblemException.ThrowUnless(
            parts.Select(part => part.State).Append(initial).All(state => state is null || state.Model == this),
            $"A state belongs to another model. Make each with the State method of the model that uses it."
        );

        List<Equation> equations = [];
        foreach ((int field, Law law) in Laws().Index())
        {
            equations.Add(
                new Equation(law.Unknown.Variable.Name, initial.Conserved[field])
                {
                    Explicit = new PdeTerms { Flux = law.Flux, Source = law.Source },
                    Boundaries = [.. parts.Select(part => Condition(part, field, law)).OfType<BoundaryCondition>()],
                }
            );
        }

        return new Pde(mesh, equations, endTime) { EntropyViscosity = Viscosity() };
    }

    private protected static Formula SquaredLength(IEnumerable<Formula> vector) =>
        vector.Select(part => part * part).Sum();

    private protected static void VerifyPositive(Formula value, string name) =>
        ProblemException.ThrowUnless(
            !value.IsConstant || value.Number > 0,
            $"The {name} of a state must be positive, not {value.Number}."
        );

    /// <summary>One law for each unknown, in the order of a state's values.</summary>
    private protected abstract IEnumerable<Law> Laws();

    /// <summary>The laws of mass and momentum, which come first.</summary>
    private protected IEnumerable<Law> LawsOfMotion(Formula pressure)
    {
        yield return new Law(Mass, Momentum, WallFlux: 0);
        foreach ((int axis, Formula momentum) in Momentum.Index())
        {
            Formula[] flux = Carried(momentum);
            flux[axis] += pressure;

            // The divergence of a radial flux spreads it over a growing area, but a pressure acts by its slope alone.
            Formula source = axis == 0 ? mesh.RadialPower * pressure / Formula.X : 0;
            yield return new Law(momentum, flux, pressure * Formula.Normal(axis)) { Source = source };
        }
    }

    /// <summary>The values of the unknowns of <see cref="LawsOfMotion"/>.</summary>
    private protected Formula[] StateOfMotion(Formula mass, IReadOnlyList<Formula> velocity)
    {
        ProblemException.ThrowUnless(
            velocity.Count == mesh.Dimension,
            $"The velocity has {velocity.Count} formulas. Give one for each of the {mesh.Dimension} dimensions."
        );
        return [mass, .. velocity.Select(part => mass * part)];
    }

    /// <summary>The flux of something that moves with the fluid.</summary>
    private protected Formula[] Carried(Formula amount) => [.. Velocity.Select(velocity => velocity * amount)];

    private static BoundaryCondition? Condition(FlowBoundary boundary, int field, Law law)
    {
        if (boundary.IsWall)
            return BoundaryCondition.Flux(boundary.Part, law.WallFlux);
        if (boundary.State is not null)
            return BoundaryCondition.Dirichlet(boundary.Part, boundary.State.Conserved[field]);
        return null;
    }

    private EntropyViscosity Viscosity()
    {
        Formula flowSpeed = Velocity is [Formula only] ? Formula.Abs(only) : Formula.Sqrt(SquaredLength(Velocity));
        return new EntropyViscosity
        {
            Entropy = Entropy,
            EntropyFlux = Carried(CarriedEntropy),
            Speed = flowSpeed + WaveSpeed,
        };
    }

    /// <summary>A forgotten wall would silently be an outflow, so all of the boundary has to be named.</summary>
    private void VerifyParts(FlowBoundary[] boundaries)
    {
        List<string> taken = [];
        foreach (FlowBoundary boundary in boundaries)
        {
            if (PartCheck.BoundaryFault(mesh, boundary.Part, taken) is string fault)
                throw new ProblemException(fault);
            ProblemException.ThrowUnless(
                mesh.IsOuter(boundary.Part),
                $"'{boundary.Part}' lies inside the domain. For a wall there, leave a gap in the mesh."
            );
            taken.Add(boundary.Part);
        }

        if (mesh.FacetsOutside(taken) is not [Facet open, ..])
            return;
        throw new ProblemException(
            mesh.OuterPartAt(open) is string part
                ? $"The boundary '{part}' is left out. Give a FlowBoundary.Wall, Inflow or Outflow for it."
                : $"The boundary at {mesh.Describe(mesh.CenterOf(open))} has no name. "
                    + "Name it in the mesh, and give a FlowBoundary.Wall, Inflow or Outflow for it."
        );
    }

    /// <summary>The conservation law of one unknown, with its outward flux through a slip wall.</summary>
    private protected sealed record Law(Formula Unknown, IReadOnlyList<Formula> Flux, Formula WallFlux)
    {
        public Formula Source { get; init; } = 0;
    }
}
