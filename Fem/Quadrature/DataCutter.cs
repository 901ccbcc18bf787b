using System.Numerics.Tensors;
using Adjoint.Fem.Geometry;
using Adjoint.Forward;

namespace Adjoint.Fem.Quadrature;

/// <summary>
/// Examines some data on parts of cells by enclosures, and cuts the parts. Straight jumps and kinks are cut exactly. A
/// curved one is cut along its chord once the part is so small that it is nearly straight. All else is halved.
/// </summary>
internal sealed class DataCutter
{
    // On a segment, a level that bends by less than this share of its range has no zeros but those that its ends show.
    private const double FlatOnSegment = 0.05;

    // Holding a direction shows that the feature lies across it, if no more than this share of what was hidden is left.
    private const double LeftAcrossFeature = 1.0 / 16;

    // A part has to span this many roundings to have halves.
    private const double LeastRoundings = 4;

    // A root on a segment is bisected to the last bit of its share.
    private const int RootHalvings = 53;

    private readonly DataEnclosure whole;
    private readonly Branches? branches;
    private readonly ChordRule chords;

    public DataCutter(Formula datum, ChordRule chords)
    {
        this.chords = chords;
        branches = SpatialData.IsRough(datum) ? new Branches(datum) : null;
        whole = new DataEnclosure([datum, .. branches?.Levels ?? []]);
    }

    /// <summary>The time at which the data are taken.</summary>
    public double Time { get; set; }

    /// <summary>Encloses the data as they are between some corners.</summary>
    public Examination Enclose(ReadOnlySpan<Point> corners)
    {
        whole.Run(corners, Time);
        return Result(whole);
    }

    /// <summary>Examines a part, which is given in the reference coordinates of its cell or facet.</summary>
    public Examination Examine(Simplex site, ConvexPart part)
    {
        Point[] corners = part.CornersIn(site);
        Examination asItIs = Enclose(corners);
        if (asItIs.Hidden == 0 || branches is null)
            return asItIs;

        branches.HoldAt(ConvexPart.Mean(corners), Time);
        branches.Enclosure.Run(corners, Time);
        branches.Sample(LevelShape.Points(site, part), Time);
        LevelShape? curve = null;
        int curvedLevel = 0;
        bool needsHalving = false;
        foreach (int level in UndecidedLevels())
        {
            LevelShape shape = new(branches.Values(level), part);
            bool isGentle = branches.Enclosure.Hidden(level + 1) == 0;
            if (isGentle && shape.IsStraight)
            {
                if (shape.Crosses)
                    return asItIs with { Pieces = part.Cut(shape.AtCorners) };
            }
            else if (part.IsSegment)
            {
                if (shape.Crosses && CutAtRoot(site, part, level, shape) is ConvexPart[] pieces)
                    return asItIs with { Pieces = pieces };
                needsHalving |= !isGentle || !shape.IsFlat(FlatOnSegment);
            }
            else
            {
                // Two chords cannot stand for a band that is thinner than their distance from their curves.
                bool isSecond = curve is not null && !curve.IsSameAs(shape);
                needsHalving |= isSecond || !isGentle || !shape.IsFlat(chords.Bend);
                curve ??= shape;
                curvedLevel = level;
            }
        }

        if (needsHalving || (curve is not null && Diameter(corners) > chords.Size * site.Diameter))
            return asItIs with { HasCurve = true };

        Examination smooth = Result(branches.Enclosure);
        if (curve is null || smooth.Hidden > 0)
            return smooth;
        return smooth with { HasChord = true, Pieces = curve.Crosses ? CutAlongChord(site, part, curvedLevel) : null };
    }

    /// <summary>The direction across which halving a part gains most. It follows the part's examination.</summary>
    public Point Direction(Simplex site, ConvexPart part, Examination examination)
    {
        Point[] corners = part.CornersIn(site);
        if (part.IsSegment)
            return 1 / (corners[1] - corners[0]).Length * (corners[1] - corners[0]);
        if (whole.Directions is [Point only])
            return only;

        DataEnclosure enclosure = whole;
        if (branches is not null && !examination.HasCurve)
        {
            branches.HoldAt(ConvexPart.Mean(corners), Time);
            enclosure = branches.Enclosure;
        }

        Point[] directions =
            whole.Directions.Length > 0 ? whole.Directions : [.. Enumerable.Range(0, Point.Axes).Select(Point.Unit)];
        if (examination.Hidden == 0)
            return directions.MinBy(direction => (RangeLeft(direction), -Width(corners, direction)));
        return directions.MaxBy(direction => (LiesAcross(direction), Width(corners, direction)));

        double RangeLeft(Point held)
        {
            enclosure.Run(corners, Time, held);
            return enclosure.Range(0).Width;
        }

        bool LiesAcross(Point held)
        {
            enclosure.Run(corners, Time, held);
            return enclosure.Hidden(0) < LeftAcrossFeature * examination.Hidden;
        }
    }

    /// <summary>A part's width along a direction, as a share of its site's.</summary>
    public static double WidthShare(Simplex site, ConvexPart part, Point direction) =>
        Width(part.CornersIn(site), direction) / Width(ConvexPart.Of(site).Corners, direction);

