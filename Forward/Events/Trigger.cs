using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.Forward.Events;

/// <summary>The condition of one event, on one system.</summary>
internal sealed class Trigger
{
    // Along the first tangent of a piece, this share of it shows which way the margin moves.
    private const double TangentShare = 1e-3;

    // A flight that ends before the scan's first sample is sought at fractions that fall by this factor, so many times.
    private const double ShorterFlight = 0.1;
    private const int ShorterFlights = 8;

    private readonly string name;
    private readonly Condition condition;
    private readonly PathScan scan;

    public Trigger(StateEvent stateEvent, SplitSystem system)
    {
        ProblemException.ThrowUnless(system.HasPlainStates, $"{EventMessages.NeedsOde}");
        name = stateEvent.Name;
        condition = stateEvent.Condition!;
        Margin = system.Observe(condition.Margin, location: default);
        scan = new PathScan(Level, PathEnclosure.OfScan(system, condition.Margin, point: null), system.Size);
    }

    /// <summary>It is positive where the condition holds.</summary>
    public Functional Margin { get; }

    public double Level(double time, double[] state) => condition.Level(Margin.Value(time, state));

    /// <summary>Two fractions of a piece between which the condition first turns true, if it does.</summary>
    /// <param name="piece">Its times.</param>
    /// <param name="path">Its solution.</param>
    /// <param name="fired">The jump at its start, if this condition has just caused that.</param>
    /// <exception cref="ChatterException">It turns false for a time that is too short to be seen.</exception>
    public (double From, double To)? FirstCrossing(in Interval piece, IPath path, Jump? fired)
    {
        List<Probe> samples = scan.Of(piece, path);
        int first = 0;
        bool isAtThreshold = fired is not null && IsAtThreshold(samples[0].Value, piece.First, fired);
        if (isAtThreshold && !IsLeaving(piece, path, fired!.After))
        {
            // The solution goes on into the condition, whichever side of it round-off has left it on.
            first = samples.FindIndex(sample => sample.Value > 0);
        }
        else if (
            isAtThreshold
            && samples.TrueForAll(sample => sample.Value > 0)
            && samples[^1].Value >= samples[0].Value
        )
        {
            return ShortFlight(samples[1].Place) ?? throw new ChatterException(name, piece.Start);
        }

        for (int i = first + 1; first >= 0 && i < samples.Count; i++)
        {
            if (samples[i - 1].Value <= 0 && samples[i].Value > 0)
                return (samples[i - 1].Place, samples[i].Place);
        }

        return null;
    }

    /// <summary>
    /// Whether an event has left the level where the crossing was, or has put it exactly on a threshold at which the
    /// condition holds, as h = 0 does for h &lt;= 0.
    /// </summary>
    private bool IsAtThreshold(double level, double time, Jump fired) =>
        level is > 0 and <= Scalars.Tiny || level == Level(time, fired.Before);

    /// <summary>Richardson's rule takes the curvature out of two short chords, which leaves the tangent.</summary>
    private bool IsLeaving(in Interval piece, IPath path, double[] start)
    {
        double[] near = new double[start.Length];
        double[] far = new double[start.Length];
        path.Evaluate(TangentShare, near);
        path.Evaluate(2 * TangentShare, far);
        double[] along = new double[start.Length];
        for (int i = 0; i < start.Length; i++)
            along[i] = start[i] + (2 * (near[i] - start[i])) - ((far[i] - start[i]) / 2);
        return Level(piece.Time(TangentShare), along) < Level(piece.First, start);
    }

    private (double From, double To)? ShortFlight(double end)
    {
        for (int i = 0; i < ShorterFlights; i++, end *= ShorterFlight)
        {
            if (scan.At(ShorterFlight * end) <= 0)
                return (ShorterFlight * end, end);
        }

        return null;
    }
}
