using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Adds what parameters do by moving jumps of the terms in time. If F jumps from F- to F+, each unit of delay adds
/// phi . (F- - F+) to the quantity.
/// </summary>
internal sealed class MovedJumps(
    SplitSystem system,
    Trajectory trajectory,
    LiftedStep lifted,
    SweptQuantity[] quantities,
    ParameterSet parameters,
    Tangent tangent,
    Obstacles[] obstacles
)
{
    // Jumps move together if their shifts differ by less than this share.
    private const double SameShift = 1e-6;

    // The polynomials round a kink off, and so put an extreme that lies on it up to so many steps away.
    private const double StepsOfRounding = 2;

    // A kink of prescribed values is in their own derivative already.
    private readonly TermSum terms = new(system.Terms.Where(term => !term.IsBoundaryData));
    private readonly double instant = Instant.Of(system.Problem);
    private readonly double[] state = new double[system.Size];
    private readonly double[] change = new double[system.Size];
    private readonly double[] work = new double[system.Size];

    // All jumps after this time have been added.
    private double done = double.PositiveInfinity;

    private Problem Problem => system.Problem;

    /// <summary>The pieces are cut at the data's jumps, so neither half of one holds two of the same formula.</summary>
    public void Observe(AdjointPiece piece)
    {
        done = Math.Min(done, Problem.EndTime + instant);
        double start = piece.Interval.Start;
        GoBackTo(piece.Interval.Time(0.5), piece);
        GoBackTo(start > Problem.StartTime ? start : start - instant, piece);
    }

    private void GoBackTo(double early, AdjointPiece piece)
    {
        while (early < done && LatestJump(early) is double time)
        {
            Add(time, piece);
            done = time - instant;
        }

        done = Math.Min(done, early);
    }

    private double? LatestJump(double early) => parameters.TimedJumps.Max(jump => TimeOf(jump, early, done));

    private double? TimeOf(TimedJump jump, double early, double late)
    {
        int lateSide = jump.SideAt(late);
        if (jump.SideAt(early) == lateSide)
            return null;
        while (late - early > instant / 4)
        {
            double middle = (early + late) / 2;
            if (jump.SideAt(middle) == lateSide)
                late = middle;
            else
                early = middle;
        }

        return late;
    }

    private void Add(double time, AdjointPiece piece)
    {
        double before = time - instant;
        double after = time + instant;
        TimedJump[] jumps = [.. parameters.TimedJumps.Where(jump => jump.HappensBetween(before, after))];
        string[] names =
        [
            .. jumps.SelectMany(jump => jump.Names.Where(name => !jump.Stays(name, before, after))).Distinct(),
        ];
        if (names.Length == 0)
            return;

        Interval step = lifted.Step.Interval;
        double fraction = Math.Clamp((time - step.Start) / step.Size, piece.From, piece.To);
        lifted.Evaluate(fraction, state);
        bool isInData = PrescribedValuesJump(time);
        terms.Evaluate(before, state, change);
        terms.Evaluate(after, state, work);
        Vectors.AddScaled(change, -1, work);
        bool isAlone = before > Problem.StartTime && !trajectory.Events.Any(one => Math.Abs(one.Time - time) < instant);
        foreach ((int q, SweptQuantity quantity) in quantities.Index())
        {
            double reach = quantity.Data.Search is null ? instant : StepsOfRounding * step.Size;
            if (time > quantity.Moment.Time + reach)
                continue;

            piece.Evaluate(q, fraction, work);
            double perDelay = system.VectorSpace.Dot(work, change);
            bool isFree = isAlone && time < quantity.Moment.Time - reach;
            foreach (string name in names)
            {
                double[] shifts = Array.ConvertAll(jumps, jump => jump.Shift(name, time));
                if (isInData)
                    obstacles[q].Add(name, GradientMessages.MovesJump);
                else if (!isFree || shifts.Max() - shifts.Min() > SameShift * Math.Abs(shifts[0]))
                    obstacles[q].Add(name, GradientMessages.JumpCoincides(time));
                else
                    tangent.Sums[q][parameters.IndexOf(name)] += perDelay * shifts[0];
            }
        }
    }

    /// <summary>The state itself then jumps, and not just its rate. Each unknown is tested in its own units.</summary>
    private bool PrescribedValuesJump(double time) =>
        Enumerable
            .Range(0, system.Unknowns.Count)
            .Any(unknown => Instant.HoldsJump(Problem, time, (early, late) => PrescribedChanges(early, late)[unknown]));

    /// <summary>The largest change of each unknown's prescribed values between two times.</summary>
    private double[] PrescribedChanges(double early, double late)
    {
        state.CopyTo(change, 0);
        state.CopyTo(work, 0);
        system.ImposeData(early, change);
        system.ImposeData(late, work);
        Vectors.AddScaled(change, -1, work);

        double[] sizes = new double[system.Unknowns.Count];
        Fields.Measure(sizes, change, system.VectorSpace);
        return sizes;
    }
}
