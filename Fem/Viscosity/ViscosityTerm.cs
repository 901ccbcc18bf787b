using Adjoint.Fem.Assembly;
using Adjoint.Fem.Discretization;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Symbolic;
using Adjoint.Forward.Systems;

namespace Adjoint.Fem.Viscosity;

/// <summary>The diffusion of every unknown by the entropy viscosity.</summary>
internal sealed class ViscosityTerm : Stabilization
{
    public const string TermName = "entropy viscosity";

    private readonly Assembler assembler;
    private readonly WeakTerm diffusion;
    private readonly Constraints constraints;
    private readonly Lazy<EntropyResidual> residual;
    private readonly int[] parents;
    private readonly double[] shares, test;

    public ViscosityTerm(Pde pde, Space space, int[] parents, Constraints constraints)
        : base(TermName, pde.EntropyViscosity!.Treatment)
    {
        WeakForm[] forms = [.. Enumerable.Range(0, space.Fields).Select(field => WeakTerm.Diffusion(space, field, CellKernel.Coefficient))];
        assembler = new Assembler(space, forms, Patch.OnDomain(space, Rule.OnCell(space.Mesh.Dimension, WeakForm.QuadratureDegree(space, forms, 0))))
        {
            Coefficients = new double[parents.Length],
        };
        diffusion = new WeakTerm(Name, Side, Variation, [assembler], constraints);
        (this.parents, this.constraints, shares, test, residual) = (parents, constraints, new double[parents.Length], new double[space.Size], new(() => new EntropyResidual(pde, space)));
        LeastDiffusion = pde.Equations.Min(equation => equation.Explicit.Diffusion + equation.Implicit.Diffusion is { IsConstant: true } constant ? constant.Number : 0);
        GuardsShocks = !pde.Equations.SelectMany(equation => equation.Explicit.Flux.Concat(equation.Implicit.Flux)).All(Calculus.IsAffine);
    }

    public override bool GuardsShocks { get; }

    public override double[] Measure(IReadOnlyList<Snapshot> recent) => residual.Value.Viscosity(recent);

    public override double[] Cap(Snapshot now) => residual.Value.Cap(now);

    public override void Freeze(double[] coefficients, double factor = 1)
    {
        for (int cell = 0; cell < parents.Length; cell++)
            assembler.Coefficients[cell] = factor * coefficients[parents[cell]];
    }

    public override void AddRate(double time, ReadOnlySpan<double> state, Span<double> rate) => diffusion.AddRate(time, state, rate);

    public override void AddJacobian(double time, ReadOnlySpan<double> state, SparseMatrix jacobian) => diffusion.AddJacobian(time, state, jacobian);

    public override void AddCellShares(ReadOnlySpan<double> state, ReadOnlySpan<double> weight, double factor, Span<double> cells)
    {
        weight.CopyTo(test);
        foreach (int entry in constraints.Entries)
            test[entry] = 0;
        Array.Clear(shares);
        assembler.AddCellShares(0, state, test, shares);
        for (int cell = 0; cell < parents.Length; cell++)
            cells[parents[cell]] += factor * shares[cell];
    }
}
