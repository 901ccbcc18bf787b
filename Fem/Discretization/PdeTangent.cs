using Adjoint.Fem.Assembly;
using Adjoint.Fem.Equations;
using Adjoint.Fem.Terms;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// The exact derivatives of a PDE. The weak form is linear in the formulas, so its derivative by a parameter is the
/// weak form of their derivatives. Where that is A y + b with constant A and b, the integrals over time of phi y^T and
/// of phi serve all parameters, and each is assembled only once.
/// </summary>
internal sealed class PdeTangent : Tangent
{
    private readonly Pde pde;
    private readonly FemSystem system;
    private readonly List<Variant> variants = [];
    private readonly List<(int Index, TermSum Terms)> varying = [];
    private readonly Dictionary<int, Formula>[] capacities;
    private readonly Dictionary<int, (int Index, Assembler Integral)[]> changes = [];
    private readonly double[] work;

    // For each quantity, the integrals over time of phi, of phi y^T and of phi y'^T. The last two have the pattern.
    private readonly double[][] adjointSums;
    private readonly double[][] stateProducts;
    private readonly double[][] slopeProducts;

    public PdeTangent(Pde pde, FemSystem system, ParameterSet parameters, int quantities)
        : base(system, parameters, quantities)
    {
        this.pde = pde;
        this.system = system;
        if (system.ConservationLaw is not null)
            parameters.Obstacles.AddToAll(GradientMessages.Shocks);
        if (pde.ConservativeData && DirichletCount(WeakInflow.Impose(pde)) < DirichletCount(pde.Equations))
            parameters.Obstacles.AddToAll(GradientMessages.WeakInflow);

        capacities = [.. pde.Equations.Select(equation => parameters.CapacityDerivatives(equation.Capacity))];
        IEnumerable<int> used = pde.OwnFormulas.SelectMany(formula => parameters.Derivatives(formula).Keys);
        foreach (int index in used.Distinct().Where(index => !parameters.IsBlocked(index)))
            TryAddVariant(index);

        int entries = system.Sparsity.Count;
        bool readsState = variants.Exists(variant => variant is { IsSteady: true, ReadsState: true });
        work = new double[system.Size];
        adjointSums = Vectors.Allocate(quantities, system.Size);
        stateProducts = Vectors.Allocate(readsState ? quantities : 0, entries);
        slopeProducts = Vectors.Allocate(capacities.Any(found => found.Count > 0) ? quantities : 0, entries);
        Prepare(pde.Run, exactDegree: 0);
    }

    public override bool ChangesMass => slopeProducts.Length > 0;

    public override void Prepare(in Interval interval, int exactDegree)
    {
        foreach ((_, TermSum sum) in varying)
        {
            foreach (Term term in sum.Terms)
                term.Prepare(interval, exactDegree);
        }
    }

    public override void AddRates(double time, double[] state, double weight, double[][] adjoints)
    {
        for (int q = 0; q < adjoints.Length; q++)
            Vectors.AddScaled(adjointSums[q], weight, adjoints[q]);
        AddProducts(stateProducts, weight, adjoints, state);
        foreach ((int index, TermSum terms) in varying)
        {
            terms.Evaluate(time, state, work);
            AddDots(index, weight, work, adjoints);
        }
    }

    public override void AddMass(double[] slope, double weight, double[][] adjoints) =>
        AddProducts(slopeProducts, weight, adjoints, slope);

    /// <summary>An event projects its new values, so their derivative is tested in the mass form.</summary>
    public override void AddEvent(int quantity, int index, double time, double[] before, double[] gradient)
    {
        if (!changes.TryGetValue(index, out (int Index, Assembler Integral)[]? integrals))
            changes[index] = integrals = IntegralsOf(pde.Events[index].Changes);
        if (integrals.Length == 0)
            return;

        double[] adjoint = [.. gradient];
        system.SolveMass(adjoint, transposed: true);
        system.Constraints.Clear(adjoint);
        foreach ((int parameter, Assembler integral) in integrals)
        {
            Array.Clear(work);
            integral.AddVector(time, before, work);
            Sums[quantity][parameter] += system.VectorSpace.Dot(adjoint, work);
        }
    }

    public override void Finish(double[][] adjoints)
    {
        double[] zero = new double[system.Size];
        SparseMatrix matrix = new(system.Sparsity);
        foreach (Variant variant in variants)
        {
            AddInitial(variant, adjoints);
            if (variant.IsSteady)
                AddSteady(variant, zero, matrix);
            if (!capacities.Any(found => found.ContainsKey(variant.Index)))
                continue;

            Array.Clear(matrix.Values);
            Integral(variant.Equations.Select(equation => equation.Capacity * Formula.Unknown(equation.Unknown)))
                .AddJacobian(pde.StartTime, zero, matrix);
            variant.Constraints.ClearRows(matrix);
            AddProductSums(variant.Index, matrix, slopeProducts);
        }
    }

    private static int DirichletCount(IEnumerable<Equation> equations) =>
        equations.Sum(equation => equation.Boundaries.Count(condition => condition.IsDirichlet));

    private void TryAddVariant(int index)
    {
        try
        {
            Equation[] equations = [.. pde.Equations.Select(equation => Differentiate(equation, index))];
            Constraints constraints = new(equations, system.Space);
            foreach ((int i, int entry) in constraints.Entries.Index())
                constraints.Masses[i] = system.Mass![entry, entry];

            Variant variant = new(index, equations, constraints, IsSteady(equations));
            if (!variant.IsSteady)
                varying.Add((index, TermsOf(variant)));
            variants.Add(variant);
        }
        catch (ProblemException fault)
        {
            Set.Block(index, fault.Message);
        }
    }

