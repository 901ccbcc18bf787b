using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;

namespace Adjoint.Fem.Quadrature;

/// <summary>Halves parts until samples show that some data are near a polynomial on each, as a rule needs.</summary>
internal sealed class SmoothDivision
{
    // Misfits relative to the data's largest value. On smooth data, the rule is far more accurate than the fit.
    private const double RoughTolerance = 1e-6;
    private const double SmoothTolerance = 1e-4;

    // In a solid, each digit of the fit takes four times the parts, and no affordable mesh has a use for the last ones.
    private const double RoughToleranceOfSolid = 1e-4;
    private const double SmoothToleranceOfSolid = 3e-3;

    // Enclosures have found the jumps of a formula, so its samples may keep clear of their round-off. Those of C# code
    // have to find them.
    private const double InsetOfFormula = 1e-4;
    private const double InsetOfCode = 1e-9;

    // Bounds the cost of a site whose data are rough everywhere.
    private const int MostParts = 2000;

    // A jump on a segment costs one part for each halving. Along a curve the parts double with every second one.
    private const int MostHalvingsOfSegment = 30;
    private const int MostHalvingsOfPolygon = 8;
    private const int MostHalvingsOfPolyhedron = 6;

    // C# code is probed on at least this many parts for each degree of the space, and on two or more in each site. So
    // each richer space looks more densely than the one before, and at other points.
    private const int ProbesPerDegree = 512;

    private readonly Space space;
    private readonly Region region;
    private readonly DataCutter cutter;
    private readonly SmoothnessTest test;
    private readonly double tolerance;
    private readonly int mostHalvings;
    private readonly int probeHalvings;
    private double largest;
    private double mass;

    public SmoothDivision(Space space, Region region, Formula datum, DataCutter cutter, bool isCode)
    {
        this.space = space;
        this.region = region;
        this.cutter = cutter;
        int degree = space.Element.Degree;
        test = new SmoothnessTest(region.Dimension, datum, isCode ? InsetOfCode : InsetOfFormula);
        bool isRough = isCode || SpatialData.IsRough(datum);
        if (region.Dimension == Point.Axes)
            tolerance = isRough ? RoughToleranceOfSolid : SmoothToleranceOfSolid;
        else
            tolerance = isRough ? RoughTolerance : SmoothTolerance;
        mostHalvings = MostHalvingsOf(region.Dimension, degree);
        if (isCode)
            probeHalvings = Math.Max(1, (int)Math.Ceiling(Math.Log2((double)ProbesPerDegree * degree / region.Count)));
    }

    /// <summary>Divides some sites further, for the data at their cutter's time.</summary>
    public void Run(Partition partition, IReadOnlyCollection<int> chosen)
    {
        largest = 0;
        mass = 0;
        List<int> doubtful = [];
        int[] own = [.. chosen.Where(site => space.Subdomain.Owns(region.Cell(site)))];
        List<double> misfits = [.. own.Select(site => Survey(site, partition[site]))];
        largest = space.VectorSpace.Max(largest);
        mass = space.VectorSpace.Sum(mass);
        foreach ((int site, double misfit) in own.Zip(misfits))
        {
            if (misfit > AllowedMisfit(region.Volume(site)))
                doubtful.Add(site);
        }

        // All ranks divide them all, so that they go on with the same parts.
        foreach (int site in space.Subdomain.Ranks.Gather(doubtful))
        {
            List<ConvexPart> parts = [];
            foreach (ConvexPart part in partition[site])
                Divide(site, part, ProbeHalvingsOf(part), halvings: 0, parts);
            partition[site] = [.. parts];
        }
    }

    /// <summary>A richer space goes deeper, so that the check sees what a poorer one leaves.</summary>
    private static int MostHalvingsOf(int dimension, int degree) =>
        dimension switch
        {
            1 => MostHalvingsOfSegment,
            2 => Math.Min(MostHalvingsOfPolygon, 2 * (degree + 1)),
            _ => Math.Min(MostHalvingsOfPolyhedron, degree + 3),
        };

    private int ProbeHalvingsOf(ConvexPart part) => Math.Max(0, probeHalvings + (int)Math.Log2(part.Share));

    /// <summary>Adds a site to the data's size, and returns its largest misfit.</summary>
    private double Survey(int site, ConvexPart[] parts)
    {
        double worst = 0;
        foreach (ConvexPart part in parts)
        {
            int probing = probeHalvings == 0 ? 0 : ProbeHalvingsOf(part);
            foreach (ConvexPart probe in WithProbes(site, part, probing))
            {
                (double misfit, double size) = test.Measure(region.Shape(site), probe, cutter.Time);
                worst = Math.Max(worst, misfit);
                largest = Math.Max(largest, size);
                mass += size * probe.Share * region.Volume(site);
            }
        }

        return worst;
    }

    /// <summary>A part, and those that halving it some times gives.</summary>
    private IEnumerable<ConvexPart> WithProbes(int site, ConvexPart part, int halvings) =>
        halvings == 0 ? [part] : Probes(site, part, halvings).Prepend(part);

    private IEnumerable<ConvexPart> Probes(int site, ConvexPart part, int halvings)
    {
        if (halvings == 0 || Halve(site, part) is not ConvexPart[] halves)
            return [part];
        return halves.SelectMany(half => Probes(site, half, halvings - 1));
    }

    /// <summary>Beside a narrow peak, a long part may not err by a share of the peak's height.</summary>
    private double AllowedMisfit(double volume) => tolerance * Math.Min(largest, mass / volume);

    private void Divide(int site, ConvexPart part, int probing, int halvings, List<ConvexPart> parts)
    {
        bool canHalve = halvings < Math.Max(mostHalvings, probeHalvings + 2) && parts.Count < MostParts;
        bool isDone = !canHalve || part.IsBesideCurve || WithProbes(site, part, probing).All(Passes);
        ConvexPart[]? halves = isDone ? null : Halve(site, part);
        if (halves is null)
            parts.Add(part);
        foreach (ConvexPart half in halves ?? [])
            Divide(site, half, Math.Max(0, probing - 1), halvings + 1, parts);

        bool Passes(ConvexPart probe)
        {
            Simplex shape = region.Shape(site);
            (double misfit, double size) = test.Measure(shape, probe, cutter.Time);
            double share = probe.Share;

            // On a part of a few million roundings, those of the positions show as a misfit.
            double noise = size * LevelShape.RoundingIn(shape).Length / shape.Diameter / Thinness(probe, share);
            return misfit <= AllowedMisfit(share * region.Volume(site)) + noise;
        }
    }

    /// <summary>About a part's least width, in reference coordinates.</summary>
    private static double Thinness(ConvexPart part, double share) =>
        part.IsSegment
            ? share
            : share / Math.Pow(part.Corners.Max(corner => (corner - part.Corners[0]).Length), part.IsSolid ? 2 : 1);

    private ConvexPart[]? Halve(int site, ConvexPart part)
    {
        Simplex shape = region.Shape(site);
        Examination examination = new(Hidden: probeHalvings > 0 ? double.Epsilon : 0, Least: 0);
        return DataCutter.Halve(shape, part, cutter.Direction(shape, part, examination));
    }
}
