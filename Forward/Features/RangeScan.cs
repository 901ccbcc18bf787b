using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Forward.Features;

/// <summary>After a failure, looks through formulas and sites for the subformula that has no value.</summary>
internal sealed class RangeScan(Sites sites, IEnumerable<KeyedFormula> formulas)
{
    private readonly (KeyedFormula Keyed, Tape Tape)[] tapes =
    [
        .. formulas.Where(keyed => !keyed.Formula.IsConstant).Select(keyed => (keyed, new Tape([keyed.Formula]))),
    ];

    /// <summary>The formulas of a system's terms and boundary data.</summary>
    public static RangeScan Of(SplitSystem system) => new(system.Problem.SitesOf(system), system.Problem.Formulas);

    /// <summary>
    /// The first fault at a state. A PDE's formula may well be singular at a node, where it is not evaluated; but if it
    /// is outside its range there, it is so nearby too.
    /// </summary>
    public RangeFault? Find(Snapshot at) =>
        FindAmong(
            at,
            (keyed, tape) => NotFinite(sites.SamplesOf(keyed), tape, at),
            (values, formula) => values.FindFault(formula)
        ) ?? FindAmong(at, (keyed, tape) => NotFinite(sites.NodesOf(keyed), tape, at), FindOutside);

    /// <summary>The first root of zero at a state.</summary>
    public RangeFault? FindInfiniteSlope(Snapshot at) =>
        FindAmong(at, (keyed, _) => sites.SamplesOf(keyed), (values, formula) => values.FindInfiniteSlope(formula));

    private static FormulaFault? FindOutside(CarefulEvaluator values, Formula formula) =>
        values.FindFault(formula) is { Kind: FaultKind.Outside } fault ? fault : null;

    private RangeFault? FindAmong(
        Snapshot at,
        Func<KeyedFormula, Tape, IEnumerable<int>> suspectsOf,
        Func<CarefulEvaluator, Formula, FormulaFault?> findFault
    )
    {
        foreach ((KeyedFormula keyed, Tape tape) in tapes)
        {
            int? site = suspectsOf(keyed, tape)
                .Where(suspect => findFault(EvaluatorAt(suspect, at), keyed.Formula) is not null)
                .Cast<int?>()
                .FirstOrDefault();
            if (!sites.Ranks.Any(site is not null))
                continue;

            CarefulEvaluator values = new(sites.ValuesOnFirstRank(site, keyed.Formula.Variables(), at.Time, at.State));
            return new RangeFault(
                keyed.Key,
                findFault(values, keyed.Formula)!,
                at.Time,
                sites.DescribeOnFirstRank(site)
            );
        }

        return null;
    }

    private IEnumerable<int> NotFinite(IEnumerable<int> among, Tape tape, Snapshot at) =>
        among.Where(site => !double.IsFinite(sites.Evaluate(tape, site, at.Time, at.State)));

    private CarefulEvaluator EvaluatorAt(int site, Snapshot at) =>
        new(variable => sites.Value(variable, site, at.Time, at.State));
}
