using System.Numerics;
using System.Numerics.Tensors;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Solvers;

namespace Adjoint.Forward.MatrixFree;

/// <summary>
/// Solves with scale - J by iteration. The user's solve, with the real shift 1 / |scale|, takes out the stiffness of g,
/// and leaves eigenvalues between scale / |scale| and 1.
/// </summary>
internal sealed class ProductSolver<T>(MatrixFreeSystem system, BiCgStab<T> iteration)
    : ShiftedSolver<T>,
        IPreconditioned<T>
    where T : struct, INumberBase<T>
{
    // Beyond this, a shorter step is cheaper than more iterations.
    private const int MostIterations = 300;

    // Products by differences are no more accurate. The iteration around this solve takes out the rest.
    private const double FinestTolerance = 1e-9;

    // The iteration around this solve also makes up for fields whose sizes differ by up to this factor.
    private const double HarmlessSpread = 100;

    // The user's functions are real, so they see the real and the imaginary part of a vector in turn.
    private readonly RealMap realMap = new(system.Size);
    private Action<double[], double[]>? precondition;
    private Action<double[], double[]>? multiplyNegated;

    // The right-hand side around which the user's solve is differentiated, and the time that it was found for.
    private readonly double[] known = new double[system.Size];
    private double knownTime;

    private ProductJacobian jacobian = null!;
    private T scale;
    private double shift;

    // What the rows of a residual are measured against. It is empty while one size serves all fields.
    private double[] rowSizes = [];

    public override Couplings? Couplings => jacobian.FindCouplings();

    public override bool Factor(T scale, Jacobian jacobian)
    {
        this.scale = scale;
        this.jacobian = (ProductJacobian)jacobian;
        shift = 1 / double.CreateTruncating(T.Abs(scale));
        knownTime = double.NaN;
        ChooseRowSizes();
        return true;
    }

    /// <summary>A solve that does not converge leaves NaN, which makes its caller shorten the step or fail.</summary>
    public override void Solve(Span<T> vector, double tolerance)
    {
        if (knownTime != jacobian.Time)
        {
            knownTime = jacobian.Time;
            system.FindKnown(jacobian, shift, known);
        }

        if (!iteration.TrySolve(this, vector, Math.Max(tolerance, FinestTolerance), MostIterations, rowSizes))
            vector.Fill(Scalars.FromReal<T>(double.NaN));
    }

    void IPreconditioned<T>.Apply(T[] residual, T[] correction, T[] image)
    {
        realMap.Apply<T>(precondition ??= Precondition, residual, correction);
        realMap.Apply<T>(multiplyNegated ??= MultiplyNegated, correction, image);
        ScalarVectors.AddScaled<T>(image, image, scale, correction);
    }

    /// <summary>An adjoint has the inverse units of the state.</summary>
    private void ChooseRowSizes()
    {
        double[] sizes = jacobian.FieldSizes;
        if (sizes.Max() <= HarmlessSpread * sizes.Min())
        {
            rowSizes = [];
            return;
        }

        if (rowSizes.Length == 0)
            rowSizes = new double[system.Size];
        for (int row = 0; row < rowSizes.Length; row++)
            rowSizes[row] = jacobian.IsTransposed ? 1 / sizes[row % sizes.Length] : sizes[row % sizes.Length];
    }

    private void Precondition(double[] part, double[] image) =>
        system.Precondition(jacobian, shift, known, part, image);

    private void MultiplyNegated(double[] part, double[] image)
    {
        jacobian.Multiply(part, image);
        TensorPrimitives.Negate<double>(image, image);
    }
}
