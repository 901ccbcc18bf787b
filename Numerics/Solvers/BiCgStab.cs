using System.Numerics;
using System.Numerics.Tensors;
using Adjoint.Numerics.Algebra;
using static Adjoint.Numerics.Algebra.Scalars;

namespace Adjoint.Numerics.Solvers;

/// <summary>
/// Van der Vorst's stabilised biconjugate gradients (1992), preconditioned from the right, for real or complex systems.
/// The names rho, alpha, omega and beta are the method's usual ones.
/// </summary>
/// <remarks>
/// Math.NET's version takes only its own matrix and vector classes, allocates its work vectors in every solve, and
/// cannot pass its dot products through a <see cref="VectorSpace"/>.
/// </remarks>
internal sealed class BiCgStab<T>(int size, VectorSpace space)
    where T : struct, INumberBase<T>
{
    // Round-off keeps the true residual from falling much further.
    private const double SmallestTolerance = 1e-14;

    // After this much growth, the updated residual no longer tracks the true one.
    private const double LargestGrowth = 1e5;

    // The dither visits its levels in a scrambled order, since the stride and their number are both prime. It reaches
    // a thousandth of the right-hand side.
    private const int DitherLevels = 101;
    private const long DitherStride = 7919;
    private const double DitherSpacing = 2e-5;

    private static readonly T[] DitherPeriod = [.. Enumerable.Range(0, DitherLevels).Select(Dither)];

    private readonly T[] solution = new T[size];
    private readonly T[] residual = new T[size];
    private readonly T[] shadow = new T[size];
    private readonly T[] direction = new T[size];

    // The direction or the residual after the preconditioner, and what the matrix then makes of each.
    private readonly T[] correction = new T[size];
    private readonly T[] directionImage = new T[size];
    private readonly T[] residualImage = new T[size];

    /// <summary>The iterations that the latest solve took, or one more than its limit if it ran out of them.</summary>
    public int Iterations { get; private set; }

    /// <summary>
    /// Replaces the vector by the solution, or leaves it as it is and returns false. A vector that is not finite counts
    /// as its own solution, so that the caller's check of the result finds it.
    /// </summary>
    /// <param name="system">The matrix and its preconditioner.</param>
    /// <param name="vector">The right-hand side, then the solution.</param>
    /// <param name="tolerance">The residual to reach, relative to the right-hand side in the maximum norm.</param>
    /// <param name="limit">The most iterations.</param>
    /// <param name="rowSizes">What each row of the residual is measured against, or nothing if they are alike.</param>
    public bool TrySolve(
        IPreconditioned<T> system,
        Span<T> vector,
        double tolerance,
        int limit,
        ReadOnlySpan<double> rowSizes
    )
    {
        Iterations = 0;
        vector.CopyTo(residual);
        Divide(residual, rowSizes);
        double scale = space.MaxNorm(Parts(residual));
        if (scale == 0 || !double.IsFinite(scale))
            return true;

        // With a right-hand side of size 1, the dot products are far from overflow and underflow.
        TensorPrimitives.Divide(Parts(residual), scale, Parts(residual));
        if (!Iterate(system, Math.Max(tolerance, SmallestTolerance), limit, rowSizes))
            return false;
        TensorPrimitives.Multiply(Parts(solution), scale, Parts(vector));
        return true;
    }

    /// <summary>A small number that is never zero, because the middle lies between two levels.</summary>
    private static T Dither(int index)
    {
        long level = index * DitherStride % DitherLevels;
        return FromReal<T>(DitherSpacing * (level - (DitherLevels / 2.0)));
    }

    private static void Divide(T[] vector, ReadOnlySpan<double> rowSizes)
    {
        for (int row = 0; row < rowSizes.Length; row++)
            vector[row] = Scale(vector[row], 1 / rowSizes[row]);
    }

    /// <summary>Finds the correction for a scaled residual, and the scaled image of that correction.</summary>
    private void Apply(IPreconditioned<T> system, T[] source, T[] image, ReadOnlySpan<double> rowSizes)
    {
        for (int row = 0; row < rowSizes.Length; row++)
            image[row] = Scale(source[row], rowSizes[row]);
        system.Apply(rowSizes.IsEmpty ? source : image, correction, image);
        Divide(image, rowSizes);
    }

    private bool Iterate(IPreconditioned<T> system, double tolerance, int limit, ReadOnlySpan<double> rowSizes)
    {
        Array.Clear(solution);
        residual.CopyTo(direction, 0);

        // A shadow with no zeros keeps the method from breaking down on a right-hand side that is nearly one entry.
        for (int start = 0; start < size; start += DitherLevels)
        {
            int count = Math.Min(DitherLevels, size - start);
            Span<double> dither = Parts(DitherPeriod.AsSpan(0, count));
            TensorPrimitives.Add(Parts(residual.AsSpan(start, count)), dither, Parts(shadow.AsSpan(start, count)));
        }

        T rho = space.Dot<T>(shadow, residual);
        for (Iterations = 1; Iterations <= limit; Iterations++)
        {
            // The step of biconjugate gradients.
            Apply(system, direction, directionImage, rowSizes);
            T alpha = rho / space.Dot<T>(shadow, directionImage);
            if (Correct(alpha, directionImage) <= tolerance)
                return true;

            // The stabilising step, whose length minimises the residual.
            Apply(system, residual, residualImage, rowSizes);
            T omega = space.Dot<T>(residualImage, residual) / space.Dot<T>(residualImage, residualImage);
            double norm = Correct(omega, residualImage);
            if (norm <= tolerance)
                return true;
            if (norm >= LargestGrowth || double.IsNaN(norm))
                return false;

            // direction = residual + beta (direction - omega directionImage).
            T nextRho = space.Dot<T>(shadow, residual);
            T beta = nextRho / rho * (alpha / omega);
            rho = nextRho;
            ScalarVectors.AddScaled<T>(direction, direction, -omega, directionImage);
            ScalarVectors.AddScaled<T>(direction, residual, beta, direction);
        }

        return false;
    }

    /// <summary>Adds a multiple of the correction to the solution, and returns the norm of the new residual.</summary>
    private double Correct(T length, T[] image)
    {
        ScalarVectors.AddScaled<T>(solution, solution, length, correction);
        ScalarVectors.AddScaled<T>(residual, residual, -length, image);
        return space.MaxNorm(Parts(residual));
    }
}
