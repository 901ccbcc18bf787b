using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Odes;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Formulas;
using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Results;

/// <summary>Warns of measured data that a run has read beyond their ends, as far as its nodes and steps show.</summary>
internal sealed class DataCautions(Estimation run)
{
    private readonly Trajectory solution = run.Solution;
    private readonly Problem problem = run.Solution.System.Problem;
    private readonly WrittenPde? written = (run.Solution.System.Problem as SemiDiscretization)?.Written;

    // Each watch, with the time up to which it follows the steps.
    private readonly List<(DataWatch Watch, double Until)> watches = [];
    private Sites? sites;

    public static string[] Of(Estimation run) => [.. new DataCautions(run).Readings().Select(Describe)];

    private static string Describe(DataReading reading)
    {
        (double first, double last) = reading.Data.Ends;
        double kept = reading.Data.At(reading.Argument);
        return Invariant($"The data '{reading.Data.Name}' run from {first:g6} to {last:g6}, ")
            + Invariant($"but are used at {reading.Argument:g6}, where they keep their end value of {kept:g6}. ")
            + "The estimate does not know what that misses. Add rows, and check the argument's units.";
    }

    private static KeyedFormula Placed(Qoi qoi, Formula formula) =>
        qoi.Placed(qoi.Region is string region ? Formula.If(Formula.InRegion(region), formula, 0) : formula);

    /// <summary>For each of the data, the reading that lies farthest beyond an end.</summary>
    private IEnumerable<DataReading> Readings()
    {
        foreach (KeyedFormula keyed in written?.Pde.Formulas.Concat(written.FurtherFormulas) ?? problem.Formulas)
            Watch(keyed, until: problem.EndTime);
        foreach (Equation equation in ((written?.Pde ?? problem) as Pde)?.Equations ?? [])
        {
            foreach (Formula formula in (Formula[])[equation.Initial, equation.Capacity])
            {
                WatchAt(
                    new KeyedFormula("", equation.Unknown, formula),
                    [new(problem.StartTime, solution.System.Initial)]
                );
            }
        }

        foreach (StateEvent stateEvent in problem.Events)
        {
            IEnumerable<Snapshot> before = solution
                .Events.Where(happened => happened.Name == stateEvent.Name)
                .Select(happened => new Snapshot(happened.Time, solution.Before(happened.Time)));
            foreach (KeyedFormula change in stateEvent.Changes)
                WatchAt(change, before);
        }

        foreach (QoiEstimate qoi in run.Qois)
            WatchQuantity(qoi);
        FollowSteps();
        return watches
            .SelectMany(entry => entry.Watch.FarthestReadings())
            .Concat(run.Simulation.ConstantReadings.Where(reading => reading.Excess > 0))
            .GroupBy(reading => reading.Data, (_, readings) => readings.MaxBy(reading => reading.Excess));
    }

    private void WatchQuantity(QoiEstimate qoi)
    {
        double until = qoi.Qoi.Search is { Condition: null } ? qoi.Qoi.Time ?? problem.EndTime : qoi.Time;
        Qoi formulas = written is null ? qoi.Qoi : qoi.Qoi.Written ?? qoi.Qoi;
        foreach (KeyedFormula keyed in formulas.FormulasOverTime)
            Watch(Placed(formulas, keyed.Formula), until);
        if (formulas.FinalFormula is { } final && DataWatch.IsNeededFor(final))
            WatchAt(Placed(formulas, final), [new(qoi.Time, qoi.State())]);
    }

    private DataWatch[] Watch(KeyedFormula keyed, double until)
    {
        if (!DataWatch.IsNeededFor(keyed.Formula))
            return [];
        sites ??= written?.CreateSites() ?? problem.SitesOf(solution.System);
        DataWatch[] added = [.. DataWatch.Of(keyed, sites)];
        watches.AddRange(added.Select(watch => (watch, until)));
        return added;
    }

    private void WatchAt(KeyedFormula keyed, IEnumerable<Snapshot> snapshots)
    {
        foreach (DataWatch watch in Watch(keyed, until: double.NegativeInfinity))
        {
            foreach (Snapshot at in snapshots)
                watch.See(at);
        }
    }

    /// <summary>Steps that were not kept are computed again only if a formula needs their states.</summary>
    private void FollowSteps()
    {
        for (int n = 0; n < solution.StepCount; n++)
        {
            Interval step = solution.Intervals[n];
            foreach ((DataWatch watch, double until) in watches)
            {
                if (step.Start >= until || (watch.IsFixed && n > 0))
                    continue;
                if (n == 0 || step.FollowsBreak)
                    watch.See(new Snapshot(step.First, watch.UsesState ? solution[n].Start : []));
                if (step.Last <= until)
                    watch.See(new Snapshot(step.Last, watch.UsesState ? solution[n].End() : []));
            }
        }
    }
}
