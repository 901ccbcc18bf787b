using Adjoint.Fem.Geometry;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Fem.Quadrature;

/// <summary>
/// Finds the spikes of one formula on some sites over a stretch of time. Each site with its stretch is a box, whose
/// last axis is the time. A lattice of samples around the box gives the background, and a search looks for more.
/// </summary>
internal sealed class SpikeScan
{
    // A spike lower than this share of the formula's peak is the tail of another one, or of no weight.
    private const double LeastHeight = 1e-6;

    // Of the spikes that were found, those below this share of the highest are taken for its flanks.
    private const double FlankHeight = 1e-3;

    // The lattices' points along an axis. They reach beyond the box, so that a wide feature which only pokes into it is
    // seen. A feature narrower than a quarter of the box is missed by one of the two.
    private static readonly double[][] Ticks =
    [
        [-1.73, -0.73, 0.27, 1.27],
        [-1.23, -0.23, 0.77, 1.77],
    ];

    private readonly Region region;
    private readonly SpikeSearch search;
    private readonly EnclosureTape blocks;
    private readonly CornerStates?[] states;
    private readonly double[][][] lattices;
    private readonly double[] slopes;
    private readonly double[] blockSlopes;
    private readonly bool isFixed;
    private Interval times;
    private double peak;

    // After each search that ran out of work in vain, one more box is skipped than after the one before.
    private int vainSearches;
    private int boxesToSkip;

    /// <param name="datum">The formula.</param>
    /// <param name="region">Where it applies.</param>
    /// <param name="space">The space of the states, if it uses any.</param>
    public SpikeScan(Formula datum, Region region, Space? space = null)
    {
        this.region = region;
        int axes = region.Dimension + 1;
        bool usesState = datum.Variables().Any(variable => variable.IsState);
        isFixed = !usesState && !datum.Uses(VariableKind.Time);

        // A formula of several unknowns can be extreme in a corner of the box without having any feature.
        double[][] corners = usesState ? Lattice([-1, 1], axes) : [];
        lattices = Array.ConvertAll(Ticks, ticks => Lattice(ticks, axes).Concat(corners).ToArray());
        search = new SpikeSearch(datum, axes, lattices[0].Length);
        blocks = new EnclosureTape([datum], search.Inputs.Length);
        states = Array.ConvertAll(search.Inputs, input =>
            input.IsState ? new CornerStates(space!, region, input) : null
        );
        slopes = new double[axes];
        blockSlopes = new double[search.Inputs.Length];
    }

    /// <summary>The sites on which the formula could hide anything in the latest stretch.</summary>
    public List<int> Searched { get; private set; } = [];

    /// <summary>Whether it has passed over a site on which the formula's enclosure has no bound.</summary>
    public bool MetUnbounded { get; private set; }

    /// <summary>Sets the states at the start and the end of the next stretch.</summary>
    public void Load(ReadOnlySpan<double> start, ReadOnlySpan<double> end)
    {
        foreach (CornerStates? state in states)
            state?.Load(start, end);
    }

    /// <summary>The spikes in a stretch of time, at most one on each site.</summary>
    public List<Spike> Find(Interval stretch)
    {
        times = stretch;
        Searched = region.NotCleared(IsClear);
        List<Spike> spikes = [.. Searched.Select(FindOn).OfType<Spike>()];
        double highest = spikes.Select(spike => spike.Height).DefaultIfEmpty().Max();
        spikes.RemoveAll(spike => spike.Height < Math.Max(FlankHeight * highest, LeastHeight * peak));
        return spikes;
    }

    /// <summary>Whether a formula of position and time is half as high as a spike anywhere at another time.</summary>
    public bool ShowsAt(Spike spike, double time)
    {
        Region.Block all = region.BlockOf(0, region.Count - 1);
        Point reach = 0.5 * (all.Highest - all.Lowest);
        foreach ((int input, Variable variable) in search.Inputs.Index())
        {
            Array.Clear(slopes);
            if (variable.Kind == VariableKind.Position)
                slopes[Math.Min(variable.Axis, region.Dimension)] = reach[variable.Axis];
            search.Set(input, variable.Kind == VariableKind.Time ? time : (all.Lowest + reach)[variable.Axis], slopes);
        }

        search.SimplexAxes = 0;
        return search.Climb(spike.Background, spike.Height / 2) is not null;
    }

    private static double[][] Lattice(double[] ticks, int axes) =>
        axes == 0
            ?
            [
                [],
            ]
            : [.. Lattice(ticks, axes - 1).SelectMany(point => ticks.Select(tick => (double[])[.. point, tick]))];

    private bool IsClear(Region.Block block)
    {
        for (int input = 0; input < states.Length; input++)
        {
            Enclosure range = states[input]?.Range(block) ?? RangeOf(search.Inputs[input], block);
            Array.Clear(blockSlopes);
            blockSlopes[input] = range.Width / 2;
            blocks.SetLinear(input, (range.Low + range.High) / 2, blockSlopes);
        }

        blocks.Run();
        Observe(blocks.Range(0).Absolute.Low);
        return !(blocks.Hidden(0) > LeastHeight * peak);
    }

