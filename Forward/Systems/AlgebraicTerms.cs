namespace Adjoint.Forward.Systems;

/// <summary>
/// Which terms stand in the algebraic equations. C# code can only be sampled, so all terms are: near the initial state,
/// at a few times. A term that this misses costs a scheme its order, which the estimate then shows.
/// </summary>
internal sealed class AlgebraicTerms(SplitSystem system, NullSpaces spaces)
{
    // Rows that cancel in an algebraic equation leave this share of their size at most.
    private const double CancelledShare = 1e-10;

    // Each entry is moved by up to this share of its size, so that no term vanishes by chance.
    private const double Disturbance = 0.01;

    private readonly double[] state = Disturbed(system);

    /// <summary>The explicit terms that stand in one.</summary>
    public Term[] Explicit => field ??= Array.FindAll(system[Side.Explicit].Terms, Include);

    /// <summary>Whether a term stands in one.</summary>
    public bool Include(Term term) =>
        !term.IsBoundaryData && Times().Any(time => Differ(RateOf(term, time, state), new double[state.Length]));

    /// <summary>Whether such a term's share of them depends on the algebraic unknowns.</summary>
    public bool SolveThrough(Term term)
    {
        double[] moved = Disturbed(system, seed: 2);
        double[] other = [.. state];
        system.Algebraic!.CopyUnknowns(moved, other);
        return Times().Any(time => Differ(RateOf(term, time, state), RateOf(term, time, other)));
    }

    private static double[] Disturbed(SplitSystem system, int seed = 1)
    {
        Random random = new(seed);
        double[] sizes = new EntrySizes(system).Of(system.Initial);
        return [.. system.Initial.Zip(sizes, (value, size) => value + (Disturbance * size * random.NextDouble()))];
    }

    private static double[] RateOf(Term term, double time, double[] at)
    {
        double[] rate = new double[at.Length];
        term.AddRate(time, at, rate);
        return rate;
    }

    private IEnumerable<double> Times() => EntrySizes.SampleTimes(system.Problem);

    /// <summary>Whether two rates differ in an algebraic equation.</summary>
    private bool Differ(double[] rate, double[] other)
    {
        for (int equation = 0; equation < spaces.Count; equation++)
        {
            double difference = 0;
            double size = 0;
            foreach (int row in spaces.Left.Sparsity.Row(equation))
            {
                double weight = spaces.Left[equation, row];
                difference += weight * (rate[row] - other[row]);
                size += Math.Abs(weight) * (Math.Abs(rate[row]) + Math.Abs(other[row]));
            }

            if (Math.Abs(difference) > CancelledShare * size)
                return true;
        }

        return false;
    }
}
