using System.Numerics;
using System.Numerics.Tensors;
using Adjoint.Forward;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Matrices;
using Adjoint.Numerics.Solvers;
using Adjoint.Petsc.Communication;
using Adjoint.Petsc.Native;
using static Adjoint.Numerics.Algebra.Scalars;
using static Adjoint.Petsc.Native.PetscApi;

namespace Adjoint.Petsc.Solving;

/// <summary>
/// Solves with PETSc, and believes only the true residual, since options can make PETSc call anything converged. What
/// is left is solved for again while that gains, and then the next method takes over.
/// <para>
/// This PETSc has only real numbers. A complex matrix A + i B therefore gets its preconditioner from A + |B|, inside
/// our complex iteration. For (a + i b) M - J with diffusion, that leaves eigenvalues on the line from 1 to
/// (a + i b) / (a + |b|), whatever the mesh and the step are.
/// </para>
/// </summary>
internal sealed class PetscFactorization<T> : IFactorization<T>, IPreconditioned<T>
    where T : struct, INumberBase<T>
{
    // The rounding of a row's products and of the solution leaves this share of their magnitudes.
    private const double RoundOffShare = 8 * Vectors.Epsilon;

    // PETSc measures lengths, and the largest entry may fall by this much less.
    private const double NormMargin = 4;
    private const double FinestTolerance = 1e-15;

    // A round that does not gain a digit is the last of its method.
    private const double LeastGain = 10;

    private static readonly bool IsReal = typeof(T) == typeof(double);

    private readonly Sparsity pattern;
    private readonly VectorSpace space;
    private readonly SolverOptions options;
    private readonly Method[] methods;
    private readonly NativeSolver native;
    private readonly RowSizes<T> rowSizes;
    private readonly BiCgStab<T>? complexIteration;
    private readonly Action<ReadOnlySpan<T>, Span<T>> solveRoughly;
    private readonly T[] solution;
    private readonly T[] residual;
    private readonly RealMap realMap;
    private readonly Action<double[], double[]> preconditionPart;

    // What PETSc gets as the right-hand side of a real system.
    private readonly double[] scaledResidual;
    private T[] matrix = [];
    private int method;
    private bool hasCheckedOptions;

    public PetscFactorization(Sparsity pattern, SolverOptions options)
    {
        this.pattern = pattern;
        this.options = options;
        space = pattern.RowSpace;
        methods = options.MethodsFor(space.WholeLength(pattern.Size));
        rowSizes = new RowSizes<T>(pattern);
        complexIteration = IsReal ? null : new BiCgStab<T>(pattern.Size, space);
        solveRoughly = Precondition;
        solution = new T[pattern.Size];
        residual = new T[pattern.Size];
        realMap = new RealMap(pattern.Size);
        preconditionPart = PreconditionPart;
        scaledResidual = new double[IsReal ? pattern.OwnRows : 0];

        Communicator communicator = (space.Ranks as PetscRanks)?.Communicator ?? Communicator.Self;
        native = communicator.Create(owner: this, handle => new NativeSolver(handle, pattern));
    }

    /// <summary>The iterations of the latest complex solve.</summary>
    public int Iterations => complexIteration?.Iterations ?? 0;

    /// <summary>A singular matrix shows only in a solve, which then fails.</summary>
    public bool Factor(T[] values)
    {
        matrix = values;
        if (!space.IsFinite(Parts(values)))
            return false;

        rowSizes.Load(at => Size(matrix[at]));
        EntryWriter write = IsReal ? CopyEntries : AddPartsWith(SignOfImaginaryTrace());
        using (Enter())
            native.Load(pattern, write);
        Use(0);
        return true;
    }

    /// <exception cref="ComputationException">No method has reached the tolerance.</exception>
    public void Solve(Span<T> vector, double tolerance)
    {
        // A vector that is not finite counts as its own solution, so that the caller's check of the result finds it.
        double size = space.MaxNorm(Parts(vector));
        if (size == 0 || !double.IsFinite(size))
            return;

        while (Refine(vector, tolerance) is string failure)
        {
            if (method == methods.Length - 1)
                throw new ComputationException(PetscMessages.NotConverged(failure, options.HasOwnMethod));
            Use(method + 1);
        }

        solution.CopyTo(vector);
    }

    void IPreconditioned<T>.Apply(T[] residual, T[] correction, T[] image)
    {
        Precondition(residual, correction);
        SparseRows.Multiply<T>(pattern, matrix, correction, image);
        image.AsSpan(pattern.OwnRows).Clear();
    }

    /// <summary>Waits for the other ranks, and then for the other threads.</summary>
    private Lock.Scope Enter()
    {
        (space.Ranks as PetscRanks)?.Meet(Purpose.Petsc);
        return Gate.EnterScope();
    }

    private void Use(int index)
    {
        method = index;
        using (Enter())
        {
            native.Prepare(methods[index]);
            if (!hasCheckedOptions && options.Required.FirstOrDefault(name => !native.HasUsed(name)) is string unused)
                throw new ProblemException(PetscMessages.Unused(unused));
            hasCheckedOptions = true;
        }
    }

    private void CopyEntries(int first, Span<double> entries) =>
        Parts(matrix).Slice(first, entries.Length).CopyTo(entries);

    private EntryWriter AddPartsWith(double sign) =>
        (first, entries) =>
        {
            Span<double> parts = Parts(matrix.AsSpan(first));
            for (int i = 0; i < entries.Length; i++)
                entries[i] = parts[2 * i] + (sign * parts[(2 * i) + 1]);
        };

    private double SignOfImaginaryTrace()
    {
        double trace = 0;
        for (int row = 0; row < pattern.OwnRows; row++)
            trace += Parts(matrix)[(2 * pattern.Find(row, row)) + 1];
        return space.Sum(trace) < 0 ? -1 : 1;
    }

    /// <summary>Finds the solution with the present method, and returns null or else what went wrong.</summary>
    private string? Refine(ReadOnlySpan<T> known, double tolerance)
    {
        ReadOnlySpan<double> sizes = rowSizes.For(known, solveRoughly);
        Array.Clear(solution);
        known.CopyTo(residual);
        double first = Norm(residual, sizes);
        double allowed = tolerance * first;
        for (double left = first; left > allowed; )
        {
            double gain = Math.Max(FinestTolerance, allowed / left);
            if (SolveForResidual(gain, sizes) is string failure)
                return failure;
            ScalarVectors.AddScaled<T>(solution, solution, T.One, residual);

            double before = left;
            left = FindResidual(known, sizes);
            if (left > allowed)
                allowed = Math.Max(allowed, RoundOff(sizes));
            if (!(left <= Math.Max(allowed, before / LeastGain)))
                return FormattableString.Invariant($"it leaves {left / first:0.0e0} of the right-hand side");
        }

        return null;
    }

    /// <summary>Replaces the residual by its correction, and returns null or else what went wrong.</summary>
    private string? SolveForResidual(double tolerance, ReadOnlySpan<double> sizes)
    {
        if (complexIteration is not null)
        {
            residual.AsSpan(pattern.OwnRows).Clear();
            return complexIteration.TrySolve(this, residual, tolerance, methods[method].MostIterations, sizes)
                ? null
                : FormattableString.Invariant($"a complex system is unsolved after {Iterations} iterations");
        }

        // With a right-hand side of size 1, PETSc's norms are far from overflow and underflow.
        Span<double> vector = Parts(residual);
        Span<double> own = vector[..pattern.OwnRows];
        double scale = space.MaxNorm(own);
        TensorPrimitives.Divide(own, scale, scaledResidual);
        string? failure;
        using (Enter())
            failure = native.Solve(scaledResidual, own, tolerance / NormMargin);
        TensorPrimitives.Multiply(own, scale, own);
        space.FillHalo(vector);
        return failure;
    }

    private void Precondition(ReadOnlySpan<T> vector, Span<T> result) =>
        realMap.Apply(preconditionPart, vector, result);

    private void PreconditionPart(double[] part, double[] correction)
    {
        using (Enter())
            native.Precondition(part, correction);
        space.FillHalo(correction);
    }

    private double FindResidual(ReadOnlySpan<T> known, ReadOnlySpan<double> sizes)
    {
        SparseRows.Multiply<T>(pattern, matrix, solution, residual);
        ScalarVectors.AddScaled<T>(residual, known, -T.One, residual);
        return Norm(residual, sizes);
    }

    /// <summary>The residual that the exact solution would leave.</summary>
    private double RoundOff(ReadOnlySpan<double> sizes)
    {
        double largest = 0;
        for (int row = 0; row < pattern.OwnRows; row++)
        {
            double sum = 0;
            for (int at = pattern.RowStarts[row]; at < pattern.RowStarts[row + 1]; at++)
                sum += Size(matrix[at]) * Size(solution[pattern.Columns[at]]);
            largest = Math.Max(largest, sizes.IsEmpty ? sum : sum / sizes[row]);
        }

        return RoundOffShare * space.Max(largest);
    }

    private double Norm(T[] vector, ReadOnlySpan<double> sizes)
    {
        double largest = 0;
        for (int row = 0; row < pattern.OwnRows; row++)
            largest = Math.Max(largest, Size(vector[row]) / (sizes.IsEmpty ? 1 : sizes[row]));
        return space.Max(largest);
    }
}
