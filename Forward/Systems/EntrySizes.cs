using System.Numerics.Tensors;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>
/// The sizes against which a step in one entry of a state is small or large, each in that entry's own units. A field
/// that is 0, or only round-off, has no size of its own. It takes the one that the equations drive it to from near the
/// initial state: its rate times the span, or less if that rate answers to a shorter move. This needs no derivative, so
/// differences can rest on it.
/// </summary>
internal sealed class EntrySizes
{
    // The initial state is moved by up to this share, so that terms which cancel there show their size.
    private const double Disturbance = 0.01;
    private const int Seed = 3;

    // Each round reaches the fields that those before it feed.
    private const int MostRounds = 8;

    // Moves grow from the first share of the span by the second factor, so they overshoot a fast answer by little.
    private const double FirstShareOfSpan = 1e-15;
    private const double MoveGrowth = 1e3;
    private const int Moves = 6;

    // A field at 0 is measured against this share of its drive, which stays well within the range of its terms.
    private const double ShareOfDrive = 1e-3;

    // No simple fractions of the span, at which data may vanish or jump.
    private static readonly double[] SharesOfSpan = [0.013, 0.37, 0.83];

    private readonly SplitSystem system;
    private double[]? drives;

    /// <summary>Evaluates nothing until a size is asked for that the state does not give.</summary>
    public EntrySizes(SplitSystem system) => this.system = system;

    /// <summary>The size that each field is driven to, or 0 if nothing is seen to drive it.</summary>
    public double[] Drives => drives ??= FindDrives();

    /// <summary>Whether all entries have one scale, however small some of them are.</summary>
    public bool HaveOneScale => system.IsUniformGrid();

    private VectorSpace Space => system.VectorSpace;

    private double Span => system.Problem.EndTime - system.Problem.StartTime;

    /// <summary>A few times at which a problem's data show their usual size.</summary>
    public static IEnumerable<double> SampleTimes(Problem problem) =>
        SharesOfSpan.Select(share => double.Lerp(problem.StartTime, problem.EndTime, share));

    /// <summary>Writes a positive size for each field of a state.</summary>
    public void Measure(ReadOnlySpan<double> state, Span<double> sizes)
    {
        Fields.Measure(sizes, state, Space);
        if (sizes.Length == 1 && sizes[0] > 0)
            return;

        for (int field = 0; field < sizes.Length; field++)
            sizes[field] = Math.Max(sizes[field], ShareOfDrive * Drives[field]);

        // Nothing at all is known of the rest.
        double largest = VectorSpace.Local.SizeOrOne(sizes);
        sizes.Replace(0, ShareOfDrive * largest);
    }

    /// <summary>The size of each entry of a state, which is that of its field.</summary>
    public double[] Of(ReadOnlySpan<double> state)
    {
        double[] sizes = new double[system.Unknowns.Count];
        Measure(state, sizes);
        return Fields.Repeat(sizes, state.Length);
    }

    private double[] FindDrives()
    {
        double[] found = new double[system.Unknowns.Count];
        double[] sizes = new double[found.Length];
        Fields.Include(sizes, system.Initial, Space);
        double[] masses = system.RowMasses();
        Random random = new(Seed);
        double[] shares = [.. system.Initial.Select(_ => Disturbance * (1 + random.NextDouble()) / 2)];
        Space.FillHalo(shares);

        double[] state = new double[system.Size];
        bool[] isOpen = [.. found.Select(_ => true)];
        for (int round = 0; round < MostRounds; round++)
        {
            Fields.Multiply(shares, sizes, state);
            TensorPrimitives.Add(state, system.Initial, state);
            double[] reached = Reach(state, masses, isOpen);

            bool hasNewField = false;
            for (int field = 0; field < found.Length; field++)
            {
                found[field] = Math.Max(found[field], reached[field]);
                hasNewField |= sizes[field] == 0 && reached[field] > 0;
                if (sizes[field] == 0)
                    sizes[field] = reached[field];
                isOpen[field] = sizes[field] == 0;
            }

            if (!hasNewField || !isOpen.Contains(true))
                break;
        }

        return found;
    }

    /// <summary>How far each open field moves at its present rate, until that rate has changed by as much.</summary>
    private double[] Reach(double[] state, double[] masses, bool[] isOpen)
    {
        double[] speeds = Speeds(state, masses);
        double[] reached = new double[speeds.Length];
        double[] moves = new double[speeds.Length];
        double[] changes = new double[speeds.Length];
        double time = TimeAt(SharesOfSpan[1]);
        double[] center = Rates(time, state, masses);
        for (int field = 0; field < moves.Length; field++)
            moves[field] = isOpen[field] ? FirstShareOfSpan * Span * speeds[field] : 0;

        for (int move = 0; move < Moves && VectorSpace.Local.MaxNorm(moves) > 0; move++)
        {
            double[] moved = Fields.Repeat(moves, state.Length);
            TensorPrimitives.Add(moved, state, moved);
            double[] rates = Rates(time, moved, masses);
            TensorPrimitives.Subtract(rates, center, rates);
            MeasureFinite(changes, rates, double.PositiveInfinity);
            for (int field = 0; field < moves.Length; field++)
            {
                if (moves[field] == 0)
                    continue;
                double answered = Math.Max(1, changes[field] / speeds[field]);
                reached[field] = Math.Max(reached[field], moves[field] / answered);
                moves[field] = answered > 1 ? 0 : MoveGrowth * moves[field];
            }
        }

        return reached;
    }

    /// <summary>The largest rate of each field at a few times, with that of its boundary data.</summary>
    private double[] Speeds(double[] state, double[] masses)
    {
        double[] speeds = new double[system.Unknowns.Count];
        double[] atTime = new double[speeds.Length];
        foreach (double share in SharesOfSpan)
        {
            double[] withData = [.. state];
            system.ImposeData(TimeAt(share), withData);
            MeasureFinite(atTime, Rates(TimeAt(share), withData, masses), 0);
            TensorPrimitives.Max(speeds, atTime, speeds);
        }

        return speeds;
    }

    private void MeasureFinite(double[] sizes, double[] rates, double notFinite)
    {
        foreach (ref double rate in rates.AsSpan())
        {
            if (!double.IsFinite(rate))
                rate = notFinite;
        }

        Fields.Measure(sizes, rates, Space);
    }

    private double TimeAt(double share) => system.Problem.StartTime + (share * Span);

    /// <summary>Leaves out the terms that have to be set up for a step.</summary>
    private double[] Rates(double time, double[] state, double[] masses)
    {
        double[] rates = new double[state.Length];
        foreach (Term term in system.Terms.Where(term => term is not Stabilization && !term.IsBoundaryData))
            term.AddRate(time, state, rates);
        TensorPrimitives.Divide(rates, masses, rates);
        return rates;
    }
}
