using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Quadrature;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// The narrow features that a PDE and its quantities have in space. Quadrature finds them by itself. Where that is not
/// enough, the richer meshes get small cells, or else the estimate is in doubt.
/// </summary>
internal sealed class SpaceFeatures : ISpaceFeatures
{
    /// <summary>
    /// No refinement is proposed for a feature that needs cells or steps smaller by more than this factor.
    /// </summary>
    public const double MostRefinement = 256;

    // A spike within this share of a cell from a node needs no other.
    private const double NearestNode = 0.02;

    private readonly Pde pde;
    private readonly ObservedPart[] observed;
    private readonly SpatialFormula[] formulas;
    private readonly NarrowDatum[] narrowData;
    private readonly NarrowDatum[] shaping;
    private readonly PointContact[] contacts;
    private readonly ThinCore? core;
    private readonly FeatureWatch[] watches;
    private readonly List<UnresolvedFeature> fixedDoubts = [];
    private readonly Sensitivity sensitivity;
    private readonly double wideEnough;

    /// <param name="pde">The problem.</param>
    /// <param name="space">Its forward space.</param>
    /// <param name="observed">The parts of its quantities.</param>
    /// <param name="halvings">How often the richer mesh is halved.</param>
    public SpaceFeatures(Pde pde, Space space, IEnumerable<ObservedPart> observed, int halvings)
    {
        this.pde = pde;
        this.observed = [.. observed];
        wideEnough = Math.ScaleB(NarrowDatum.WideEnough, -halvings);
        formulas = SpatialFormula.All(pde, this.observed);
        narrowData = [.. formulas.SelectMany(formula => NarrowDatum.In(formula, pde.Mesh, wideEnough))];
        sensitivity = new Sensitivity(pde, formulas, this.observed, narrowData);
        shaping = [.. sensitivity.ToResolve().OrderBy(narrow => narrow.IsOptional)];
        contacts = [.. PointContact.In(pde)];
        core = ThinCore.In(pde);
        foreach (Locking locking in Locking.In(pde))
            fixedDoubts.Add(new UnresolvedFeature(FeatureMessages.Locked(locking, pde.Mesh)));
        foreach (Skin skin in Skin.In(pde, this.observed))
        {
            int[] cells = skin.Refinement <= MostRefinement ? skin.Cells : [];
            fixedDoubts.Add(new UnresolvedFeature(FeatureMessages.Shallow(skin, pde.Mesh)) { Cells = cells });
        }

        watches =
        [
            .. formulas.SelectMany(formula =>
                FeatureWatch.On(formula, space, wideEnough, sensitivity.ShapeMatters(formula))
            ),
        ];
    }

    /// <summary>Whether the richer meshes need cells at narrow data, at contacts or around a thin core.</summary>
    public bool NeedsCells => shaping.Length > 0 || contacts.Length > 0 || core is not null;

    public bool HasNarrowData => narrowData.Length > 0;

    /// <summary>A single front is misplaced by less with each halving. A spike or a fast wave stays unseen.</summary>
    public bool HidesFromHalving =>
        shaping.Any(narrow => narrow is not { Spikes: [], Source.Role: Role.Transport or Role.Dirichlet });

    public bool WatchesSteps => watches.Length > 0;

    public IReadOnlyList<UnresolvedFeature> Unresolved =>
        [.. fixedDoubts, .. watches.Select(watch => watch.Unresolved).OfType<UnresolvedFeature>()];

    public double IntegralNoise =>
        narrowData
            .SelectMany(narrow => narrow.Spikes)
            .Select(spike =>
                (Vectors.Epsilon * spike.Place.Length / spike.Width) + FeatureDivision.TailError(pde.Mesh.Dimension)
            )
            .DefaultIfEmpty()
            .Max();

    /// <summary>Why refining a forward mesh until it resolves the narrowest data may fail.</summary>
    public string TooNarrow =>
        FeatureMessages.TooNarrow(narrowData.MinBy(narrow => narrow.Width ?? double.MaxValue)!, pde.Mesh);

    /// <summary>The cells of the problem's mesh that hold narrow data, or touch one that does.</summary>
    public int[] NarrowCells => field ??= FindNarrowCells();

    /// <summary>
    /// Whether smaller cells gain nothing until they are as small as a feature, since nodal values miss it or it is a
    /// layer that they cannot bend in.
    /// </summary>
    public bool NeedsResolving =>
        narrowData.Any(narrow => narrow.Source.Role is Role.Initial or Role.Dirichlet or Role.Transport);

    /// <inheritdoc/>
    public IEnumerable<KeyedFormula> AtPoints()
    {
        foreach (SpatialFormula formula in formulas.Where(formula => formula.Part is not null))
        {
            Region region = formula.RegionOn(pde.Mesh);
            for (int site = 0; region.Dimension == 0 && site < region.Count; site++)
                yield return Keyed(formula.Key, formula.Formula, region.Shape(site)[0]);
        }

        foreach (ObservedPart part in observed.Where(part => !part.IsFinal))
        {
            if (Sensitivity.PointOf(part) is Point point && part.Functional.Formula is Formula formula)
                yield return Keyed(part.Key, formula, point);
        }

        static KeyedFormula Keyed(string key, Formula formula, Point point) =>
            new(
                key,
                Unknown: "",
                formula.Substitute(variable =>
                    variable.Kind == VariableKind.Position ? point[variable.Axis] : (Formula?)null
                )
            );
    }

