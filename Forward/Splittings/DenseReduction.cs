using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static Adjoint.Forward.Splittings.DenseMatrices;
using static Adjoint.Forward.Splittings.PencilReduction;

namespace Adjoint.Forward.Splittings;

/// <summary>
/// Brings M y' = A y + B y into the form of a <see cref="DensePencil"/>, and checks the assumptions of the theory
/// on the way.
/// </summary>
internal static class DenseReduction
{
    /// <summary>Reduces A, B and M, whose entries are exact up to the relative noise.</summary>
    public static PencilReduction Of(
        Matrix<double> implicitPart,
        Matrix<double> explicitPart,
        Matrix<double> mass,
        double noise
    )
    {
        if (!AreFinite(implicitPart, explicitPart, mass))
            return Violates(SplitSentences.NotFinite);
        if (implicitPart.FrobeniusNorm() == 0)
            return Violates(SplitSentences.NoImplicitPart);

        int[] free = [.. Enumerable.Range(0, mass.RowCount).Where(IsFree)];
        (Matrix<double> damping, Matrix<double> whole) = RemoveMass(
            Block(implicitPart, free, free),
            Block(implicitPart + explicitPart, free, free),
            Block(mass, free, free)
        );
        if (!AreFinite(damping, whole))
            return Violates(SplitSentences.SingularMass);
        if (!IsSymmetric(damping, SkewMargin * noise))
            return Violates(SplitSentences.NotSymmetric);
        return Diagonalize(damping, whole, noise);

        // An entry that nothing acts on, such as a Dirichlet value, is only data for the others.
        bool IsFree(int i)
        {
            bool hasRate = implicitPart.Row(i).L1Norm() + explicitPart.Row(i).L1Norm() > 0;
            bool isCoupledByMass = mass.Row(i).L1Norm() > Math.Abs(mass[i, i]);
            return hasRate || isCoupledByMass;
        }
    }

    /// <summary>
    /// A and L of the same system with the identity as its mass. If M is positive definite, they keep their symmetry.
    /// </summary>
    private static (Matrix<double> Damping, Matrix<double> Whole) RemoveMass(
        Matrix<double> damping,
        Matrix<double> whole,
        Matrix<double> mass
    )
    {
        Matrix<double>? basis = OrthonormalBasis(mass);
        if (basis is null)
            return (mass.Solve(damping), mass.Solve(whole));
        return (InBasis(damping, basis), InBasis(whole, basis));
    }

    /// <summary>
    /// Columns that are orthonormal in M's inner product, or null if M is not symmetric positive definite.
    /// </summary>
    private static Matrix<double>? OrthonormalBasis(Matrix<double> mass)
    {
        if (!IsSymmetric(mass))
            return null;
        Evd<double> modes = EigenOfSymmetricPart(mass);
        if (!modes.EigenValues.All(value => value.Real > 0))
            return null;
        return modes.EigenVectors.MapIndexed((_, j, entry) => entry / Math.Sqrt(modes.EigenValues[j].Real));
    }

    private static PencilReduction Diagonalize(Matrix<double> damping, Matrix<double> whole, double noise)
    {
        Evd<double> modes = EigenOfSymmetricPart(damping);
        double[] rates = [.. modes.EigenValues.Select(value => -value.Real)];
        double negligibleRate = noise * rates.Max(Math.Abs);
        if (rates.Min() < -negligibleRate)
            return Violates(SplitSentences.GrowingMode);

        whole = InBasis(whole, modes.EigenVectors);
        int[] all = [.. Enumerable.Range(0, rates.Length)];
        int[] damped = [.. all.Where(i => rates[i] > negligibleRate)];
        int[] undamped = [.. all.Except(damped)];
        double hiddenRate = undamped.Length > 0 ? CouplingMargin * noise * whole.FrobeniusNorm() : 0;
        if (undamped.Length > 0)
        {
            // A null space does no harm if it is conserved, or if it acts on nothing.
            double actionOnIt = Block(whole, undamped, all).FrobeniusNorm();
            double actionOfIt = Block(whole, all, undamped).FrobeniusNorm();
            if (Math.Min(actionOnIt, actionOfIt) > hiddenRate)
                return Violates(SplitSentences.UndampedMode);
        }

        DensePencil pencil = new([.. damped.Select(i => rates[i])], Block(whole, damped, damped));
        return new PencilReduction(pencil, Violation: null) { HiddenRate = hiddenRate };
    }

    private static Matrix<double> InBasis(Matrix<double> matrix, Matrix<double> basis) =>
        basis.TransposeThisAndMultiply(matrix * basis);

    private static bool AreFinite(params Matrix<double>[] matrices) =>
        double.IsFinite(matrices.Sum(matrix => matrix.FrobeniusNorm()));
}
