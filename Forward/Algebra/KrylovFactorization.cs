using System.Numerics;
using System.Runtime.InteropServices;

namespace Adjoint.Forward.Algebra;

/// <summary>
/// Preconditioned BiCGStab that buys stronger tools as it goes: a coarse level when iterations are slow, and exact factors
/// once the iterations spent on one matrix have cost as much as those factors.
/// </summary>
internal sealed class KrylovFactorization<T>(Sparsity sparsity) : IFactorization<T>
    where T : struct, INumberBase<T>
{
    private const int SlowIterations = 20;
    private const int MostIterations = 1000;
    private const int IterationsPerExactSolve = 4;

    // Above this size, exact factors take gigabytes and serve only as the last resort.
    private const int LargestCheapSize = 150_000;

    private readonly TwoLevelPreconditioner<T> preconditioner = new(sparsity);
    private readonly SparseFactorization<T> exact = new(sparsity);
    private readonly T[][] work = [.. Enumerable.Range(0, 7).Select(_ => new T[sparsity.Size])];
    private T[] matrix = [];
    private bool isExact;
    private long spent;

    public bool Factor(T[] values)
    {
        (matrix, spent) = (values, 0);
        isExact = !preconditioner.Factor(values);
        return !isExact || exact.Factor(values);
    }

    public void Solve(Span<T> vector, double tolerance)
    {
        if (!isExact)
        {
            // On a planar mesh, factoring costs about as much as 2 sqrt(n) iterations.
            bool isWorthFactoring = sparsity.Size <= LargestCheapSize && spent > 2 * Math.Sqrt(sparsity.Size);
            if (!isWorthFactoring && TryIterate(vector, tolerance))
                return;
            if (!(isExact = exact.Factor(matrix)))
                throw new ComputationException("A linear system is singular. Use smaller time steps, and check that the problem is well posed.");
        }

        exact.Solve(vector, tolerance);
    }

    private static Span<double> Parts(Span<T> vector) => MemoryMarshal.Cast<T, double>(vector);

    private static T Dot(T[] a, T[] b)
    {
        T sum = T.Zero;
        for (int i = 0; i < a.Length; i++)
            sum = Scalars.SubtractProduct(sum, Scalars.Conjugate(a[i]), b[i]);
        return -sum;
    }

    private static void Subtract(T[] target, T factor, T[] x)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] = Scalars.SubtractProduct(target[i], factor, x[i]);
    }

    private bool TryIterate(Span<T> vector, double tolerance)
    {
        double scale = Vectors.MaxNorm(Parts(vector));
        if (scale == 0 || !double.IsFinite(scale))
            return true;
        (T[] x, T[] residual) = (work[0], work[1]);
        Array.Clear(x);
        System.Numerics.Tensors.TensorPrimitives.Divide(Parts(vector), scale, Parts(residual));
        tolerance = Math.Max(tolerance, 1e-14);
        bool converged = preconditioner.CanAddCoarseLevel && Iterate(tolerance, SlowIterations);
        if (!converged && preconditioner.CanAddCoarseLevel)
        {
            preconditioner.AddCoarseLevel();
            Array.Clear(x);
            System.Numerics.Tensors.TensorPrimitives.Divide(Parts(vector), scale, Parts(residual));
        }

        if (!converged && !Iterate(tolerance, sparsity.Size <= LargestCheapSize ? (int)Math.Sqrt(sparsity.Size) + SlowIterations : MostIterations))
            return false;
        System.Numerics.Tensors.TensorPrimitives.Multiply(Parts(x), scale, Parts(vector));
        return true;
    }

    private bool Iterate(double tolerance, int limit)
    {
        (T[] x, T[] residual, T[] shadow, T[] direction, T[] image, T[] trial, T[] trialImage) = (work[0], work[1], work[2], work[3], work[4], work[5], work[6]);
        residual.CopyTo(direction, 0);

        // A shadow vector with no zeros keeps the method from breaking down on a right-hand side that is nearly a single entry.
        for (int i = 0; i < shadow.Length; i++)
            shadow[i] = residual[i] + Scalars.Scale(T.One, 1e-3 * (((i * 7919L) % 101) - 50.5) / 50);
        T rho = Dot(shadow, residual);
        for (int iteration = 0; iteration < limit; iteration++)
        {
            spent += iteration >= IterationsPerExactSolve ? 1 : 0;
            preconditioner.Apply(direction, trial);
            SparseRows.Multiply(sparsity, matrix, trial, image);
            T alpha = rho / Dot(shadow, image);
            Subtract(x, -alpha, trial);
            Subtract(residual, alpha, image);
            if (Vectors.MaxNorm(Parts(residual)) <= tolerance)
                return true;
            preconditioner.Apply(residual, trial);
            SparseRows.Multiply(sparsity, matrix, trial, trialImage);
            T omega = Dot(trialImage, residual) / Dot(trialImage, trialImage);
            Subtract(x, -omega, trial);
            Subtract(residual, omega, trialImage);
            double norm = Vectors.MaxNorm(Parts(residual));

            // After large growth, the updated residual no longer tracks the true one.
            if (norm <= tolerance || !(norm < 1e5))
                return norm <= tolerance;
            T next = Dot(shadow, residual), beta = next / rho * (alpha / omega);
            rho = next;
            for (int i = 0; i < direction.Length; i++)
                direction[i] = residual[i] + (beta * (direction[i] - (omega * image[i])));
        }

        return false;
    }
}
