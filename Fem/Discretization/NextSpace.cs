using System.Numerics.Tensors;
using Adjoint.Fem.Assembly;
using Adjoint.Fem.Spaces;
using Adjoint.Fem.Terms;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Weights residuals in the space of the next degree with a recovered adjoint, as Endtmayer, Langer and Wick do in
/// "Reliability and efficiency of DWR-type a posteriori error estimates with smart sensitivity weight recovering". It
/// only assembles vectors, and so holds no matrix.
/// </summary>
internal sealed class NextSpace : INextSpace
{
    private readonly Pde pde;
    private readonly FemSystem system;
    private readonly Constraints constraints;
    private readonly TermSum terms;
    private readonly double[] plainState;
    private readonly double[] plainAdjoint;
    private readonly double[] plainResidual;

    private readonly Space next;
    private readonly Recovery recovery;
    private readonly Constraints nextConstraints;
    private readonly TermSum nextTerms;
    private readonly Assembler nextMass;
    private readonly double[] nextState;
    private readonly double[] weight;
    private readonly double[] surplus;
    private readonly double[] residual;
    private double[]? initialResidual;

    public NextSpace(Pde pde, FemSystem system)
    {
        this.pde = pde;
        this.system = system;
        constraints = system.Constraints;
        terms = new TermSum(system.Terms.Where(term => term is not Stabilization && !term.IsBoundaryData));
        plainState = new double[system.Size];
        plainAdjoint = new double[system.Size];
        plainResidual = new double[system.Size];

        next = system.Space.OfNextDegree();
        recovery = new Recovery(system.Space, next);
        nextConstraints = new Constraints(pde.Equations, next);
        nextTerms = new TermSum(
            new WeakFormulation(pde.Equations, next, nextConstraints, pde.Run) { StoresMatrices = false }.Terms()
        );
        nextMass = WeakFormulation.Mass(pde.Equations, next);
        nextState = new double[next.Size];
        weight = new double[next.Size];
        surplus = new double[next.Size];
        residual = new double[next.Size];
    }

    public double SurplusSize(double[] adjoint)
    {
        LoadSurplus(adjoint);
        return next.VectorSpace.Norm(surplus);
    }

    /// <summary>
    /// The residual in the solution's own space is taken away, since it is only the error of its steps in time.
    /// </summary>
    public double ErrorRate(double time, double[] state, double[] slope, double[] adjoint)
    {
        LoadAdjoint(adjoint);
        LoadState(time, state);
        terms.Evaluate(time, plainState, plainResidual);
        double own = system.VectorSpace.Dot(plainResidual, plainAdjoint);
        nextTerms.Evaluate(time, nextState, residual);
        double richer = next.VectorSpace.Dot(residual, weight);

        // Both spaces integrate the mass exactly, so of that term only the surplus remains.
        recovery.Prolong(slope, nextState);
        MultiplyMass(nextState);
        return richer - own - next.VectorSpace.Dot(residual, surplus);
    }

    public double InitialError(double[] adjoint)
    {
        initialResidual ??= FindInitialResidual();
        LoadAdjoint(adjoint);
        return next.VectorSpace.Dot(initialResidual, weight);
    }

    /// <summary>The quantity of the solution's surplus, less what the adjoint already makes of that.</summary>
    public double FinalError(Functional final, double[] state, double[] adjoint)
    {
        double time = pde.EndTime;
        LoadAdjoint(adjoint);
        Vectors.AddScaled(weight, -1, surplus);

        LoadState(time, state);
        recovery.FindSurplus(plainState, surplus);
        nextConstraints.Clear(surplus);
        Vectors.AddScaled(nextState, 1, surplus);
        double change = ((FemFunctional)final).On(next).Value(time, nextState) - final.Value(time, plainState);
        MultiplyMass(surplus);
        return change - next.VectorSpace.Dot(residual, weight);
    }

    /// <summary>The prescribed entries of an adjoint hold multipliers, where the function itself is 0.</summary>
    private void LoadSurplus(double[] adjoint)
    {
        adjoint.CopyTo(plainAdjoint, 0);
        constraints.Clear(plainAdjoint);
        recovery.FindSurplus(plainAdjoint, surplus);
        nextConstraints.Clear(surplus);
    }

    private void LoadAdjoint(double[] adjoint)
    {
        LoadSurplus(adjoint);
        recovery.Prolong(plainAdjoint, weight);
        Vectors.AddScaled(weight, 1, surplus);
    }

    /// <summary>Each space takes the boundary data at its own nodes, which shows what lies between them.</summary>
    private void LoadState(double time, double[] state)
    {
        state.CopyTo(plainState, 0);
        constraints.Impose(time, plainState, timesMass: false);
        recovery.Prolong(plainState, nextState);
        nextConstraints.Impose(time, nextState, timesMass: false);
    }

    private void MultiplyMass(double[] vector)
    {
        Array.Clear(residual);
        nextMass.AddVector(time: 0, vector, residual);
    }

    private double[] FindInitialResidual()
    {
        double[] integrals = new double[next.Size];
        InitialState.Integrate(pde, next, nextConstraints, integrals);
        recovery.Prolong(system.Initial, nextState);
        MultiplyMass(nextState);
        TensorPrimitives.Subtract(integrals, residual, integrals);
        return integrals;
    }
}