    /// <summary>The problem's mesh with the cells that a forward run needs, or null if it has no narrow data.</summary>
    public Mesh? ResolvingMesh()
    {
        if (narrowData.Length == 0)
            return null;
        Mesh mesh = Interfaces.Fit(pde, Refined.None(pde.Mesh), narrowData, isForward: true).Fitted.Mesh;
        return mesh.CellCount > pde.Mesh.CellCount ? mesh : null;
    }

    /// <summary>
    /// The problem's mesh of intervals with a node at each spike, or null if none lacks one. That is all which a narrow
    /// load needs, and it leaves no tiny cells.
    /// </summary>
    public Mesh? MeshWithNodesAtSpikes()
    {
        Refined refined = Refined.None(pde.Mesh);
        foreach (Spike spike in narrowData.SelectMany(narrow => narrow.Spikes))
        {
            IEnumerable<int> cells = Enumerable.Range(0, refined.Mesh.CellCount);
            refined = refined.Then(Cutting.Refine(refined.Mesh, point => point.X - spike.Place.X, cells, NearestNode));
        }

        return refined.Mesh == pde.Mesh ? null : refined.Mesh;
    }

    /// <summary>Fits a richer mesh to the data, and notes what it cannot hold.</summary>
    public Refined Fit(Refined richer)
    {
        (Refined fitted, List<NarrowDatum> tooDear) = Interfaces.Fit(
            pde,
            GradeAtContacts(core?.Grade(richer) ?? richer),
            shaping,
            isForward: false
        );
        foreach (NarrowDatum narrow in shaping.Where(IsCarried))
            Doubt(FeatureMessages.Carried(narrow, pde.Mesh), narrow, Enumerable.Range(0, pde.Mesh.CellCount));
        foreach (NarrowDatum narrow in tooDear.Where(narrow => !narrow.IsOptional))
            Doubt(FeatureMessages.TooDear(narrow, pde.Mesh), narrow, narrow.Cells);
        return fitted;
    }

    /// <summary>Notes the data that the quadrature of a space of some degree on a mesh gives up on.</summary>
    public void VerifyQuadrature(Mesh richer, int degree)
    {
        foreach (SpatialFormula formula in formulas)
        {
            Region region = formula.RegionOn(richer);
            if (region.Dimension == 0 || formula.Role is Role.Dirichlet or Role.Reaction)
                continue;
            foreach (Formula datum in SpatialData.Fixed(formula.Formula).SelectMany(AdaptedQuadrature.Turns))
            {
                DataCutter cutter = new(datum, ChordRule.OfDegree(degree, region.Dimension));
                FeatureDivision division = FeatureDivision.Run(new Partition(region), cutter);
                if (division.UnresolvedAt is Point place)
                    fixedDoubts.Add(new UnresolvedFeature(FeatureMessages.TooFine(formula.Key, pde.Mesh, place)));
                else if (FindPole(formula, region, division) is Point pole)
                    fixedDoubts.Add(new UnresolvedFeature(FeatureMessages.Pole(formula.Key, pde.Mesh, pole)));
            }
        }
    }

    public void Follow(int index, Interval step, ReadOnlySpan<double> start, ReadOnlySpan<double> end)
    {
        foreach (FeatureWatch watch in watches)
            watch.Follow(index, step, isLast: step.End >= pde.EndTime, start, end);
    }

    private Refined GradeAtContacts(Refined richer)
    {
        int mostCells = MeshGrading.MostCells(richer.Mesh);
        Refined graded = richer;
        foreach (PointContact contact in contacts)
        {
            if (contact.Grade(graded, mostCells) is not Refined finer)
            {
                fixedDoubts.Add(new UnresolvedFeature(FeatureMessages.Contact(contact, pde.Mesh)));
                return richer;
            }

            graded = finer;
        }

        return graded;
    }

    /// <summary>Only loads need this. The rules for weights and initial data are graded towards a pole.</summary>
    private Point? FindPole(SpatialFormula formula, Region region, FeatureDivision division)
    {
        if (formula.Role != Role.Load || division.Unbounded.Count == 0)
            return null;

        Formula load = Poles.WithoutState(formula.Formula);
        double[] times = [.. AdaptedQuadrature.ProbedShares.Select(share => pde.Run.Time(share))];
        foreach ((int site, Point place) in division.Unbounded)
        {
            if (times.Any(time => Poles.IsAt(load, time, region.Shape(site), place)))
                return place;
        }

        return null;
    }

    private bool IsCarried(NarrowDatum narrow) => sensitivity.FeelsShapes && new LocalTransport(pde, narrow).IsCarried;

    private int[] FindNarrowCells()
    {
        Mesh mesh = pde.Mesh;
        HashSet<int> vertices = [.. narrowData.SelectMany(narrow => narrow.Cells).SelectMany(CornersOf)];
        return [.. Enumerable.Range(0, mesh.CellCount).Where(cell => vertices.Overlaps(CornersOf(cell)))];

        int[] CornersOf(int cell) => mesh.Corners(cell).ToArray();
    }

    private void Doubt(string text, NarrowDatum narrow, IEnumerable<int> cells)
    {
        bool isWithinReach = narrow.Spikes.All(spike => wideEnough / spike.Breadth <= MostRefinement);
        fixedDoubts.Add(new UnresolvedFeature(text) { Cells = isWithinReach ? [.. cells] : [] });
    }
}
