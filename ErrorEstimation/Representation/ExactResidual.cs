using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.Forward.Features;
using Adjoint.Forward.Stepping;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Integrates each term at the computed solution against the adjoint, on the adjoint's own substeps. This is the first
/// half of E2 and E3, and all of E4. On the way it keeps what the <see cref="DiscreteResidual"/> needs of the adjoint.
/// </summary>
internal sealed class ExactResidual(
    SplitSystem system,
    LiftedStep lifted,
    SweptQuantity[] quantities,
    ISweepExtension? extension
)
{
    private readonly double[][] adjoints = Vectors.Allocate(quantities.Length, system.Size);
    private readonly double[] termRate = new double[system.Size];
    private readonly double[] physicalRate = new double[extension is null ? 0 : system.Size];
    private readonly TimeIntegral timeIntegral = new(system.Size);

    public void Observe(AdjointPiece piece)
    {
        system.Prepare(piece.Interval, piece.Rule.Stages - 1);
        for (int node = 0; node < piece.Rule.Stages; node++)
            AddNode(piece, node);
        for (int q = 0; q < quantities.Length; q++)
        {
            if (piece.HasBegun[q] && quantities[q].Data.Integrand is not null)
                AddIntegral(piece, quantities[q]);
        }

        KeepAtSamples(piece);
    }

    private void AddNode(AdjointPiece piece, int node)
    {
        for (int q = 0; q < quantities.Length; q++)
            piece.AtNode(q, node, adjoints[q]);
        Array.Clear(physicalRate);
        for (int term = 0; term < system.Terms.Length; term++)
            AddTerm(piece, node, term);
        extension?.ObserveNode(new ResidualNode(piece, node, physicalRate, adjoints), quantities);
        AddToMoments(piece, node);
    }

    private void AddTerm(AdjointPiece piece, int node, int index)
    {
        Term term = system.Terms[index];
        term.SetRate(piece.Time(node), piece.States[node], termRate);
        for (int q = 0; q < quantities.Length; q++)
            quantities[q].Contributions.AddTerm(index, piece.Weight(node), termRate, adjoints[q]);

        if (term is Stabilization stabilization)
            AddViscosity(stabilization, piece.States[node], piece.Weight(node));
        else if (extension is not null)
            Vectors.AddScaled(physicalRate, 1, termRate);
    }

    /// <summary>The exact problem has no stabilisation, so what its side gained by it is taken back as E4.</summary>
    private void AddViscosity(Stabilization stabilization, double[] state, double weight)
    {
        for (int q = 0; q < quantities.Length; q++)
        {
            Contributions contributions = quantities[q].Contributions;
            contributions.AddRicher(Part.Viscosity, -weight, termRate, adjoints[q]);
            stabilization.AddCellShares(state, adjoints[q], -weight, contributions.ViscosityByCell);
        }
    }

    private void AddToMoments(AdjointPiece piece, int node)
    {
        TimeStep step = lifted.Step;
        for (int j = 0; j < step.Slopes.Length; j++)
        {
            double weight = piece.Weight(node) / step.Interval.Size * Legendre.Value(j, piece.Fraction(node));
            for (int q = 0; q < quantities.Length; q++)
                Vectors.AddScaled(quantities[q].Adjoint.Moments[j], weight, adjoints[q]);
        }
    }

    private void AddIntegral(AdjointPiece piece, SweptQuantity quantity)
    {
        double integral = timeIntegral.Of(quantity.Data, piece.Interval, new ComputedPath(piece, lifted));
        quantity.Value += integral;
        quantity.TimeRounding += timeIntegral.RoundOff;
        quantity.UnresolvedIntegral += timeIntegral.Unresolved;
        extension?.ObserveIntegral(piece, integral, quantity);
    }

    private void KeepAtSamples(AdjointPiece piece)
    {
        Sample[] samples = lifted.Step.Samples;
        for (int i = 0; i < samples.Length; i++)
        {
            // A stage outside its step sees the adjoint at the nearer end.
            double position = Math.Clamp(samples[i].Position, 0, 1);
            if (position < piece.From || position > piece.To)
                continue;
            for (int q = 0; q < quantities.Length; q++)
                piece.Evaluate(q, position, quantities[q].Adjoint.AtSamples[i]);
        }
    }

    private readonly struct ComputedPath(AdjointPiece piece, LiftedStep lifted) : IPath
    {
        public int Degree => lifted.Degree;

        public void Evaluate(double fraction, Span<double> state) =>
            lifted.Evaluate(piece.FractionOfStep(fraction), state);
    }
}
