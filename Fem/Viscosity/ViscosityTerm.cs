using Adjoint.Fem.Assembly;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;
using Adjoint.Numerics.Matrices;

namespace Adjoint.Fem.Viscosity;

/// <summary>The diffusion of every unknown by the entropy viscosity.</summary>
internal sealed class ViscosityTerm : Stabilization
{
    public const string TermName = "entropy viscosity";

    private readonly Assembler assembler;
    private readonly WeakTerm diffusion;
    private readonly Constraints constraints;
    private readonly Lazy<EntropyResidual> residual;
    private readonly Lazy<PositivityLimiter?> limiter;
    private readonly int[] parents;
    private readonly Sparsity pattern;
    private readonly double[] cellShares;
    private readonly double[] testFunction;
    private SparseMatrix? matrix;
    private PackedMatrix? packed;
    private bool isMatrixCurrent;
    private bool isPackedCurrent;

    /// <summary>Creates the term, with no viscosity until one is frozen.</summary>
    /// <param name="settings">The user's settings.</param>
    /// <param name="equations">The equations.</param>
    /// <param name="space">The forward space, or a richer one.</param>
    /// <param name="parents">The cell of the forward mesh that holds each cell of the space.</param>
    /// <param name="constraints">The entries that Dirichlet data prescribe.</param>
    /// <param name="startTime">The time at which the entropy's data are searched for kinks and jumps.</param>
    public ViscosityTerm(
        EntropyViscosity settings,
        IReadOnlyList<Equation> equations,
        Space space,
        int[] parents,
        Constraints constraints,
        double startTime
    )
        : base(TermName, settings.Treatment)
    {
        this.parents = parents;
        this.constraints = constraints;
        pattern = space.Sparsity;
        assembler = DiffusionAssembler(space);
        diffusion = new WeakTerm(Name, Side, Variation, [assembler], constraints);
        residual = new(() => new EntropyResidual(settings, equations, space, startTime));
        limiter = new(() =>
            settings.Positive is { Count: > 0 } positive
                ? new PositivityLimiter(positive, Speed(), space, constraints)
                : null
        );
        cellShares = new double[parents.Length];
        testFunction = new double[space.Size];
        LeastDiffusion = equations.Min(KnownDiffusion);
        GuardsShocks = equations.Any(HasNonlinearFlux);

        Formula Speed() => settings.Speed ?? new WaveSpeeds(equations, space.Mesh.Dimension).Fastest;
    }

    public override PositivityLimiter? Limiter => limiter.Value;

    public override bool GuardsShocks { get; }

    /// <summary>Whether the space has a higher degree than the forward one.</summary>
    public required bool IsInRicherSpace { get; init; }

    // A richer space evaluates the term many times in a step, and there a product with its matrix beats assembly.
    private bool MultipliesByMatrix => IsInRicherSpace && GuardsShocks;

    public override double[] Measure(IReadOnlyList<Snapshot> recent) =>
        residual.Value.Viscosity(recent, Limiter?.Contrasts(recent[^1]));

    public override double[] Cap(Snapshot now) => residual.Value.Cap(now);

    public override void Freeze(double[] coefficients, double factor = 1)
    {
        isMatrixCurrent = false;
        isPackedCurrent = false;
        for (int cell = 0; cell < parents.Length; cell++)
            assembler.Coefficients[cell] = factor * coefficients[parents[cell]];
    }

    public override void AddRate(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        if (MultipliesByMatrix)
            Packed(time, state).Multiply(state, rate, add: true);
        else
            diffusion.AddRate(time, state, rate);
    }

    public override void AddJacobian(double time, ReadOnlySpan<double> state, SparseMatrix jacobian) =>
        Vectors.AddScaled(jacobian.Values, 1, Matrix(time, state).Values);

    public override void AddCellShares(
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> weight,
        double factor,
        Span<double> cells
    )
    {
        weight.CopyTo(testFunction);
        constraints.Clear(testFunction);

        Array.Clear(cellShares);
        assembler.AddCellShares(time: 0, state, testFunction, cellShares);
        for (int cell = 0; cell < parents.Length; cell++)
            cells[parents[cell]] += factor * cellShares[cell];
    }

    private static Assembler DiffusionAssembler(Space space)
    {
        IEnumerable<int> fields = Enumerable.Range(0, space.Fields);
        WeakForm[] forms =
        [
            .. fields.Select(field => WeakForm.Diffusion(space, field, new Diffusivity(CellVariables.Coefficient, []))),
        ];
        Patch[] patches = Patch.OnDomain(space, WeakForm.QuadratureDegree(space, forms, margin: 0));
        return new Assembler(space, forms, patches) { Coefficients = new double[space.Mesh.CellCount] };
    }

    /// <summary>A diffusion that is not constant may vanish somewhere.</summary>
    private static double KnownDiffusion(Equation equation) =>
        equation.Diffusion.Least is { IsConstant: true } least ? least.Number : 0;

    private static bool HasNonlinearFlux(Equation equation) =>
        !equation.Explicit.Flux.Concat(equation.Implicit.Flux).All(Calculus.IsAffine);

    private SparseMatrix Matrix(double time, ReadOnlySpan<double> state)
    {
        matrix ??= new SparseMatrix(pattern);
        if (!isMatrixCurrent)
        {
            Array.Clear(matrix.Values);
            diffusion.AddJacobian(time, state, matrix);
            isMatrixCurrent = true;
        }

        return matrix;
    }

    private PackedMatrix Packed(double time, ReadOnlySpan<double> state)
    {
        packed ??= new PackedMatrix(pattern);
        if (!isPackedCurrent)
        {
            packed.Load(Matrix(time, state));
            isPackedCurrent = true;
        }

        return packed;
    }
}
