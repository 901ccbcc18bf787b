using Adjoint.Backward;
using Adjoint.Forward.Events;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.ErrorEstimation.Quantities;

/// <summary>Seeks an extreme, or the first time that a condition holds, along the pieces of a solution.</summary>
internal sealed class MomentSearch(AdjointData quantity, int size)
{
    // A piece that ends at an event with the same condition reaches its threshold only to round-off. A level counts as
    // reached if it lacks this share of its rise over the piece.
    private const double ReachedShare = 1e-10;

    private readonly Search search = quantity.Search!;
    private readonly PathScan scan = new(
        (time, state) => quantity.Search!.Level(quantity.Final!.Value(time, state)),
        quantity.Enclosure,
        size
    );
    private readonly List<Probe> turns = [];
    private double bestLevel = double.NegativeInfinity;
    private Moment? best;

    /// <summary>Whether no later piece can change the result.</summary>
    public bool IsOver => search.Condition is not null && best is { IsNever: false };

    public Moment Moment => best! with { Turns = turns };

    public double Value => search.Condition is null ? search.Sign * bestLevel : best!.Time;

    /// <summary>Takes in the next piece, up to a fraction of it.</summary>
    public void Add(int step, StepPart part, in Interval piece, IPath path)
    {
        List<Probe> samples = scan.Of(piece, path);
        for (int i = 0; i < samples.Count && !IsOver; i++)
        {
            Probe sample = samples[i];
            Follow(new Probe(piece.Time(sample.Place), sample.Value));
            if (search.Condition is null && sample.Value > bestLevel)
            {
                bestLevel = sample.Value;
                best = At(step, part, piece, sample.Place);
            }
            else if (search.Condition is not null && sample.Value > 0)
            {
                double root = i == 0 ? 0 : Brackets.FirstPositive(scan.At, samples[i - 1], sample, Vectors.Epsilon);
                best = At(step, part, piece, root) with { IsSudden = i == 0 };
            }
        }

        if (search.Condition is null || IsOver)
            return;
        double rise = samples[^1].Value - samples.Min(sample => sample.Value);

        // A margin that rests at 0, as that of a switch on its threshold, reaches nothing.
        bool isReached = samples[^1].Value > samples[^2].Value && -samples[^1].Value < ReachedShare * rise;
        best = At(step, part, piece, 1) with { IsNever = !isReached };
    }

    private static Moment At(int step, StepPart part, in Interval piece, double fraction) =>
        fraction == 1
            ? new Moment(step, part.To, piece.End)
            : new Moment(step, part.From + (fraction * part.Share), piece.Start + (fraction * piece.Size));

    /// <summary>A value that goes on in the direction of the last two replaces the last.</summary>
    private void Follow(Probe next)
    {
        if (turns is [.., Probe earlier, Probe last] && (next.Value - last.Value) * (last.Value - earlier.Value) >= 0)
            turns[^1] = next;
        else
            turns.Add(next);
    }
}