    private Equation Differentiate(Equation equation, int index)
    {
        return new Equation(equation.Unknown, Of(equation.Initial))
        {
            Capacity = Of(equation.Capacity),
            Explicit = equation.Explicit.Map(Of),
            Implicit = equation.Implicit.Map(Of),
            Boundaries = [.. equation.Boundaries.Select(condition => condition.With(ValueOf(condition)))],
        };

        Formula Of(Formula formula) => Set.Derivative(formula, index);

        Formula ValueOf(BoundaryCondition condition) =>
            condition.IsDirichlet
                ? BoundaryNormals.Insert(Of(condition.Value), pde.Mesh, condition.Part)
                : Of(condition.Value);
    }

    /// <summary>A parameter of the value 0 can couple unknowns that the pattern keeps apart.</summary>
    private bool IsSteady(Equation[] equations) =>
        equations
            .SelectMany(equation => equation.Formulas())
            .All(keyed => !keyed.IsNonlinear && !keyed.Formula.Uses(VariableKind.Time))
        && (
            equations.Length == 1
            || !FieldPattern.Of(equations, []).Entries().Except(FieldPattern.Of(pde.Equations, []).Entries()).Any()
        );

    private TermSum TermsOf(Variant variant)
    {
        WeakFormulation weak = new(variant.Equations, system.Space, variant.Constraints, pde.Run)
        {
            StoresMatrices = false,
        };
        List<Term> terms = [.. weak.Terms()];
        if (variant.Constraints.VaryInTime)
            terms.Add(new DirichletTerm(variant.Constraints, Side.Implicit));
        return new TermSum(terms);
    }

    private void AddInitial(Variant variant, double[][] adjoints)
    {
        Array.Clear(work);
        Formula[] stored = [.. pde.Equations.Zip(variant.Equations, (own, changed) => own.Capacity * changed.Initial)];
        if (!Array.TrueForAll(stored, formula => formula.IsZero))
            Integral(stored).AddVector(pde.StartTime, system.Initial, work);
        variant.Constraints.Impose(pde.StartTime, work, timesMass: true);
        AddDots(variant.Index, 1, work, adjoints);
    }

    private void AddSteady(Variant variant, double[] zero, SparseMatrix matrix)
    {
        TermSum terms = TermsOf(variant);
        terms.Evaluate(pde.StartTime, zero, work);
        AddDots(variant.Index, 1, work, adjointSums);
        if (!variant.ReadsState)
            return;

        Array.Clear(matrix.Values);
        foreach (Term term in terms.Terms)
            term.AddJacobian(pde.StartTime, zero, matrix);
        AddProductSums(variant.Index, matrix, stateProducts);
    }

    private (int, Assembler)[] IntegralsOf(IReadOnlyList<KeyedFormula> values)
    {
        IEnumerable<int> used = values.SelectMany(value => Set.Derivatives(value.Formula).Keys).Distinct();
        return [.. used.Select(index => (index, Integral(pde.Equations.Select(one => Stored(one, index)), pde.Run)))];

        Formula Stored(Equation equation, int index) =>
            values
                .Where(value => value.Unknown == equation.Unknown)
                .Select(value => equation.Capacity * Set.Derivative(value.Formula, index))
                .Sum();
    }

    /// <summary>Tests one formula for each unknown, at some times or else at the start.</summary>
    private Assembler Integral(IEnumerable<Formula> formulas, Interval? times = null)
    {
        WeakForm[] forms = [.. formulas.Select((formula, field) => new WeakForm(field, formula))];
        return times is { } span
            ? new WeakFormulation(pde.Equations, system.Space, system.Constraints, span).OverCells(forms)
            : new Assembler(system.Space, forms, FemFunctional.AccuratePatches(system.Space, forms, pde.StartTime));
    }

    private void AddDots(int index, double weight, double[] vector, double[][] byQuantity)
    {
        for (int q = 0; q < byQuantity.Length; q++)
            Sums[q][index] += weight * system.VectorSpace.Dot(vector, byQuantity[q]);
    }

    /// <summary>Adds phi^T A y, given the products phi y^T in this rank's own rows.</summary>
    private void AddProductSums(int index, SparseMatrix matrix, double[][] products)
    {
        for (int q = 0; q < products.Length; q++)
            Sums[q][index] += system.Ranks.Sum(VectorSpace.Local.Dot(matrix.Values, products[q]));
    }

    private void AddProducts(double[][] products, double weight, double[][] adjoints, double[] vector)
    {
        Sparsity pattern = system.Sparsity;
        for (int q = 0; q < products.Length; q++)
        {
            for (int row = 0; row < pattern.OwnRows; row++)
            {
                double factor = weight * adjoints[q][row];
                int position = pattern.RowStarts[row];
                foreach (int column in pattern.Row(row))
                    products[q][position++] += factor * vector[column];
            }
        }
    }

    /// <summary>The equations, differentiated by one parameter.</summary>
    private sealed record Variant(int Index, Equation[] Equations, Constraints Constraints, bool IsSteady)
    {
        public bool ReadsState { get; } =
            Equations
                .SelectMany(equation => equation.Formulas())
                .Any(keyed =>
                    keyed.IsCoefficient ? !keyed.Formula.IsZero : keyed.Formula.Variables().Any(one => one.IsState)
                );
    }
}
