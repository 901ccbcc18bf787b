using Adjoint.Fem.Geometry;
using Adjoint.Fem.Meshes;
using Adjoint.Fem.Quadrature;

namespace Adjoint.Fem.Discretization;

/// <summary>
/// Bisects a mesh towards the features of narrow data, until its cells there are as small as these. Around a spike the
/// cells grow with their distance, as the solution's scale does.
/// </summary>
internal sealed class MeshGrading
{
    // A cell is small enough if it hides no more than this share of the features' height.
    private const double HiddenShare = 1e-2;

    // A jump that nodes have to place, or the corner of a curved one, is approached to this share of the feature's
    // width or of the first cells.
    private const double ShareAtJump = 1.0 / 256;

    // A cell is halved if its center lies within this many of its diameters from a spike, as it does if it touches one.
    private const double ReachInSizes = 0.7;

    // A cell has to span this many roundings of its position.
    private const double LeastRoundings = 1000;

    // The cells that the features of one problem may add, by the dimension, besides half as many as the mesh has. That
    // is enough for about fifty peaks of 1e-8 of a cell on intervals, and for two on triangles.
    // On tetrahedra it is enough for one of a hundredth of a cell.
    private static readonly int[] AffordableCells = [0, 4000, 3000, 6000];

    // Data that are optional may add this many: enough for a peak, but not for a long strip.
    private const int OptionalCells = 150;

    private readonly NarrowDatum narrow;
    private readonly DataCutter cutter;
    private readonly bool usesNodalValues;
    private readonly List<Spike> spikes = [];
    private readonly double smallest;
    private readonly double smallestAtJump;

    private MeshGrading(NarrowDatum narrow, Mesh forward, bool usesNodalValues)
    {
        this.narrow = narrow;
        this.usesNodalValues = usesNodalValues;
        cutter = new DataCutter(narrow.Datum, ChordRule.OfMesh);
        double cellSize = narrow.Cells.Min(forward.CellDiameter);
        smallest = Math.Max(narrow.LeastCell, NarrowDatum.Narrowest * cellSize);
        smallestAtJump = SpatialData.IsRough(narrow.Datum) ? ShareAtJump * (narrow.Width ?? cellSize) : 0;
    }

    /// <summary>The most cells that a mesh may have once it is graded.</summary>
    public static int MostCells(Mesh mesh) => mesh.CellCount + (mesh.CellCount / 2) + AffordableCells[mesh.Dimension];

    /// <summary>The graded mesh, or null if it would have too many cells.</summary>
    /// <param name="narrow">The data.</param>
    /// <param name="start">The mesh to refine, which is the problem's own or a refinement of it.</param>
    /// <param name="forward">The problem's own mesh.</param>
    /// <param name="mostCells">The limit.</param>
    /// <param name="usesNodalValues">Whether the data enter by their values at the nodes, not by integrals.</param>
    public static Refined? Grade(NarrowDatum narrow, Refined start, Mesh forward, int mostCells, bool usesNodalValues)
    {
        MeshGrading grading = new(narrow, forward, usesNodalValues);
        if (narrow.IsOptional)
            return grading.Run(start, Math.Min(mostCells, start.Mesh.CellCount + OptionalCells), followsSpikes: true);
        Refined? graded = grading.Run(start, mostCells, followsSpikes: narrow.Spikes.Length > 0);

        // A straight strip is too long for small cells all along it, but it can be cut out.
        bool mayBeStrip = narrow.Spikes.Length > 0 && SpatialData.IsRough(narrow.Datum);
        return graded ?? (mayBeStrip ? grading.Run(start, mostCells, followsSpikes: false) : null);
    }

    private Refined? Run(Refined refined, int mostCells, bool followsSpikes)
    {
        spikes.Clear();
        while (refined.Mesh.CellCount <= mostCells)
        {
            HashSet<int> marked = Marks(refined.Mesh, followsSpikes);
            if (marked.Count == 0)
                return refined;
            refined = refined.Then(Bisection.HalveWhere(refined.Mesh, marked.Contains));
        }

        return null;
    }

    private HashSet<int> Marks(Mesh mesh, bool followsSpikes)
    {
        Region region = narrow.Source.RegionOn(mesh);
        double negligible = HiddenShare * narrow.Height;
        HashSet<int> marked =
        [
            .. region
                .NotCleared(block => cutter.Enclose(block.Corners).Hidden <= negligible)
                .Where(site =>
                    region.Shape(site).Diameter > smallestAtJump && HiddenOn(region.Shape(site)) > negligible
                )
                .Select(region.Cell),
        ];
        if (followsSpikes)
        {
            AddSpikes(region);
            marked.UnionWith(Enumerable.Range(0, mesh.CellCount).Where(cell => IsLargeBesideSpike(mesh.Shape(cell))));
        }

        marked.RemoveWhere(cell => IsSmallest(mesh.Shape(cell)));
        return marked;
    }

    private bool IsSmallest(Simplex cell) =>
        cell.Diameter < Math.Max(smallest, LeastRoundings * LevelShape.RoundingIn(cell).Length);

    private double HiddenOn(Simplex site)
    {
        ConvexPart whole = ConvexPart.Of(ReferenceCell.Shape(site.Dimension));
        return usesNodalValues
            ? NarrowDatum.HiddenFromNodes(cutter, site, whole)
            : NarrowDatum.HiddenAfterCuts(cutter, site, whole);
    }

    /// <summary>A search finds one spike in a site, so smaller sites may show more.</summary>
    private void AddSpikes(Region region)
    {
        foreach (Spike spike in new SpikeScan(narrow.Datum, region).Find(Stretch.At(0)))
        {
            bool isKnown = spikes.Exists(known => (known.Place - spike.Place).Length <= known.Width);
            if (!isKnown && spike.Height > HiddenShare * narrow.Height)
                spikes.Add(spike);
        }
    }

    private bool IsLargeBesideSpike(Simplex cell)
    {
        double size = cell.Diameter;
        Point center = cell.Center;
        foreach (Spike spike in spikes)
        {
            Point offset = center - spike.Place;
            double reach = (ReachInSizes * size) + spike.Width;
            if (size > spike.Width / 2 && Point.Dot(offset, offset) < reach * reach)
                return true;
        }

        return false;
    }
}
