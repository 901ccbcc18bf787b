using Adjoint.Fem;
using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Diagnosis;

/// <summary>
/// What advice and adaptivity know of the space in which a problem is solved. This one is exact: it has the dimension
/// 0, no error, and nothing to refine. <see cref="MeshSpace"/> is that of a PDE.
/// </summary>
internal class ProblemSpace
{
    private static readonly ProblemSpace Exact = new();

    /// <summary>The mesh, if the space can be refined.</summary>
    public virtual Mesh? Mesh => null;

    public int Dimension => Mesh?.Dimension ?? 0;

    /// <summary>The degree of the elements, if there is a mesh.</summary>
    public virtual int? Degree => null;

    /// <summary>The work of a stage with its estimate, to compare meshes and degrees for one problem.</summary>
    public virtual double WorkOfStage => 1;

    /// <summary>The order in the cell size of a quantity's error.</summary>
    public virtual double Order => double.PositiveInfinity;

    public virtual EntropyViscosity? Viscosity => null;

    /// <summary>
    /// Whether the trust check costs no more than the estimate, so that every run on the way to a result can have it.
    /// </summary>
    public virtual bool HasCheapCheck => true;

    /// <summary>Whether finer spaces can tend to a wrong weak solution, which only the check would show.</summary>
    public virtual bool MayHaveWrongLimit => false;

    /// <summary>Whether a flux carries jumps of the data that setting them at the nodes may have moved.</summary>
    public virtual bool ShiftsJumps => false;

    /// <summary>About the work of evaluating the rate of one entry of the state, with that of an ODE as 1.</summary>
    public virtual double WorkPerEntry => 1;

    /// <summary>The space of a problem, with the order that the check has measured in it, if any.</summary>
    public static ProblemSpace Of(Problem problem, double? measuredOrder = null) =>
        problem is Pde pde ? new MeshSpace(pde, measuredOrder) : Exact;

    /// <summary>The factor by which the cells multiply if each edge is divided by a factor.</summary>
    public double CellGrowth(double edgeFactor) => Math.Pow(edgeFactor, Dimension);

    /// <summary>The power of 1 / h with which the eigenvalues grow that a scheme treats explicitly.</summary>
    public virtual int ExplicitDerivatives(Scheme scheme) => 0;

    /// <summary>The problem with elements of the next degree, or null if these would not converge faster.</summary>
    public virtual Problem? WithHigherOrder() => null;

    /// <summary>The problem on another mesh. Only a space with a mesh has it.</summary>
    public virtual Problem With(Mesh mesh) => throw new NotSupportedException();

    /// <summary>The problem with data that keep the place of their jumps. Only a space with a mesh has it.</summary>
    public virtual Problem WithConservativeData() => throw new NotSupportedException();

    /// <summary>The problem with another viscosity. Only a space with a viscosity has it.</summary>
    public virtual Problem With(EntropyViscosity viscosity) => throw new NotSupportedException();
}
