using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Watches a C# function of the time and the state for jumps along the computed solution. A jump that the state or a
/// parameter moves adds an impulse to the derivatives, which neither Jacobians nor differences show.
/// </summary>
/// <param name="function">The function.</param>
/// <param name="size">The number of its values.</param>
/// <param name="system">The system whose states it reads.</param>
/// <param name="lifted">The step that is loaded.</param>
internal sealed class CodeWatch(RateFunction function, int size, SplitSystem system, LiftedStep lifted)
{
    // Steps overlap by this share, since round-off leaves a gap between them in which a threshold may lie.
    private const double Overlap = 1e-7;

    // What a move of the state by this share does to the values is safely above their round-off.
    private const double NoiseMove = 1e-11;

    // A move by this share takes a threshold of the state out of a sliver, and hardly changes a jump's height.
    private const double ThresholdMove = 1e-6;

    // Round-off is measured at two fractions of a step, since at one it may happen to cancel.
    private static readonly double[] NoiseFractions = [0.31, 0.73];

    private readonly JumpScan scan = new(size, system.VectorSpace);
    private readonly Random random = new(1);
    private readonly double[] state = new double[system.Size];
    private readonly double[] change = new double[size];
    private readonly double[] work = new double[size];

    /// <summary>How much of each value may be round-off, in the step that was scanned last.</summary>
    public double[] Noise => scan.Noise;

    /// <summary>Adds an obstacle for each jump in the loaded step that may not be fixed in time.</summary>
    /// <param name="neighbours">The function with one parameter shifted, and that parameter's name.</param>
    /// <param name="obstacles">Those of the quantities that the step counts for.</param>
    public void Scan(IEnumerable<(string Name, RateFunction Function)> neighbours, IEnumerable<Obstacles> obstacles)
    {
        MeasureNoise();
        Interval interval = lifted.Step.Interval;
        double start = interval.Start > system.Problem.StartTime ? -Overlap : 0;
        double end = interval.End < system.Problem.EndTime ? 1 + Overlap : 1;
        foreach ((double from, double to) in scan.Find(Evaluate, start, end))
        {
            lifted.Evaluate(from, state);
            Move(ThresholdMove, atZero: system.VectorSpace.SizeOrOne(state));
            if (LacksJump(function, from, to))
            {
                foreach (Obstacles found in obstacles)
                    found.AddToAll(GradientMessages.CodeJumpsWithState(TimeAt(from)));
                return;
            }

            lifted.Evaluate(from, state);
            foreach ((string name, _) in neighbours.Where(neighbour => LacksJump(neighbour.Function, from, to)))
            {
                foreach (Obstacles found in obstacles)
                    found.Add(name, GradientMessages.MovesJumpInCode(TimeAt(from)));
            }
        }

        if (!scan.IsUnfinished)
            return;
        foreach (Obstacles found in obstacles)
            found.AddToAll(GradientMessages.CodeTooRough(interval.Start));
    }

    /// <summary>It ignores breaks, since a parameter may move a jump that lies on one.</summary>
    private double TimeAt(double fraction)
    {
        Interval interval = lifted.Step.Interval;
        return fraction == 1 ? interval.End : interval.Start + (fraction * interval.Size);
    }

    private void Evaluate(double fraction, double[] values)
    {
        lifted.Evaluate(fraction, state);
        function(TimeAt(fraction), state, values);
    }

    /// <summary>Whether the time alone fails to cause the latest jump, while the state is held.</summary>
    private bool LacksJump(RateFunction other, double from, double to)
    {
        other(TimeAt(to), state, change);
        other(TimeAt(from), state, work);
        Vectors.AddScaled(change, -1, work);
        return scan.Lacks(change);
    }

    private void MeasureNoise()
    {
        Array.Clear(Noise);
        foreach (double fraction in NoiseFractions)
        {
            Evaluate(fraction, work);
            Move(NoiseMove, atZero: 0);
            function(TimeAt(fraction), state, change);
            for (int i = 0; i < size; i++)
                Noise[i] = Math.Max(Noise[i], Math.Abs(change[i] - work[i]));
        }
    }

    /// <summary>
    /// Each entry moves by another amount, so that their differences move too. None changes its sign.
    /// </summary>
    private void Move(double share, double atZero)
    {
        for (int i = 0; i < state.Length; i++)
            state[i] += share * (1 + random.NextDouble()) * (state[i] == 0 ? atZero : state[i]);
    }
}
