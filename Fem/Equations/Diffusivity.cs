using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Equations;

/// <summary>The matrix D in div(D grad u): a coefficient times the identity, plus a tensor.</summary>
/// <param name="Coefficient">The coefficient.</param>
/// <param name="Tensor">The rows of the tensor, or none.</param>
internal sealed record Diffusivity(Formula Coefficient, IReadOnlyList<IReadOnlyList<Formula>> Tensor)
{
    // A tensor that spreads along one direction alone has minors of 0, which round to this share of their terms.
    private const double MinorNoise = 1e-9;

    /// <summary>The coefficient, and then the tensor's entries.</summary>
    public IEnumerable<Formula> Formulas => Tensor.SelectMany(row => row).Prepend(Coefficient);

    /// <summary>The entries on the diagonal of D.</summary>
    public IEnumerable<Formula> Diagonal => IsScalar ? [Coefficient] : Axes.Select(axis => Entry(axis, axis));

    public bool IsZero => Formulas.All(formula => formula.IsZero);

    /// <summary>
    /// The diffusion along the direction in which it is least. For a tensor this is the bound of Laguerre and
    /// Samuelson on the eigenvalues of its symmetric part, which is exact in the plane.
    /// </summary>
    public Formula Least
    {
        get
        {
            if (IsScalar)
                return Coefficient;
            int count = Tensor.Count;
            Formula mean = Diagonal.Sum() / count;
            IEnumerable<Formula> deviations =
                from row in Axes
                from column in Axes
                select Symmetric(row, column) - (row == column ? mean : 0);
            Formula squares = deviations.Select(deviation => deviation * deviation).Sum();
            return Formula.Max(0, mean - Formula.Sqrt((count - 1.0) / count * squares));
        }
    }

    /// <summary>
    /// A formula that is negative where the diffusion is so along some direction. By Sylvester's criterion, a
    /// principal minor of the symmetric part then is.
    /// </summary>
    public Formula Definiteness
    {
        get
        {
            if (IsScalar)
                return Coefficient;
            IEnumerable<int[]> subsets = Enumerable
                .Range(1, (1 << Tensor.Count) - 1)
                .Select(bits => Axes.Where(axis => (bits & (1 << axis)) != 0).ToArray());
            return subsets.Select(axes => Minor(axes, axes) + NoiseOf(axes)).Aggregate(Formula.Min);

            Formula NoiseOf(int[] axes) =>
                axes.Aggregate((Formula)MinorNoise, (product, axis) => product * Formula.Abs(Entry(axis, axis)));
        }
    }

    private bool IsScalar => Tensor.Count == 0;

    private IEnumerable<int> Axes => Enumerable.Range(0, Tensor.Count);

    public static Diffusivity operator +(Diffusivity a, Diffusivity b)
    {
        Formula coefficient = a.Coefficient + b.Coefficient;
        if (a.IsScalar || b.IsScalar)
            return new Diffusivity(coefficient, a.IsScalar ? b.Tensor : a.Tensor);
        return new Diffusivity(coefficient, [.. a.Tensor.Zip(b.Tensor, SumOf)]);

        static Formula[] SumOf(IReadOnlyList<Formula> first, IReadOnlyList<Formula> second) =>
            [.. first.Zip(second, (left, right) => left + right)];
    }

    /// <summary>The diffusive flux -D grad u.</summary>
    public Formula[] FluxOf(Formula unknown, int dimension)
    {
        IEnumerable<int> axes = Enumerable.Range(0, dimension);
        return [.. axes.Select(row => axes.Select(column => -Entry(row, column) * unknown.Slope(column)).Sum())];
    }

    public Formula Entry(int row, int column)
    {
        Formula isotropic = row == column ? Coefficient : 0;
        Formula directed = IsScalar ? 0 : Tensor[row][column];
        return isotropic + directed;
    }

    private Formula Symmetric(int row, int column) => (Entry(row, column) + Entry(column, row)) / 2;

    /// <summary>Laplace's expansion along the first row.</summary>
    private Formula Minor(int[] rows, int[] columns)
    {
        if (rows.Length == 0)
            return 1;
        return columns
            .Select(
                (column, index) =>
                    (index % 2 == 0 ? 1 : -1)
                    * Symmetric(rows[0], column)
                    * Minor(rows[1..], [.. columns.Except([column])])
            )
            .Sum();
    }
}
