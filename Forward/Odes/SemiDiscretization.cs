using Adjoint.Forward.Odes;
using Adjoint.Forward.Systems;

namespace Adjoint.Forward;

/// <summary>
/// A PDE that you have discretised in space yourself. The first discretisation is solved. The adjoint is solved on a
/// richer one, which gives the error in space, and a still richer one checks that. A quantity is a C# function, which
/// is called with the states of all three.
/// </summary>
public sealed record SemiDiscretization : Problem
{
    private const string RicherName = "richer";
    private const string RichestName = "richest";

    /// <summary>Creates the problem. Its times, linear solver and sigma start as those of the first ODE.</summary>
    /// <param name="ode">The discretisation whose error is wanted.</param>
    /// <param name="richer">One whose error is at most about an eighth of that.</param>
    /// <param name="richest">
    /// One that is as much better again, with the map from the richer one. Without it, no estimate is trusted.
    /// </param>
    /// <exception cref="ProblemException">The discretisations or their maps do not fit together.</exception>
    public SemiDiscretization(SplitOde ode, RicherOde richer, RicherOde? richest = null)
        : base((ode ?? throw new ArgumentNullException(nameof(ode))).EndTime)
    {
        ArgumentNullException.ThrowIfNull(richer);
        VerifyLevel(RicherName, richer, ode);
        if (richest is not null)
            VerifyLevel(RichestName, richest, richer.Ode);

        Ode = ode;
        Richer = richer;
        Richest = richest;
        StartTime = ode.StartTime;
        Breaks = [.. Levels.SelectMany(level => level.Breaks).Distinct()];
        LinearSolver = ode.LinearSolver;
        Sigma = ode.Sigma;
    }

    /// <summary>The discretisation that is solved.</summary>
    public SplitOde Ode { get; private init; }

    /// <summary>The discretisation of the adjoint.</summary>
    public RicherOde Richer { get; private init; }

    /// <summary>The discretisation of the check, if there is one.</summary>
    public RicherOde? Richest { get; private init; }

    /// <summary>
    /// The names of the PDE's unknowns, which alternate in a state: a, b, a, b. Each is measured against its own size,
    /// and gets its share of the error. The default is a single one, u.
    /// </summary>
    public IReadOnlyList<string> Fields
    {
        get;
        init => field = [.. value];
    } = ["u"];

    internal override IEnumerable<string> TermNames => Ode.TermNames;

    /// <summary>
    /// Formulas of time alone that its terms are known to hold, so that their pulses and jumps are found.
    /// </summary>
    internal IReadOnlyList<KeyedFormula> DataInTime { get; init; } = [];

    /// <summary>The formulas behind its terms, if it comes from a problem file.</summary>
    internal WrittenPde? Written { get; init; }

    /// <summary>
    /// How much of the first refinement the second repeats, by the logarithms of the sizes. At most 1.
    /// </summary>
    internal double SecondRefinement =>
        Richest is null ? 1 : Math.Min(1, Refinement(Richer.Ode, Richest.Ode) / Refinement(Ode, Richer.Ode));

    internal override IEnumerable<KeyedFormula> Formulas => DataInTime;

    internal override bool HasCode => true;

    private SplitOde[] Levels => Richest is null ? [Ode, Richer.Ode] : [Ode, Richer.Ode, Richest.Ode];

    internal override Problem Move(string term, Side side)
    {
        return this with
        {
            Ode = (SplitOde)Ode.Move(term, side),
            Richer = Moved(Richer),
            Richest = Richest is null ? null : Moved(Richest),
        };

        RicherOde Moved(RicherOde level) => new((SplitOde)level.Ode.Move(term, side), level.Map);
    }

    internal override SplitSystem Discretize()
    {
        ProblemException.ThrowUnless(
            Events.Count == 0 && Levels.All(level => level.Events.Count == 0),
            $"A SemiDiscretization takes no events, whose formulas name the entries of one grid. Remove them."
        );
        StateTape.Index(Fields);
        foreach (int size in Levels.Select(level => level.Initial.Count))
        {
            ProblemException.ThrowUnless(
                Fields.Count > 0 && size % Fields.Count == 0,
                $"A state of {size} values cannot hold {Fields.Count} unknowns in turn. Correct Fields."
            );
        }

        return SystemOf(Ode);
    }

