using Adjoint.Forward.GeneralLinear;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.Forward.External;

/// <summary>
/// Joins another solver's states by polynomials. The estimate holds for any continuous path through them, and is
/// sharpest for one with a small residual. So a step follows an accurate solution from its start, plus a ramp up to the
/// solver's local error. Unlike a polynomial through rates, that does not swing on a stiff problem.
/// </summary>
internal sealed class ExternalStepper(SplitSystem system, ExternalScheme scheme, int degree) : Stepper(system)
{
    private readonly double[] positions = Interpolant.ChebyshevPositions(degree);
    private readonly Interpolant interpolant = new(Interpolant.ChebyshevPositions(degree));
    private readonly StartingSolver solver = new(system, scheme.Order);

    public override void Forget() => solver.Forget();

    public override (TimeStep Step, History? History) Advance(in Interval interval, double[] state, History? history)
    {
        IReadOnlyList<double>? given = scheme.StateAt(interval.End, System.Problem);
        double[][] offsets;
        try
        {
            offsets = AccurateOffsets(interval, state);
        }
        catch (ComputationException) when (given is not null)
        {
            // No solution goes on from a state that is far off. A straight line does, and the check judges it.
            offsets = Vectors.Allocate(degree, state.Length);
        }

        // At a break that the solver has stepped over, its error counts to the rest of that step.
        if (given is not null)
        {
            double[] localError = [.. given.Select((value, entry) => value - state[entry] - offsets[0][entry])];
            for (int i = 0; i < degree; i++)
                Vectors.AddScaled(offsets[i], positions[i], localError);
        }

        // The rates that the solver used are unknown. With each side's own, the residual counts to E1t.
        TimeStep step = interpolant.Build(System, interval, state, offsets, explicitShares: offsets);
        foreach (ref Sample sample in step.Samples.AsSpan())
            sample = sample with { Rate = null };
        return (step, null);
    }

    private double[][] AccurateOffsets(Interval interval, double[] start)
    {
        StartingSolution solution = new(System, scheme.Order, solver, earlier: [], startingValues: null);
        double[] end = solution.Extend(interval, start);
        IEnumerable<double[]> inner = positions
            .Skip(1)
            .Select(at => solution.At(interval.Start + (at * interval.Size)));
        return [.. inner.Prepend(end).Select(value => value.Zip(start, (to, from) => to - from).ToArray())];
    }
}
