using System.Numerics;
using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>Solves with scale * M - J, the one kind of matrix that implicit methods need.</summary>
internal sealed class ShiftedSolver<T>(SplitSystem system)
    where T : struct, INumberBase<T>
{
    private readonly IFactorization<T> factors = system.Problem.LinearSolver.Create<T>(system.Sparsity);
    private readonly T[] values = new T[system.Sparsity.Count];

    public bool Factor(T scale, SparseMatrix jacobian, bool transposed = false)
    {
        system.Shift(scale, jacobian, transposed, values);
        return factors.Factor(values);
    }

    public void Solve(Span<T> vector, double tolerance) => factors.Solve(vector, tolerance);
}
