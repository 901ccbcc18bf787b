using System.Numerics;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Solvers;
using static Adjoint.Forward.Splittings.PencilReduction;
using static Adjoint.Forward.Splittings.SparseSplit;

namespace Adjoint.Forward.Splittings;

/// <summary>
/// Brings a large M y' = A y + B y into the form of a <see cref="SparsePencil"/>, and checks the assumptions of the
/// theory on the way.
/// </summary>
/// <param name="noise">The relative noise in the entries.</param>
/// <param name="mostWork">The multiplications that the factorizations may take.</param>
internal sealed class SparseReduction(double noise, double mostWork)
{
    /// <summary>The search keeps about ten copies of the matrices, and this many entries then take 2 GB.</summary>
    public const int MostMatrixEntries = 25_000_000;

    // The factors of one matrix may take 2 GB too.
    private const long MostFactorEntries = 250_000_000;

    // The ends of the range decide the four digits that a recipe shows.
    private const double EndTolerance = 1e-4;

    // The other lines need be no nearer than the corners between them, of which there are few.
    private const double SideTolerance = 2e-3;
    private const double NegligibleGap = 5e-3;

    // A mode that decays at less than this share of its implicit rate is told from 0, but to fewer digits.
    private const double LeastScale = 1e-6;

    // The skew part that round-off leaves. That of differences is kept, since it could hide a slow transport.
    private const double NegligibleSkew = 1e-14;

    // The usual factorizations: three test the assumptions, and each end takes two.
    private const int RealFactorizations = 7;

    // Complex vectors double the rows and the columns.
    private const int ComplexEntries = 4;
    private const int ComplexWork = 8;

    public PencilReduction Of(SparseMatrix implicitPart, SparseMatrix explicitPart, SparseMatrix? mass)
    {
        SparseSplit split = SparseSplit.Of(implicitPart, explicitPart, mass);
        if (!new[] { split.Damping, split.Whole, split.Mass }.All(matrix => VectorSpace.Local.IsFinite(matrix.Values)))
            return Violates(SplitSentences.NotFinite);

        split = WithoutData(split);
        if (Array.TrueForAll(split.Damping.Values, entry => entry == 0))
            return Violates(SplitSentences.NoImplicitPart);
        if (Enumerable.Range(0, split.Size).Any(row => IsZero(split.Mass, row)))
            return Violates(SplitSentences.SingularMass);
        if (!IsSymmetric(split.Mass, SkewMargin * noise))
            return Violates(SplitSentences.IndefiniteMass);
        if (!IsSymmetric(split.Damping, SkewMargin * noise))
            return Violates(SplitSentences.NotSymmetric);
        UndampedConstants constants = new(split, CouplingMargin * noise);
        if (!constants.AreHarmless())
            return Violates(SplitSentences.UndampedMode);
        if (WithoutUndamped(split) is not { } damped)
            return Violates(SplitSentences.OtherNullSpace);

        try
        {
            return Enclose(damped) with { HiddenRate = constants.HiddenRate };
        }
        catch (ComputationException failure)
        {
            return Violates(failure.Message);
        }
    }

    private static bool IsZero(SparseMatrix matrix, int row) => Row(matrix, row).All(entry => entry == 0);

    /// <summary>An entry that nothing acts on, such as a Dirichlet value, is only data for the others.</summary>
    private static SparseSplit WithoutData(SparseSplit split) =>
        split.Keep(row => !IsZero(split.Damping, row) || !IsZero(split.Whole, row) || IsCoupled(split.Mass, row));

    private static bool IsCoupled(SparseMatrix mass, int row) =>
        Row(mass, row).Sum(Math.Abs) > Math.Abs(mass[row, row]);

    /// <summary>Without the unknowns that have no damping, or null if the mass ties them to the others.</summary>
    private static SparseSplit? WithoutUndamped(SparseSplit split)
    {
        bool[] isDamped = [.. Enumerable.Range(0, split.Size).Select(row => !IsZero(split.Damping, row))];
        bool isTied = split
            .Sparsity.Entries()
            .Where((_, at) => split.Mass.Values[at] != 0)
            .Any(entry => isDamped[entry.Row] != isDamped[entry.Column]);
        return isTied ? null : split.Keep(row => isDamped[row]);
    }

    private PencilReduction Enclose(SparseSplit split)
    {
        RangeForms forms = RangeForms.Of(split, new UndampedConstants(split, CouplingMargin * noise).Groups);
        bool isSymmetric = IsSymmetric(split.Whole, NegligibleSkew);
        if (!IsAffordable(forms, isSymmetric))
            return Violates(SplitSentences.TooLarge);

        SymmetricFactors factors = new(forms.Panels);
        if (!forms.IsPositive(RangeForms.PartOf(split.Mass, forms.Sparsity, sign: 1), factors))
            return Violates(SplitSentences.IndefiniteMass);

        // A mode that is damped by no more than the noise has no quotient that could be trusted.
        SymmetricFactors dampingFactors = new(forms.Panels);
        if (!IsDampedWith(-noise) || !forms.IsPositive(forms.Damping, dampingFactors))
            return Violates(IsDampedWith(noise) ? SplitSentences.OtherNullSpace : SplitSentences.GrowingMode);

        SupportSearch ends = new(forms, dampingFactors, factors);
        SupportingLine right = ends.LineAt(0, EndTolerance, LeastScale);
        SupportingLine left = ends.LineAt(Math.PI, EndTolerance, LeastScale);
        SparsePencil pencil = isSymmetric
            ? new([right.Anchor.Real, left.Anchor.Real], [right.Point.Real, left.Point.Real])
            : new(Polygon(forms.OfComplexVectors(), dampingFactors, right, left), outermost: null);
        return new PencilReduction(pencil, Violation: null);

        bool IsDampedWith(double addedShare) =>
            forms.IsPositive(
                Tabulate(forms.Sparsity, (i, j) => forms.Damping[i, j] * (i == j ? 1 + addedShare : 1)),
                factors
            );
    }

    private static Complex[] Polygon(
        RangeForms forms,
        SymmetricFactors dampingFactors,
        SupportingLine right,
        SupportingLine left
    )
    {
        // If all modes decay, no point of the range is nearer to 0 than its right end.
        double leastScale = Math.Max(LeastScale, right.Point.Magnitude);
        SupportSearch sides = new(forms, dampingFactors, new SymmetricFactors(forms.Panels));
        return FieldOfValues.Enclose(
            right,
            left,
            angle => sides.LineAt(angle, SideTolerance, leastScale),
            NegligibleGap
        );
    }

    private bool IsAffordable(RangeForms forms, bool isSymmetric)
    {
        int copies = isSymmetric ? 1 : ComplexEntries;
        double factorizations = RealFactorizations + (isSymmetric ? 0 : ComplexWork * FieldOfValues.MostLines);
        return (long)copies * forms.Sparsity.Count <= MostMatrixEntries
            && copies * forms.Panels.Entries <= MostFactorEntries
            && factorizations * forms.Panels.Work <= mostWork;
    }
}
