using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Estimating;

/// <summary>
/// Finds the formula that made an estimate fail after the forward solve had finished. The adjoint and the quantities
/// evaluate formulas between the steps too, where the scheme did not.
/// </summary>
internal static class SweepFault
{
    // The polynomial of a step is looked at in this many equal parts.
    private const int PartsOfStep = 16;

    public static RangeFault? Find(Trajectory trajectory, IEnumerable<Qoi> qois)
    {
        SplitSystem system = trajectory.System;
        List<KeyedFormula> finals = [];
        List<KeyedFormula> integrands = [];
        foreach (Qoi qoi in qois)
        {
            AdjointData data = qoi.On(system);
            finals.AddRange(Keyed(qoi, qoi.FinalKey, data.Final));
            integrands.AddRange(Keyed(qoi, Qoi.IntegralKey, data.Integrand));
        }

        Sites sites = system.Problem.SitesOf(system);
        RangeScan atEnd = new(sites, finals);
        RangeScan throughout = new(sites, [.. integrands, .. system.Problem.Formulas]);
        RangeScan ofIntegrands = new(sites, integrands);
        Snapshot end = new(trajectory.Times[^1], [.. trajectory.Final]);
        return atEnd.Find(end)
            ?? atEnd.FindInfiniteSlope(end)
            ?? FirstAlong(trajectory, throughout.Find)
            ?? FirstAlong(trajectory, ofIntegrands.FindInfiniteSlope);
    }

    private static IEnumerable<KeyedFormula> Keyed(Qoi qoi, string key, Functional? functional) =>
        functional?.Formula is Formula formula ? [qoi.Placed(formula, qoi.PathOf(key))] : [];

    private static RangeFault? FirstAlong(Trajectory trajectory, Func<Snapshot, RangeFault?> find)
    {
        double[] state = new double[trajectory.System.Size];
        for (int n = 0; n < trajectory.StepCount; n++)
        {
            TimeStep step = trajectory[n];
            for (int part = 1; part <= PartsOfStep; part++)
            {
                double fraction = (double)part / PartsOfStep;
                step.Evaluate(fraction, state);
                if (find(new Snapshot(step.Interval.Time(fraction), state)) is RangeFault fault)
                    return fault;
            }
        }

        return null;
    }
}