    private static double Refinement(SplitOde from, SplitOde to) =>
        Math.Log((double)to.Initial.Count / from.Initial.Count);

    private static void VerifyLevel(string name, RicherOde level, SplitOde before)
    {
        SplitOde ode = level.Ode;
        ProblemException.ThrowUnless(
            ode.StartTime == before.StartTime && ode.EndTime == before.EndTime,
            $"The {name} discretisation runs from {ode.StartTime} to {ode.EndTime}. Give all the same time span."
        );
        ProblemException.ThrowUnless(
            ode.AllTerms().Select(Role).SequenceEqual(before.AllTerms().Select(Role)),
            $"The {name} discretisation has other terms. Give all the same names and sides, in the same order."
        );
        ProblemException.ThrowUnless(
            ode.Initial.Count > before.Initial.Count,
            $"The {name} discretisation needs more than the {before.Initial.Count} values of the one before. Refine it."
        );
        GridMaps.Verify(name, level, before.Initial.Count);

        static (string, Side) Role(OdeTerm term) => (term.Name, term.Side);
    }

    private SplitSystem SystemOf(SplitOde level) =>
        level.Discretize(
            (sparsity, mass, terms) =>
                NullSpaces.Of(mass) is null
                    ? new GridSystem(this, level, sparsity, mass, terms)
                    : throw new ProblemException(
                        "A SemiDiscretization needs regular mass matrices. Eliminate the algebraic unknowns."
                    )
        );

    private Enrichment Into(SplitOde level, IEnumerable<(int, int, double)> map)
    {
        SparseMatrix matrix = GridMaps.Matrix(level.Initial.Count, Ode.Initial.Count, map);
        return new Enrichment(SystemOf(level), matrix, matrix);
    }

    private (Enrichment Richer, SparseMatrix Restriction) IntoRichest() =>
        (
            Into(Richest!.Ode, GridMaps.Compose(Richer.Map, Richest.Map)),
            GridMaps.Matrix(Richer.Ode.Initial.Count, Richest.Ode.Initial.Count, GridMaps.Reverse(Richest.Map))
        );

    private sealed class GridSystem(
        SemiDiscretization problem,
        SplitOde level,
        Sparsity sparsity,
        SparseMatrix? mass,
        Term[] terms
    ) : SplitSystem(problem, [.. level.Initial], problem.Fields, sparsity, mass, terms)
    {
        public override Accuracy Accuracy => Accuracy.OfMesh;

        public override bool HasGivenSpaces => true;

        public override Func<double, double[]>? StartingValues => level.StartingValues;

        public override Enrichment Enrich(int? extraDegree, int? halvings)
        {
            SemiDiscretization levels = (SemiDiscretization)Problem;
            Enrichment richer = levels.Into(levels.Richer.Ode, levels.Richer.Map);
            return richer with
            {
                TestProlongation = TestMap(richer, levels.Richer.Map),
                Further = levels.Richest is null ? null : levels.IntoRichest,
            };
        }

        public override Functional Observe(Formula formula, Location location) =>
            throw new ProblemException(SystemMessages.NeedsFunctionOfAnyGrid);

        /// <summary>
        /// Without a mass matrix an adjoint holds the cells' volumes, which differ between the grids. So the map is
        /// scaled until a constant survives its projection, and only an adjoint's fine detail counts as unresolved.
        /// </summary>
        private SparseMatrix TestMap(Enrichment richer, IEnumerable<(int Row, int Column, double Weight)> map)
        {
            double[] scales = [.. Enumerable.Repeat(1.0, Size)];
            double[] constant = new double[richer.System.Size];
            double[] weighted = new double[richer.System.Size];
            richer.Prolong(scales, constant);
            richer.System.MultiplyRegularMassTransposed(constant, weighted);
            richer.Prolongation!.MultiplyTransposed(weighted, scales);
            SolveMass(scales, transposed: true);
            return GridMaps.Matrix(
                constant.Length,
                Size,
                map.Select(entry =>
                    scales[entry.Column] > 0 ? entry with { Weight = entry.Weight / scales[entry.Column] } : entry
                )
            );
        }
    }
}
