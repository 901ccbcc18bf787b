using System.Numerics.Tensors;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.Marching;

/// <summary>
/// Classic local error control. Each step is compared with its embedded scheme, or else with two steps of half its
/// size. The next size is Safety * (tolerance / error)^exponent times the last, within limits.
/// </summary>
internal sealed class StepControl(SplitSystem system, Scheme scheme, double tolerance)
{
    // A run that needs more is stuck, most likely at a stability limit.
    private const int MostSteps = 1_000_000;

    // Steps aim a little below the tolerance, since a rejected one is wasted.
    private const double Safety = 0.9;

    // The first step is this many times shorter than the span, since nothing is known of the solution yet.
    private const double SpanOverFirstStep = 1000;

    // A scheme with an embedded one accepts its starting step unchecked, so that step has to be tiny.
    private const double LongestUncheckedStep = 1e-4;

    // Even where nothing happens, steps stay this many times shorter than the span, so that they see data that start.
    private const double SpanOverLongestStep = 10;

    // A step below this share of its time has only three digits left. Near 0, a share of the span stands for the time.
    private const double LeastShareOfTime = 1e-13;
    private const double LeastTimeOverSpan = 1e-10;

    // So many steps before a stop are evened out, so that the last is no sliver.
    private const int EvenedSteps = 5;

    // The embedded pairs here estimate a global error of order 2.
    private const double EmbeddedExponent = 0.5;

    // How far one error estimate may shrink a step. The embedded schemes build on the step before, and bear less.
    private const double LeastRatio = 0.2;
    private const double LeastEmbeddedRatio = 0.5;

    // An unknown that starts at 0, or passes through it, is measured against this share of its feed, or of
    // the largest unknown if all have one scale.
    private const double ShareOfFeed = 1e-3;

    // Unknowns have one scale if each is fed to, or starts at, at least this share of the largest, and none
    // is fed so much that its floor would be above the largest.
    private const double LeastShareOfOneScale = 1e-2;

    // Feeds change slowly, so their Jacobian is renewed only when the number of steps has grown by this factor.
    private const double StepsBetweenFeeds = 1.5;

    private readonly March march = new(system, scheme);
    private readonly FieldScales scales = system.CreateScales();
    private readonly double[] difference = new double[system.Size];
    private readonly LeastSizes leastSizes = new(system);
    private Jacobian? jacobian;
    private bool hasOneScale = system.Unknowns.Count == 1 || system.IsUniformGrid();

    // Why the latest rejected step was rejected, unless that was for its error.
    private ComputationException? latestFailure;
    private int attempts;
    private int attemptsAtFeeds;

    /// <summary>
    /// Finds the times between the steps. A caller that needs no trajectory can watch the accepted states instead.
    /// </summary>
    /// <exception cref="ComputationException">The steps shrink to nothing.</exception>
    public double[] FindTimes(Action<double> report, Action<double, double[]>? accepted = null)
    {
        double[] stops = TimeGrid.Stops(system.Problem);
        double span = stops[^1] - stops[0];
        List<double> times = [stops[0]];
        CrossingMarch? crossings = system.Problem.HasCrossings ? new CrossingMarch(system, march) : null;
        march.Stepper.IsRecording = crossings is not null;
        int[]? triggers = null;
        double now = stops[0];
        Checkpoint position = march.Start;
        leastSizes.Accept(stops[0], position.State);
        double size = FirstSize(span);
        foreach (double stop in stops.Skip(1))
        {
            while (now != stop)
            {
                report((now - stops[0]) / span);
                if (size < LeastSize(now, span) || times.Count > MostSteps)
                {
                    string? cause = latestFailure?.Message;
                    throw new ComputationException(MarchMessages.StepsVanish(now, times.Count, size, cause));
                }

                Interval interval = Interval.Between(now, EndOfStep(now, size, stop), stops).After(triggers);
                (double error, TimeStep? step, Checkpoint next) = Attempt(position, interval);
                if (error <= tolerance)
                {
                    (double taken, position, triggers) = crossings?.Shorten(position, step!, next) ?? (1, next, null);
                    now = interval.Until(taken).End;
                    leastSizes.Accept(now, position.State);
                    accepted?.Invoke(now, position.State);

                    // A crossing is no time of the grid. The run finds it again.
                    if (taken == 1)
                        times.Add(now);
                }

                size = Math.Min(span / SpanOverLongestStep, interval.Size * SizeRatio(error));
            }
        }

        return [.. times];
    }

