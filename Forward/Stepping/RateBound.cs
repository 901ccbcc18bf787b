using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Stepping;

/// <summary>How fast the fastest mode of M y' = J y is, in a measure that the unknowns' units cannot change.</summary>
internal static class RateBound
{
    /// <summary>
    /// Gershgorin's bound with each entry replaced by the geometric mean of itself and its mirror image. A change of
    /// units multiplies the one by what it divides the other by.
    /// </summary>
    public static double Of(SplitSystem system, SparseMatrix jacobian)
    {
        // An algebraic equation is the limit of ever faster ones.
        if (system.Algebraic is not null)
            return double.PositiveInfinity;
        double fastest = 0;
        for (int row = 0; row < system.Sparsity.OwnRows; row++)
        {
            double rate = 0;
            foreach (int column in system.Sparsity.Row(row))
                rate += Coupling(system.Mass, jacobian, row, column);
            fastest = Math.Max(fastest, rate);
        }

        return system.VectorSpace.Max(system.Mass is null ? fastest : MatrixJacobian.MassAllowance * fastest);
    }

    private static double Coupling(SparseMatrix? mass, SparseMatrix jacobian, int row, int column)
    {
        double mean = GeometricMean(jacobian[row, column], jacobian[column, row]);
        if (mass is null || mean == 0)
            return mean;
        return mean / GeometricMean(mass[row, row], mass[column, column]);
    }

    private static double GeometricMean(double a, double b) => Math.Sqrt(Math.Abs(a)) * Math.Sqrt(Math.Abs(b));
}
