using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;
using Adjoint.Numerics.Matrices;

namespace Adjoint.Forward.Systems;

/// <summary>A Jacobian that is held as a sparse matrix.</summary>
internal sealed class MatrixJacobian(SplitSystem system, TermSum terms, bool transposed) : Jacobian
{
    /// <summary>
    /// A mass matrix has eigenvalues below its diagonal entries: down to a half of them for linear elements in 1D.
    /// </summary>
    public const double MassAllowance = 2;

    private PackedMatrix? packed;
    private bool isPacked;
    private CouplingFinder? finder;
    private Couplings? couplings;

    /// <summary>The Jacobian itself, never its transpose.</summary>
    public SparseMatrix Matrix { get; } = new(system.Sparsity);

    public bool IsTransposed => transposed;

    /// <summary>Counts the updates.</summary>
    public int Version { get; private set; }

    public override void Update(double time, ReadOnlySpan<double> state)
    {
        terms.Linearize(time, state, Matrix, system);
        Version++;
        isPacked = false;
        couplings = null;
    }

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result) => Pack().Multiply(x, result);

    /// <summary>The entries that <see cref="Multiply"/> uses, in an array that later updates do not change.</summary>
    /// <param name="spare">What an earlier call returned, which may be written again, or an empty array.</param>
    public double[] Freeze(double[] spare)
    {
        bool isConstant = terms.Variation == Variation.None && terms.FrozenPart is null;
        if (isConstant && (transposed ? Pack().Rows : Matrix.Values) is { } shared)
            return shared;

        double[] copy = spare.Length > 0 ? spare : new double[Matrix.Values.Length];
        if (transposed)
            Indexed.Gather(Matrix.Values, system.Sparsity.Mirror, copy);
        else
            Matrix.Values.CopyTo(copy, 0);
        return copy;
    }

    public override void MultiplyTransposed(ReadOnlySpan<double> x, Span<double> result)
    {
        if (transposed)
            Matrix.Multiply(x, result);
        else
            Matrix.MultiplyTransposed(x, result);
    }

    /// <summary>Gershgorin's bound in balanced units, with each row measured against its largest mass entry.</summary>
    public override double FastestRate()
    {
        double[] units = FindUnits();
        if (system.Algebraic is { } algebraic)
            return algebraic.FastestRate(Matrix, units);
        double fastest = 0;
        for (int row = 0; row < system.Sparsity.OwnRows; row++)
            fastest = Math.Max(fastest, RateOf(row, units));
        return system.VectorSpace.Max(fastest);
    }

    public override Couplings? FindCouplings()
    {
        if (system.Unknowns.Count == 1 || system.IsUniformGrid())
            return null;
        finder ??= new CouplingFinder(system);
        couplings ??= finder.Of(Matrix, transposed);
        return couplings;
    }

    /// <summary>Balances |J| + |M| / span, in which even an unknown that does not act on itself has a rate.</summary>
    public override double[] FindUnits()
    {
        if (system.Unknowns.Count == 1)
            return Fields.Repeat([1], system.Size);

        double inverseSpan = 1 / (system.Problem.EndTime - system.Problem.StartTime);
        double[] magnitudes = Array.ConvertAll(Matrix.Values, Math.Abs);
        if (system.Mass is null)
        {
            for (int row = 0; row < system.Size; row++)
                magnitudes[system.Sparsity.Find(row, row)] += inverseSpan;
        }
        else
        {
            Vectors.AddScaled(magnitudes, inverseSpan, Array.ConvertAll(system.Mass.Values, Math.Abs));
        }

        Balance balance = new(system.Sparsity);
        balance.TryFind(magnitudes);
        system.VectorSpace.FillHalo(balance.Units);
        return balance.Units;
    }

    private PackedMatrix Pack()
    {
        packed ??= new PackedMatrix(system.Sparsity);
        if (!isPacked)
        {
            packed.Load(Matrix, transposed);
            isPacked = true;
        }

        return packed;
    }

    private double RateOf(int row, double[] units)
    {
        double sum = 0;
        double largestMass = 0;
        for (int at = system.Sparsity.RowStarts[row]; at < system.Sparsity.RowStarts[row + 1]; at++)
        {
            double factor = units[system.Sparsity.Columns[at]] / units[row];
            sum += factor * Math.Abs(Matrix.Values[at]);
            largestMass = Math.Max(largestMass, factor * Math.Abs(system.Mass?.Values[at] ?? 0));
        }

        return system.Mass is null ? sum : MassAllowance * sum / largestMass;
    }
}
