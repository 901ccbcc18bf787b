using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Enclosures;
using Adjoint.Numerics.Formulas;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.Forward.Features;

/// <summary>
/// Finds the steps in which one formula of time has features, and cuts them until a Gauss rule integrates it.
/// </summary>
internal sealed class TimeScan : IHiddenEffect
{
    // What may stay hidden in a part, as a share of the formula's integral over the run: a little more than its
    // round-off.
    private const double NegligibleShare = 1e-13;

    // The error of the adjoint's least rule on a part, as such a share. The parts' errors together are then far below
    // the uncertainty of an estimate that holds a whole feature.
    private const double QuadratureShare = 1e-8;
    private const int GaussPoints = 3;

    // A part that cannot be halved may hide or misjudge this share before it spoils the estimate.
    private const double TolerableShare = 1e-4;

    // Locating a jump takes about this many halvings for each cut that remains.
    private const int HalvingsPerCut = 30;

    private readonly Interval[] steps;
    private readonly EnclosureTape enclosure;
    private readonly Tape values;
    private Interval step;

    // A lower bound of the integral of the formula's magnitude, which grows as features are found.
    private double mass;

    /// <param name="datum">The formula of time.</param>
    /// <param name="knots">Its knots whose times are known.</param>
    /// <param name="steps">The run's steps.</param>
    /// <param name="mostCuts">The most cuts that the estimate can afford, besides those at these knots.</param>
    public TimeScan(Formula datum, KnotCuts knots, Interval[] steps, long mostCuts)
    {
        this.steps = steps;
        enclosure = new EnclosureTape([datum], axes: 1);
        values = new Tape([datum]);
        FindRoughSteps(0, steps.Length - 1);
        UnresolvedAt = Halve(knots, HalvingsPerCut * mostCuts) ?? JoinAndRefine(mostCuts + (long)knots.Count(steps));
        if (UnresolvedAt is null && Enclose(steps[0].First, steps[^1].Last) > 0)
            RoundingShare = MeasureRounding();
    }

    /// <summary>The parts of each step in which something was hidden.</summary>
    public SortedDictionary<int, List<StepPart>> Parts { get; } = [];

    /// <summary>A time near which the formula could not be resolved. The parts then mean nothing.</summary>
    public double? UnresolvedAt { get; }

    /// <summary>The share of the formula's integral by which the rounding of the time can change it.</summary>
    public double RoundingShare { get; }

    public double On(StepPart part)
    {
        Interval interval = step.Part(part.From, part.To);
        double hidden = Enclose(interval.First, interval.Last);
        if (hidden is 0 or double.PositiveInfinity)
            return hidden;
        return Math.Min(double.MaxValue, hidden * interval.Size / (NegligibleShare * mass));
    }

    private double Enclose(double first, double last)
    {
        enclosure.Set(0, Enclosure.Between(first, last), (first + last) / 2, [(last - first) / 2]);
        enclosure.Run();
        double leastMass = enclosure.Range(0).Absolute.Low * (last - first);
        if (double.IsFinite(leastMass))
            mass = Math.Max(mass, leastMass);
        return enclosure.Hidden(0);
    }

    /// <summary>Smooth data are cleared many steps at a time.</summary>
    private void FindRoughSteps(int first, int last)
    {
        if (Enclose(steps[first].First, steps[last].Last) == 0)
            return;
        if (first == last)
        {
            Parts[first] = [];
            return;
        }

        int middle = (first + last) / 2;
        FindRoughSteps(first, middle);
        FindRoughSteps(middle + 1, last);
    }

    private double? Halve(KnotCuts knots, long halvingsLeft)
    {
        foreach ((int index, List<StepPart> parts) in Parts)
        {
            step = steps[index];
            foreach (StepPart part in knots.PartsOf(step))
            {
                if (!StepCutter.TryHalve(step, part, this, parts, ref halvingsLeft))
                    return step.Time(parts.Count > 0 ? parts[^1].To : 0);
            }
        }

        return null;
    }

    /// <summary>
    /// Only now is the whole integral known, beside which much of what was halved turns out to be negligible.
    /// </summary>
    private double? JoinAndRefine(long cutsLeft)
    {
        foreach ((int index, List<StepPart> parts) in Parts)
        {
            step = steps[index];
            StepCutter.Join(parts, this);
            Stack<StepPart> pending = new(Enumerable.Reverse(parts));
            bool wasCut = parts.Count > 1;
            parts.Clear();
            while (pending.TryPop(out StepPart part))
            {
                double error = wasCut ? QuadratureError(part) : 0;
                if (error > QuadratureShare * mass && !StepCutter.IsShortest(step, part))
                {
                    pending.Push(part.SecondHalf);
                    pending.Push(part.FirstHalf);
                    continue;
                }

                cutsLeft -= part.To < 1 ? 1 : 0;
                if (cutsLeft < 0 || error > TolerableShare * mass || HidesTooMuch(part))
                    return step.Time(part.From);
                parts.Add(part);
            }
        }

        return null;
    }

    /// <summary>
    /// Moving a stretch of the formula by a rounding of its time changes the integral by that times its variation.
    /// </summary>
    private double MeasureRounding()
    {
        List<StepPart> whole = [new StepPart(0, 1)];
        double before = values.RunAt(steps[0].First);
        double change = 0;
        double integral = 0;
        for (int index = 0; index < steps.Length; index++)
        {
            foreach (StepPart part in Parts.GetValueOrDefault(index, whole))
            {
                double time = steps[index].Time((part.From + part.To) / 2);
                double value = values.RunAt(time);
                if (double.IsFinite(value - before))
                {
                    change += Math.Abs((value - before) * time) * Vectors.Epsilon;
                    integral += Math.Abs(value) * part.Share * steps[index].Size;
                }

                before = value;
            }
        }

        return integral > 0 ? change / integral : 0;
    }

    private bool HidesTooMuch(StepPart part) =>
        On(part) is > TolerableShare / NegligibleShare and < double.PositiveInfinity;

    private double QuadratureError(StepPart part) =>
        Math.Abs(Integral(part) - Integral(part.FirstHalf) - Integral(part.SecondHalf));

    private double Integral(StepPart part)
    {
        (double[] nodes, double[] weights) = Legendre.Gauss(GaussPoints);
        double sum = 0;
        for (int i = 0; i < nodes.Length; i++)
            sum += weights[i] * values.RunAt(step.Time(part.From + (nodes[i] * part.Share)));

        return sum * part.Share * step.Size;
    }
}
