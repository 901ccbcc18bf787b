using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Results;

/// <summary>
/// Follows the formulas of all quantities in one pass over a solution, whose steps may have to be repeated.
/// </summary>
internal sealed class HistoryRecorder
{
    /// <summary>About one for each pixel of a plot.</summary>
    public const int SamplesInTime = 400;

    // The two sides of a break differ by rounding alone unless they differ by this share.
    private const double JumpShare = 1e-9;

    private readonly Trajectory solution;
    private readonly ILookup<int, Moment> moments;
    private readonly (QoiEstimate Qoi, string Key, Functional Functional, List<double> Values)[] formulas;
    private readonly List<double> times = [];
    private readonly double[] state;
    private readonly double[] latest;

    private HistoryRecorder(Estimation run)
    {
        solution = run.Solution;
        moments = run.Qois.Select(qoi => qoi.Verdict.Estimate.Moment).ToLookup(moment => moment.Step);
        formulas =
        [
            .. run.Qois.SelectMany(FormulasOf, (qoi, part) => (qoi, part.Key, part.Functional, new List<double>())),
        ];
        state = new double[solution.System.Size];
        latest = new double[formulas.Length];
    }

    public static ILookup<QoiEstimate, QoiHistory> Of(Estimation run)
    {
        HistoryRecorder recorder = new(run);
        for (int n = 0; n < run.Solution.StepCount; n++)
            recorder.Follow(n);
        double[] times = [.. recorder.times];
        return recorder.formulas.ToLookup(
            formula => formula.Qoi,
            formula => new QoiHistory(formula.Key, times.AsReadOnly(), formula.Values.AsReadOnly())
        );
    }

    private IEnumerable<(string Key, Functional Functional)> FormulasOf(QoiEstimate qoi)
    {
        AdjointData data = qoi.Qoi.On(solution.System);
        if (data.Final is not null)
            yield return (qoi.Qoi.FinalKey, data.Final);
        if (data.Integrand is not null)
            yield return (Qoi.IntegralKey, data.Integrand);
    }

    private void Follow(int index)
    {
        TimeStep step = solution[index];
        Interval interval = step.Interval;
        if (index == 0 || interval.FollowsBreak)
        {
            Evaluate(step, 0);
            if (index == 0 || step.Jump is not null || HasJumped())
                Keep(interval.Start);
        }

        int parts = (int)Math.Ceiling(SamplesInTime * interval.Size / (solution.Times[^1] - solution.Times[0]));
        IEnumerable<double> fractions = Enumerable
            .Range(1, parts)
            .Select(part => (double)part / parts)
            .Union(moments[index].Select(moment => moment.Fraction).Where(fraction => fraction > 0))
            .Order();
        foreach (double fraction in fractions)
        {
            Evaluate(step, fraction);
            Keep(fraction == 1 ? interval.End : interval.Start + (fraction * interval.Size));
        }
    }

    private void Evaluate(TimeStep step, double fraction)
    {
        step.Evaluate(fraction, state);
        for (int i = 0; i < formulas.Length; i++)
            latest[i] = formulas[i].Functional.Value(step.Interval.Time(fraction), state);
    }

    private bool HasJumped() =>
        formulas
            .Zip(latest, (formula, now) => Math.Abs(now - formula.Values[^1]) > JumpShare * Math.Abs(now))
            .Contains(true);

    private void Keep(double time)
    {
        times.Add(time);
        for (int i = 0; i < formulas.Length; i++)
            formulas[i].Values.Add(latest[i]);
    }
}
