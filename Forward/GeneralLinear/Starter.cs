using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.GeneralLinear;

/// <summary>The steps of a <see cref="Starter"/> so far, while they are too short for a stage vector.</summary>
/// <param name="Pieces">Their solution.</param>
/// <param name="UsableFrom">The earliest time at which a stage may lie.</param>
internal sealed record UnfinishedStart(StartingPiece[] Pieces, double UsableFrom) : History
{
    public override int Vectors => Pieces.Sum(piece => piece.Changes.Length + 1);
}

/// <summary>
/// Takes the first steps, and those after a break, until they hold a whole stage vector. It reads both the steps and
/// the stages off a <see cref="StartingSolution"/>. Its steps join the trajectory like any other.
/// </summary>
internal sealed class Starter(SplitSystem system, GeneralLinearScheme scheme, int degree)
{
    // A first step whose first piece is this many times shorter was halved five times. It holds a layer or a jump, and
    // its values would spoil the stage vector.
    private const double LayerShortening = 30;

    // The share of a step by which rounding may put a stage before the usable time.
    private const double TimeRoundOff = 1e-6;

    private const string CrossesWithGivenValues =
        $"{nameof(Ode.StartingValues)} would replace the steps that locate an event's crossing. Leave them out.";

    private readonly Func<double, double[]>? givenValues = GivenValuesOf(system);
    private readonly double[] positions = Interpolant.ChebyshevPositions(degree);
    private readonly StartingSolver solver = new(system, scheme.Order);

    /// <summary>Takes a step. Its history is a <see cref="StageVector"/> once the start is finished.</summary>
    public (TimeStep Step, History History) Advance(in Interval interval, double[] state, UnfinishedStart? before)
    {
        StartingSolution solution = new(system, scheme.Order, solver, before?.Pieces ?? [], givenValues);
        double[] end = solution.Extend(interval, state);
        (TimeStep step, double[] change) = Interpolate(solution, interval, state, end);

        double[] nodes = scheme.Limit.Nodes;
        double usableFrom = before?.UsableFrom ?? FirstUsableTime(solution, interval);
        double earliestStage = interval.Start + (nodes.Min() * interval.Size);
        if (earliestStage < usableFrom - (TimeRoundOff * interval.Size) || Overshoots(interval))
            return (step, new UnfinishedStart([.. solution.Pieces], usableFrom));

        if (nodes.Max() > 1)
            solution.Extend(interval.Part(1, nodes.Max()), end);
        StageVector stages = ReadStages(solution, interval, step.End(), change);
        Forget();
        return (step, stages);
    }

    /// <summary>Drops the factors, which are large, and not needed again before a break.</summary>
    public void Forget() => solver.Forget();

    /// <summary>Whether a stage would read data from beyond a break.</summary>
    public bool Overshoots(in Interval interval)
    {
        bool endsAtBreak = interval.Last != interval.End && interval.End < system.Problem.EndTime;
        return endsAtBreak && scheme.Limit.Nodes[^1] > 1;
    }

    private static Func<double, double[]>? GivenValuesOf(SplitSystem system)
    {
        if (system.StartingValues is not null && system.Problem.HasCrossings)
            throw new ProblemException(CrossesWithGivenValues);
        return system.StartingValues;
    }

    private static double FirstUsableTime(StartingSolution solution, in Interval firstStep)
    {
        bool holdsLayer = solution.Pieces[0].Interval.Size < firstStep.Size / LayerShortening;
        return holdsLayer ? firstStep.End : firstStep.Start;
    }

    private static double[] Difference(double[] value, double[] origin)
    {
        double[] difference = [.. value];
        Vectors.AddScaled(difference, -1, origin);
        return difference;
    }

    /// <summary>The step's polynomial, and the change of the solution over it.</summary>
    private (TimeStep Step, double[] Change) Interpolate(
        StartingSolution solution,
        Interval interval,
        double[] start,
        double[] end
    )
    {
        double[] times = [.. positions.Select(position => interval.Start + (position * interval.Size))];
        double[] change = Difference(end, start);
        double[][] offsets = [change, .. times.Skip(1).Select(time => Difference(solution.At(time), start))];
        double[][] explicitShares = [.. times.Select(time => solution.ExplicitShare(interval.Start, time))];
        return (new Interpolant(positions).Build(system, interval, start, offsets, explicitShares), change);
    }

    private StageVector ReadStages(StartingSolution solution, in Interval interval, double[] end, double[] change)
    {
        double[] nodes = scheme.Limit.Nodes;
        StageVector stages = StageVector.Empty(interval.Size, nodes.Length, change);
        for (int i = 0; i < nodes.Length; i++)
        {
            double time = interval.Start + (nodes[i] * interval.Size);
            double[] value = solution.At(time);
            stages.Offsets[i] = Difference(value, end);
            stages.ExplicitShares[i] = solution.ExplicitShare(interval.End, time);

            // A stage at a break reads the data of this side of it.
            double dataTime = Math.Max(solution.Pieces[0].Interval.First, interval.Time(nodes[i]));
            stages.ExplicitRates[i] = new double[system.Size];
            stages.ImplicitRates[i] = new double[system.Size];
            solution.PrepareSystemAt(dataTime);
            system[Side.Explicit].Evaluate(dataTime, value, stages.ExplicitRates[i]);
            system[Side.Implicit].Evaluate(dataTime, value, stages.ImplicitRates[i]);
        }

        return stages;
    }
}
