using Adjoint.ErrorEstimation.Quantities;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward;
using Adjoint.Forward.Marching;
using Adjoint.Forward.RungeKutta;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Trust.Shocks;

/// <summary>
/// Solves the problem once with a monotone scheme, in steps as long as its waves allow, and keeps only the quantities.
/// </summary>
internal sealed class MonotoneRun
{
    private static readonly Scheme Scheme = PareschiRusso.Ssp222();

    private readonly EstimationSetup setup;
    private readonly MonotoneSystem monotone;
    private readonly QuantityMeter[] meters;
    private readonly March march;
    private readonly double leastPartsOfStep;
    private Checkpoint position;
    private long workLeft;

    public MonotoneRun(EstimationSetup setup, IConservationLaw law, int halvings)
    {
        this.setup = setup;
        monotone = law.Monotone(halvings);
        SplitSystem system = monotone.System;
        meters = [.. setup.Simulation.Qois.Select(qoi => new QuantityMeter(qoi.On(system), system))];
        march = new March(system, Scheme, degree: 1);
        march.Stepper.IsRecording = false;
        position = march.Start;

        // The waves do not see how fast sources, diffusion or data act, and what the steps miss of those has to fall
        // too.
        bool hasOtherRates =
            !system[Side.Implicit].IsEmpty
            || system.Problem.Formulas.Any(keyed => keyed.Formula.Uses(VariableKind.Time));
        leastPartsOfStep = hasOtherRates ? Math.Pow(2, halvings + 2 - law.LeastHalvings) : 0;
    }

    /// <summary>The steps so far, times the length of a state.</summary>
    public long Work { get; private set; }

    /// <summary>The value of each quantity, or null if the run fails or needs more work than it may take.</summary>
    public double[]? TrySolve(long mostWork, Action<double> report)
    {
        workLeft = mostWork;
        try
        {
            foreach ((Interval stretch, double leastSteps) in Stretches())
            {
                if (!TryCross(stretch, leastSteps, report))
                    return null;
            }
        }
        catch (ComputationException)
        {
            return null;
        }

        double[] values = Array.ConvertAll(meters, meter => meter.Value);
        return Array.TrueForAll(values, double.IsFinite) ? values : null;
    }

    /// <summary>
    /// The forward steps as the data cut them; or, where only the waves set the pace, all from break to break.
    /// </summary>
    private IEnumerable<(Interval Stretch, double LeastSteps)> Stretches()
    {
        Interval[] steps = setup.Steps;
        if (leastPartsOfStep == 0 && setup.Features.CutCount == 0)
        {
            double[] stops = TimeGrid.Stops(setup.Forward.Problem);
            for (int i = 1; i < stops.Length; i++)
                yield return (Interval.Between(stops[i - 1], stops[i], stops), 1);
            yield break;
        }

        for (int index = 0; index < steps.Length; index++)
        {
            double[] cuts = setup.Features.Cuts(index);
            for (int i = 0; i <= cuts.Length; i++)
            {
                StepPart part = StepPart.Between(cuts, i);
                yield return (steps[index].Part(part.From, part.To), Math.Max(1, leastPartsOfStep));
            }
        }
    }

    /// <summary>
    /// Steps keep their size while the waves allow it, so that they share the factors of the implicit side.
    /// </summary>
    private bool TryCross(Interval stretch, double leastSteps, Action<double> report)
    {
        double done = 0;
        double share = 0;
        double stepsLeft = 0;
        while (done < 1)
        {
            double[] start = (done == 0 ? march.Events?.Into(stretch, position.State)?.After : null) ?? position.State;
            double longestShare = monotone.BeginStep(stretch.Time(done), start) / stretch.Size;
            double needed = Math.Max(1, StepCounts.RoundUp((1 - done) * Math.Max(leastSteps, 1 / longestShare)));
            if (!(needed * monotone.System.WholeSize <= workLeft))
                return false;
            if (needed > stepsLeft || needed < stepsLeft / 2)
            {
                stepsLeft = needed;
                share = (1 - done) / needed;
            }

            stepsLeft--;
            double next = stepsLeft == 0 ? 1 : done + share;
            Step(stretch.Part(done, next) with { Size = share * stretch.Size });
            done = next;
            report((stretch.Time(done) - setup.Steps[0].Start) / (setup.Steps[^1].End - setup.Steps[0].Start));
        }

        return true;
    }

    private void Step(in Interval interval)
    {
        (TimeStep step, position) = march.Step(position, interval);
        Work += monotone.System.WholeSize;
        workLeft -= monotone.System.WholeSize;
        StepPart whole = new(0, 1);
        foreach (QuantityMeter meter in meters)
            meter.Add(step: 0, whole, interval, new StepPath(step, whole));
    }
}