    private Enclosure RangeOf(Variable variable, Region.Block block) =>
        variable.Kind == VariableKind.Time
            ? Enclosure.Between(times.First, times.Last)
            : new Enclosure(block.Lowest[variable.Axis], block.Highest[variable.Axis]);

    private void Observe(double magnitude) => peak = double.IsFinite(magnitude) ? Math.Max(peak, magnitude) : peak;

    /// <summary>A box that holds a pole has no spike: that is a fault of another kind.</summary>
    private Spike? FindOn(int site)
    {
        SetBox(site);
        (Enclosure range, double hidden) = search.Enclose();
        MetUnbounded |= !double.IsFinite(range.Magnitude);
        if (!(hidden > LeastHeight * peak) || !double.IsFinite(range.Magnitude))
            return null;

        foreach (double[][] lattice in lattices)
        {
            if (Background(lattice, range) is not Enclosure background)
                continue;
            double least = Math.Max(background.Width, LeastHeight * Math.Max(peak, background.Magnitude));
            if (Math.Max(range.High - background.High, background.Low - range.Low) <= least || IsSkipped())
                continue;
            if (search.Climb(background, least) is double height)
                return Describe(site, background, height);
            if (search.IsExhausted)
                boxesToSkip = vainSearches++;
        }

        return null;
    }

    private bool IsSkipped()
    {
        if (boxesToSkip == 0)
            return false;
        boxesToSkip--;
        return true;
    }

    private void SetBox(int site)
    {
        Simplex shape = region.Shape(site);
        Span<double> fixedValues = stackalloc double[shape.CornerCount];
        for (int input = 0; input < states.Length; input++)
        {
            Variable variable = search.Inputs[input];
            if (states[input] is CornerStates state)
            {
                SetInput(input, state.Values(site, isEnd: false), state.Values(site, isEnd: true));
            }
            else if (variable.Kind == VariableKind.Position)
            {
                for (int corner = 0; corner < fixedValues.Length; corner++)
                    fixedValues[corner] = shape[corner][variable.Axis];
                SetInput(input, fixedValues, fixedValues);
            }
            else
            {
                Array.Clear(slopes);
                slopes[^1] = (times.Last - times.First) / 2;
                search.Set(input, times.First + slopes[^1], slopes);
            }
        }

        search.SimplexAxes = region.Dimension;
    }

    /// <summary>The linear function that is nearest to an input's values at the corners, early and late.</summary>
    private void SetInput(int input, ReadOnlySpan<double> early, ReadOnlySpan<double> late)
    {
        double earlyCenter = early[0];
        double lateCenter = late[0];
        for (int axis = 0; axis < region.Dimension; axis++)
        {
            double earlySlope = (early[axis + 1] - early[0]) / 2;
            double lateSlope = (late[axis + 1] - late[0]) / 2;
            earlyCenter += earlySlope;
            lateCenter += lateSlope;
            slopes[axis] = (earlySlope + lateSlope) / 2;
        }

        slopes[^1] = (lateCenter - earlyCenter) / 2;
        search.Set(input, (earlyCenter + lateCenter) / 2, slopes);
    }

    /// <summary>
    /// The range of the samples. Those beyond the domain would hide a layer along its boundary, so they count only for
    /// a jump that moves in from there.
    /// </summary>
    private Enclosure? Background(double[][] lattice, Enclosure inBox)
    {
        ReadOnlySpan<double> samples = search.Sample(lattice);
        Enclosure plausible = new(inBox.Low - inBox.Width, inBox.High + inBox.Width);
        Enclosure? range = null;
        for (int i = 0; i < samples.Length; i++)
        {
            bool extendsRange = double.IsFinite(samples[i]) && range?.Contains(samples[i]) != true;
            if (extendsRange && (IsInDomain(lattice[i]) || (!isFixed && plausible.Contains(samples[i]))))
                range = range?.Hull(samples[i]) ?? samples[i];
        }

        return range;
    }

    private bool IsInDomain(double[] point)
    {
        for (int input = 0; input < states.Length; input++)
        {
            Variable variable = search.Inputs[input];
            if (variable.Kind != VariableKind.Position)
                continue;
            double coordinate = search.InputAt(input, point);
            if (coordinate < region.Mesh.Lowest[variable.Axis] || coordinate > region.Mesh.Highest[variable.Axis])
                return false;
        }

        return true;
    }

    private Spike Describe(int site, Enclosure background, double height)
    {
        Observe(height);
        Simplex shape = region.Shape(site);
        Point place = shape.Map(Point.From(region.Dimension, axis => (1 + search.Top[axis]) / 2));
        double breadth = double.PositiveInfinity;
        double width = double.PositiveInfinity;
        for (int axis = 0; axis < region.Dimension; axis++)
        {
            double share = search.Width(axis, height, isFixed ? IsInDomain : null) / 2;
            breadth = Math.Min(breadth, share);
            width = Math.Min(width, share * (shape[axis + 1] - shape[0]).Length);
        }

        return new Spike(site, place, times.Time((1 + search.Top[^1]) / 2), background, height)
        {
            Width = width,
            Breadth = breadth,
            Stay = search.Width(region.Dimension, height) / 2,
        };
    }
}