    /// <summary>The halves of a part, or null if it is too narrow for double precision to tell them apart.</summary>
    public static ConvexPart[]? Halve(Simplex site, ConvexPart part, Point direction)
    {
        Point[] corners = part.CornersIn(site);
        (double low, double high) = ConvexPart.Extent(corners, direction);
        Point rounding = LevelShape.RoundingIn(site);
        double noise = Point.Dot(rounding, direction.Absolute);
        if (!(high - low > LeastRoundings * noise))
            return null;

        double middle = (low + high) / 2;
        double[] offsets = Array.ConvertAll(corners, corner => Point.Dot(corner, direction) - middle);
        return part.Cut(Array.ConvertAll(offsets, offset => Math.Abs(offset) <= noise ? 0 : offset));
    }

    private static Examination Result(DataEnclosure enclosure)
    {
        double least = enclosure.Range(0).Absolute.Low;
        double hidden = enclosure.Hidden(0);

        // Data without a value hide nothing that smaller parts could find.
        if (double.IsNaN(hidden))
            hidden = 0;
        return new Examination(hidden, Least: double.IsFinite(least) ? least : 0);
    }

    private static double Width(Point[] corners, Point direction)
    {
        (double low, double high) = ConvexPart.Extent(corners, direction);
        return high - low;
    }

    private static double Diameter(Point[] corners) => corners.Max(from => corners.Max(to => (to - from).Length));

    /// <summary>The levels that may change their sign on the part that was enclosed last.</summary>
    private int[] UndecidedLevels() =>
        [
            .. Enumerable
                .Range(0, branches!.Levels.Length)
                .Where(level => whole.Range(level + 1) is { Width: > 0 } range && range.Contains(0)),
        ];

    /// <summary>
    /// The chord is moved by the level's mean on it, so that it leaves the same areas as the curve. Else all chords of
    /// a circle would err to one side.
    /// </summary>
    private ConvexPart[] CutAlongChord(Simplex site, ConvexPart part, int level)
    {
        double[] atCorners = new LevelShape(branches!.Values(level), part).AtCorners;
        if (part.IsSolid)
            return CutAlongPlane(site, part, level, atCorners);

        ConvexPart[] pieces = part.Cut(atCorners);
        Point[] ends = [.. pieces[0].Corners.Intersect(pieces[1].Corners).Select(site.Map)];
        branches.Sample([ends[0], Point.Middle(ends[0], ends[^1]), ends[^1]], Time);

        // Simpson's rule.
        ReadOnlySpan<double> onChord = branches.Values(level);
        double mean = (onChord[0] + (4 * onChord[1]) + onChord[2]) / 6;
        double[] moved = Array.ConvertAll(atCorners, value => value + mean);
        return moved.Min() < 0 && moved.Max() > 0 ? part.Cut(moved) : pieces;
    }

    /// <summary>The same in a polyhedron, for the plane that fits the level's values at the corners best.</summary>
    private ConvexPart[] CutAlongPlane(Simplex site, ConvexPart part, int level, double[] atCorners)
    {
        double[] linear = part.NearestLinear(atCorners);
        if (!(linear.Min() < 0 && linear.Max() > 0))
            return [part];
        ConvexPart[] pieces = part.Cut(linear);

        // The middles of a triangle's edges give the mean of a quadratic function.
        Simplex[] triangles = [.. new ConvexPart(pieces[0].LastFace).Simplices()];
        double integral = 0;
        foreach (Simplex triangle in triangles)
        {
            Point[] middles =
            [
                .. Enumerable.Range(0, triangle.CornerCount).Select(corner => site.Map(triangle.Facet(corner).Center)),
            ];
            branches!.Sample(middles, Time);
            integral += triangle.FacetVolume * TensorPrimitives.Average(branches.Values(level)[..middles.Length]);
        }

        double mean = integral / triangles.Sum(triangle => triangle.FacetVolume);
        double[] moved = Array.ConvertAll(linear, value => value + mean);
        return moved.Min() < 0 && moved.Max() > 0 ? part.Cut(moved) : pieces;
    }

    /// <summary>The pieces on either side of a level's zero, or null if that lies at an end.</summary>
    private ConvexPart[]? CutAtRoot(Simplex site, ConvexPart segment, int level, LevelShape shape)
    {
        Point[] ends = segment.CornersIn(site);
        bool startsBelow = shape.AtCorners[0] < 0;
        double root = new Segment(ends[0], ends[1]).LastShareWhere(HasSignOfStart, RootHalvings);
        double fromEnd = Math.Min(root, 1 - root) * (ends[1] - ends[0]).Length;
        if (fromEnd > LevelShape.RoundingIn(site).Length)
            return segment.Cut([-root, 1 - root]);

        // The other levels still need their samples.
        branches!.Sample(LevelShape.Points(site, segment), Time);
        return null;

        bool HasSignOfStart(Point point)
        {
            branches!.Sample([point], Time);
            return (branches.Values(level)[0] < 0) == startsBelow;
        }
    }
}
