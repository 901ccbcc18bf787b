using Adjoint.Backward;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Weights the rounding errors of the right-hand side with the adjoints, as their substeps pass. A rate is a sum whose
/// summands are rounded before they cancel, which leaves the precision times |J| |Y|. It is also read at a rounded
/// time, which leaves the precision times |t| |df/dt|.
/// </summary>
internal sealed class RateRounding
{
    // A product with random signs finds about a third of |J| |Y|, and each summand is rounded a few times.
    private const double RoundingsInRate = 4;

    // Only the size of |J| |Y| matters, so it is renewed in about this many steps of a run.
    private const int Renewals = 32;

    // Times below this many lengths of the run are rounded no worse than the states are.
    private const double LateSpans = 10;

    private const int SignSeed = 1;

    private readonly SplitSystem system;
    private readonly SweptQuantity[] quantities;
    private readonly TermSum terms;
    private readonly Random signs = new(SignSeed);
    private readonly int stepsPerRenewal;
    private readonly bool isLate;
    private readonly double[] summands;
    private readonly double[] work;
    private readonly double[] earlierRate;
    private int crossedSteps;

    /// <param name="setup">The systems and the steps.</param>
    /// <param name="quantities">They receive the rounding errors.</param>
    public RateRounding(EstimationSetup setup, SweptQuantity[] quantities)
    {
        system = setup.Richer;
        this.quantities = quantities;
        terms = new TermSum(system.Terms);
        stepsPerRenewal = 1 + (setup.Steps.Length / Renewals);

        double start = setup.Steps[0].Start;
        isLate = Math.Abs(start) > LateSpans * (setup.Steps[^1].End - start);
        summands = new double[system.Size];
        work = new double[system.Size];
        earlierRate = new double[isLate ? system.Size : 0];
    }

    /// <summary>About the largest magnitude of an eigenvalue at the end time, once a substep has passed.</summary>
    public double? FastestRate { get; private set; }

    /// <summary>Takes in a substep, for which the terms have been prepared.</summary>
    public void Observe(AdjointPiece piece)
    {
        FastestRate ??= piece.Jacobians[0].FastestRate();
        if (crossedSteps % stepsPerRenewal == 0)
            MeasureSummands(piece);
        AddCancellation(piece);
        if (isLate)
            AddTimeRounding(piece);
        if (piece.From == 0)
            crossedSteps++;
    }

    /// <summary>With random signs nothing cancels in J Y, and no matrix is needed.</summary>
    private void MeasureSummands(AdjointPiece piece)
    {
        double[] state = piece.States[0];
        for (int i = 0; i < work.Length; i++)
            work[i] = signs.Next(2) == 0 ? state[i] : -state[i];
        system.VectorSpace.FillHalo(work);
        piece.Jacobians[0].MultiplyTransposed(work, summands);
    }

    private void AddCancellation(AdjointPiece piece)
    {
        double weight = RoundingsInRate * Vectors.Epsilon * piece.Interval.Size;
        for (int q = 0; q < quantities.Length; q++)
            quantities[q].Cancellation += weight * system.VectorSpace.DotOfMagnitudes(summands, piece.Later[q]);
    }

    /// <summary>The change of the rate across the piece, at one state, stands for the integral of df/dt.</summary>
    private void AddTimeRounding(AdjointPiece piece)
    {
        double[] state = piece.States[0];
        double later = piece.Interval.Last;
        double earlier = piece.Interval.First;
        terms.Evaluate(later, state, work);
        terms.Evaluate(earlier, state, earlierRate);
        Vectors.AddScaled(work, -1, earlierRate);

        double shift = Vectors.Epsilon * Math.Abs(later);
        for (int q = 0; q < quantities.Length; q++)
        {
            double change = system.VectorSpace.DotOfMagnitudes(work, piece.Later[q]);
            if (quantities[q].Data.Integrand is { } integrand)
                change += Math.Abs(integrand.Value(later, state) - integrand.Value(earlier, state));
            quantities[q].TimeRounding += shift * change;
        }
    }
}