    private static double LeastSize(double now, double span) =>
        LeastShareOfTime * Math.Max(Math.Abs(now), LeastTimeOverSpan * span);

    private static double EndOfStep(double now, double size, double stop)
    {
        double left = stop - now;

        // Evened steps that grow by a round ratio often fit a whole number of times, where round-off must not decide.
        double steps = StepCounts.RoundUp(left / size);
        if (steps <= 1)
            return stop;
        return now + (steps <= EvenedSteps ? left / steps : size);
    }

    private double FirstSize(double span)
    {
        double size = span / SpanOverFirstStep;
        return scheme.HasEmbeddedScheme ? Math.Min(size, Math.Min(LongestUncheckedStep, tolerance)) : size;
    }

    /// <summary>The size of the next step over that of one with this error.</summary>
    private double SizeRatio(double error)
    {
        double exponent = scheme.HasEmbeddedScheme ? EmbeddedExponent : 1.0 / (scheme.Order + 1);
        double leastRatio = scheme.HasEmbeddedScheme ? LeastEmbeddedRatio : LeastRatio;
        double ratio = Safety * Math.Pow(tolerance / error, exponent);
        return Math.Clamp(ratio, leastRatio, scheme.LargestStepRatio);
    }

    /// <summary>Takes a step and estimates its error. A failure gives no step, and an infinite error.</summary>
    private (double Error, TimeStep? Step, Checkpoint Next) Attempt(in Checkpoint from, in Interval interval)
    {
        try
        {
            (TimeStep step, Checkpoint next) = march.Step(from, interval);
            double error = scheme.HasEmbeddedScheme ? EmbeddedError(next) : ErrorByHalving(from, interval, next);
            if (error > tolerance)
                latestFailure = null;
            return (error, step, next);
        }
        catch (ComputationException failure)
        {
            latestFailure = failure;
            return (double.PositiveInfinity, null, from);
        }
    }

    /// <summary>A starting step has no embedded error. It gets the one that accepts it and keeps its size.</summary>
    private double EmbeddedError(in Checkpoint next) => next.History?.LocalError ?? (Safety * Safety * tolerance);

    /// <summary>Richardson's estimate: two half steps leave 2^-order of the error of the whole one.</summary>
    private double ErrorByHalving(in Checkpoint from, in Interval interval, in Checkpoint whole)
    {
        Checkpoint middle = march.Step(from, interval.Part(0, 0.5)).Next;
        Checkpoint halved = march.Step(middle, interval.Part(0.5, 1)).Next;
        TensorPrimitives.Subtract(whole.State, halved.State, difference);

        RenewFeeds(interval.First, from.State);
        scales.Reset(from.State);
        scales.Include(halved.State);
        scales.Include(hasOneScale ? leastSizes.FromPast : leastSizes.For(interval, halved.State));
        scales.Widen(ShareOfFeed);

        return scales.Norm(difference) / (1 - Math.Pow(2, -scheme.Order));
    }

    private void RenewFeeds(double time, double[] state)
    {
        attempts++;
        if (hasOneScale || attempts < StepsBetweenFeeds * attemptsAtFeeds)
            return;

        attemptsAtFeeds = attempts;
        jacobian ??= system.CreateJacobian(new TermSum(system.Terms.Where(term => term is not Stabilization)));
        jacobian.Update(time, state);
        Couplings? couplings = jacobian.FindCouplings();
        if (attempts == 1 && couplings is not null && HaveOneScale(couplings, state))
        {
            hasOneScale = true;
            jacobian = null;
            return;
        }

        scales.Follow(couplings);
    }

    private bool HaveOneScale(Couplings couplings, double[] state)
    {
        double[] sizes = new double[system.Unknowns.Count];
        Fields.Measure(sizes, state, system.VectorSpace);
        couplings.Spread(sizes, sizes);
        double least = LeastShareOfOneScale * VectorSpace.Local.MaxNorm(sizes);
        double mostFeed = least / (LeastShareOfOneScale * ShareOfFeed);
        return couplings.Feeds.Zip(couplings.SizesOfKind, Math.Max).All(size => size > least && size < mostFeed);
    }
}
