using System.Numerics.Tensors;
using Adjoint.Backward;
using Adjoint.ErrorEstimation.Quantities;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;

namespace Adjoint.ErrorEstimation.Trust.Reference;

/// <summary>
/// Adds what linearising about the computed solution U misses, with the reference solution u in place of the exact one:
/// the integral of (F(u) - F(U) - J (u - U), phi), and the same remainder of the quantity itself. It also hands the
/// adjoint the reference solution's pieces, and weights that solution's own viscosity.
/// </summary>
/// <param name="setup">The systems and the quantities.</param>
/// <param name="trajectory">The forward solution.</param>
/// <param name="reference">The reference solution, which has reached the end time.</param>
/// <param name="isAboutReference">Whether J is taken at u. The remainder makes up for any choice of J.</param>
internal sealed class LinearizationRemainder(
    EstimationSetup setup,
    Trajectory trajectory,
    ReferenceSolution reference,
    bool isAboutReference
) : ISweepExtension
{
    private readonly SplitSystem system = setup.Richer;
    private readonly double[] referenceState = new double[setup.Richer.Size];
    private readonly double[] distance = new double[setup.Richer.Size];
    private readonly double[] remainder = new double[setup.Richer.Size];
    private readonly double[] work = new double[setup.Richer.Size];
    private readonly TimeIntegral timeIntegral = new(setup.Richer.Size);
    private int step;
    private double viscosityShare;

    /// <summary>The error that the reference solution's own viscosity causes in each quantity.</summary>
    public double[] ViscosityErrors { get; } = new double[setup.Quantities.Length];

    public Action<double, double[]>? LinearizationPoint =>
        isAboutReference ? (fraction, point) => reference.Evaluate(step, fraction, point) : null;

    public ReadOnlySpan<double> Cuts => reference.Cuts(step);

    public bool JumpsAtStart => reference.IsStored && reference.PiecesOf(step)[0].Before is not null;

    public void BeginStep(int index)
    {
        step = index;
        reference.Load(index);
        viscosityShare = reference.ViscosityShare(trajectory[index]);
    }

    /// <summary>The reference solution's own extreme or crossing lies at another time, which counts here too.</summary>
    public void ObserveEnd(int index, SweptQuantity quantity, Functional final, double[] state)
    {
        if (final.IsAffine && quantity.Data.Search is null)
            return;

        double time = quantity.Moment.Time;
        LoadReference(quantity.Moment.Fraction, state);
        double value = quantity.Data.Search is null ? final.Value(time, referenceState) : reference.ValueOf(index);
        AddCurvature(quantity, value - final.Value(time, state) - LinearChange(final, time, state));
    }

    /// <summary>
    /// Adds lambda+ . e+ - lambda- . e-, with e = u - U. The estimate has taken that for 0, or for what it has counted.
    /// On a mesh the richer space makes the jump anew, since the reference solution's own lies in yet another.
    /// </summary>
    public void ObserveJump(in JumpNode node, double counted, SweptQuantity quantity)
    {
        ReferencePiece first = reference.PiecesOf(step)[0];
        double[] before = first.Before ?? first.Start;
        TensorPrimitives.Subtract(system.Problem.HasCrossings ? first.Start : node.Apply(before), node.After, work);
        TensorPrimitives.Subtract(before, node.Before, distance);
        double missed = system.VectorSpace.Dot(node.Later, work) - system.VectorSpace.Dot(node.Earlier, distance);
        quantity.Contributions.Spread(Part.Linearization, missed - counted, node.Later);
    }

    public void ObserveImpulse(Impulse impulse, double? fraction, SweptQuantity quantity)
    {
        if (!reference.IsStored)
            return;
        LoadReference(fraction ?? 0, impulse.State);
        if (fraction is null && reference.PiecesOf(step)[0].Before is { } before)
        {
            before.CopyTo(referenceState, 0);
            TensorPrimitives.Subtract(before, impulse.State, distance);
        }

        TermSum terms = system.Algebraic!.Terms;
        terms.Evaluate(impulse.Time, referenceState, remainder);
        terms.Evaluate(impulse.Time, impulse.State, work);
        Vectors.AddScaled(remainder, -1, work);
        VectorSpace space = system.VectorSpace;
        AddCurvature(quantity, space.Dot(impulse.Weight, remainder) - space.Dot(impulse.Gradient, distance));
    }

    public void ObserveNode(in ResidualNode node, SweptQuantity[] quantities)
    {
        if (!reference.IsStored)
            return;
        AdjointPiece piece = node.Piece;
        if (node.Index == 0 && system.Problem.Events.Count > 0)
            AddOwnJumps(piece, quantities);

        double time = piece.Time(node.Index);
        double weight = piece.Weight(node.Index);
        LoadReference(piece.Fraction(node.Index), piece.States[node.Index]);

        TensorPrimitives.Negate(node.Rate, remainder);
        foreach (Term term in system.Terms)
        {
            if (term is not Stabilization)
                term.AddRate(time, referenceState, remainder);
        }

        // The adjoint's Jacobians are transposed, so this is J (u - U).
        piece.Jacobians[node.Index].MultiplyTransposed(distance, work);
        Vectors.AddScaled(remainder, -1, work);
        for (int q = 0; q < quantities.Length; q++)
            quantities[q].Contributions.AddRicher(Part.Linearization, weight, remainder, node.Adjoints[q]);

        if (reference.HasViscosity)
            AddViscosityErrors(time, weight, node.Adjoints);
    }

    public void ObserveIntegral(AdjointPiece piece, double integral, SweptQuantity quantity)
    {
        if (quantity.Data.Integrand is not { } integrand || integrand is { IsAffine: true, IsSmooth: true })
            return;
        double missed =
            timeIntegral.Of(quantity.Data, piece.Interval, new ReferencePath(piece, reference, step)) - integral;
        quantity.UnresolvedIntegral += timeIntegral.Unresolved;
        for (int node = 0; node < piece.Rule.Stages; node++)
        {
            LoadReference(piece.Fraction(node), piece.States[node]);
            missed -= piece.Weight(node) * LinearChange(integrand, piece.Time(node), piece.States[node]);
        }

        AddCurvature(quantity, missed);
    }

    /// <summary>Sets u and u - U at a fraction of the step.</summary>
    private void LoadReference(double fraction, double[] computed)
    {
        reference.Evaluate(step, fraction, referenceState);
        TensorPrimitives.Subtract(referenceState, computed, distance);
    }

    /// <summary>Q'(U) (u - U).</summary>
    private double LinearChange(Functional functional, double time, double[] computed)
    {
        Array.Clear(work);
        functional.AddGradient(time, computed, work);
        return system.VectorSpace.Dot(work, distance);
    }

    /// <summary>
    /// Adds Q(u) - Q(U) - Q'(U) (u - U). It is quadratic in u - U, and is spread over the entries accordingly.
    /// </summary>
    private void AddCurvature(SweptQuantity quantity, double missed) =>
        quantity.Contributions.Spread(Part.Linearization, missed, distance);

    /// <summary>
    /// Where only the reference solution jumps, so does e. The forward jump nearby takes most of it back.
    /// </summary>
    private void AddOwnJumps(AdjointPiece piece, SweptQuantity[] quantities)
    {
        foreach (ReferencePiece own in reference.PiecesOf(step))
        {
            if (own.Before is null || own.Part.From <= piece.From || own.Part.From > piece.To)
                continue;
            TensorPrimitives.Subtract(own.Start, own.Before, distance);
            system.MultiplyMass(distance, remainder);
            for (int q = 0; q < quantities.Length; q++)
            {
                piece.Evaluate(q, own.Part.From, work);
                quantities[q].Contributions.AddRicher(Part.Linearization, 1, remainder, work);
            }
        }
    }

    private void AddViscosityErrors(double time, double weight, double[][] adjoints)
    {
        system.Stabilization!.SetRate(time, referenceState, work);
        for (int q = 0; q < adjoints.Length; q++)
            ViscosityErrors[q] -= weight * viscosityShare * system.VectorSpace.Dot(work, adjoints[q]);
    }

    private readonly struct ReferencePath(AdjointPiece piece, ReferenceSolution reference, int step) : IPath
    {
        public int Degree => reference.Degree;

        public void Evaluate(double fraction, Span<double> state) =>
            reference.Evaluate(step, piece.FractionOfStep(fraction), state);
    }
}
