using System.Numerics;
using System.Numerics.Tensors;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Solvers;

namespace Adjoint.Forward.MatrixFree;

/// <summary>A system that is known by its rates, its transposed products and its implicit solve.</summary>
internal sealed class MatrixFreeSystem : SplitSystem
{
    private readonly MatrixFreeOde ode;
    private readonly double[] moved;
    private readonly bool isSymmetric;

    // An iteration holds many vectors, so all solvers of one kind of number share it.
    private BiCgStab<double>? realIteration;
    private BiCgStab<Complex>? complexIteration;

    public MatrixFreeSystem(MatrixFreeOde ode)
        : base(ode, [.. ode.Initial], ode.Fields, UnusedSparsity(), mass: null, TermsOf(ode.Terms, ode.Initial.Count))
    {
        this.ode = ode;
        VectorSpace = ode.Ranks.CreateSpace(Size, halo: []);
        moved = new double[Size];
        Sizes = new EntrySizes(this);
        Implicit = new TermSum(TermsOf(ode.Terms.Where(term => term.Side == Side.Implicit), Size));
        isSymmetric = new ProductCheck(ode, this).Verify();
    }

    public override VectorSpace VectorSpace { get; }

    public override bool HasMatrices => false;

    public override Accuracy Accuracy => Accuracy.OfProducts;

    /// <summary>The size of each field, even while it is 0.</summary>
    public EntrySizes Sizes { get; }

    /// <summary>The g of the user's solve, without the factor of a penalised split.</summary>
    public TermSum Implicit { get; }

    public override Jacobian CreateJacobian(TermSum terms, bool transposed = false) =>
        new ProductJacobian(this, terms, transposed);

    public override ShiftedSolver<T> CreateSolver<T>() => new ProductSolver<T>(this, SharedIteration<T>());

    public override Functional Observe(Formula formula, Location location)
    {
        if (Unknowns.Count != WholeSize)
            throw new ProblemException(MatrixFreeMessages.NoNames);
        return base.Observe(formula, location);
    }

    public override StateChange Bind(IReadOnlyList<KeyedFormula> changes)
    {
        if (Unknowns.Count != WholeSize)
            throw new ProblemException(MatrixFreeMessages.NoNamesForEvents);
        return base.Bind(changes);
    }

    public override void SolveImplicit(double time, double shift, ReadOnlySpan<double> known, Span<double> solution) =>
        ode.Solve!(time, shift * ode.Sigma, known, solution);

    /// <summary>Writes y - shift * g(t, y): the right-hand side for which the user's solve returns y.</summary>
    /// <param name="at">Gives t and y.</param>
    /// <param name="shift">The shift.</param>
    /// <param name="known">Receives the result.</param>
    public void FindKnown(ProductJacobian at, double shift, Span<double> known)
    {
        Implicit.Evaluate(at.Time, at.State, known);
        TensorPrimitives.MultiplyAdd(known, -shift, at.State, known);
    }

    /// <summary>
    /// Applies inverse(I - shift J) for the Jacobian of g, or for its transpose, as far as the user's solves allow.
    /// </summary>
    /// <param name="at">Where J is taken.</param>
    /// <param name="shift">The shift.</param>
    /// <param name="known">What <see cref="FindKnown"/> gives for these two.</param>
    /// <param name="vector">The vector.</param>
    /// <param name="result">Receives the result.</param>
    public void Precondition(
        ProductJacobian at,
        double shift,
        double[] known,
        ReadOnlySpan<double> vector,
        Span<double> result
    )
    {
        if (at.IsTransposed && ode.SolveTransposed is not null)
        {
            ode.SolveTransposed(at.Time, at.State, shift, vector, result);
            return;
        }

        bool solveFits = !Implicit.IsEmpty && (isSymmetric || !at.IsTransposed);
        if (!solveFits || VectorSpace.MaxNorm(vector) == 0)
        {
            vector.CopyTo(result);
            return;
        }

        // The derivative of the solve by its right-hand side is the inverse that is wanted.
        double step = at.StepAlong(vector, Implicit.Variation);
        TensorPrimitives.MultiplyAdd(vector, step, known, moved);
        ode.Solve!(at.Time, shift, moved, result);
        TensorPrimitives.Subtract(result, at.State, result);
        TensorPrimitives.Multiply(result, 1 / step, result);
    }

    private static Sparsity UnusedSparsity() => Sparsity.Banded(1, 0);

    private static Term[] TermsOf(IEnumerable<MatrixFreeTerm> definitions, int size) =>
        [.. definitions.Select(definition => new ProductTerm(definition, size))];

    private BiCgStab<T> SharedIteration<T>()
        where T : struct, INumberBase<T>
    {
        if (typeof(T) == typeof(double))
        {
            realIteration ??= new(Size, VectorSpace);
            return (BiCgStab<T>)(object)realIteration;
        }

        complexIteration ??= new(Size, VectorSpace);
        return (BiCgStab<T>)(object)complexIteration;
    }
}
