using Adjoint.Backward;
using Adjoint.ErrorEstimation.Representation;
using Adjoint.ErrorEstimation.Trust.Reference;
using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Trust;

/// <summary>All that the witnesses know of one estimate.</summary>
/// <param name="Estimate">The value and its parts.</param>
/// <param name="Reference">What the reference solution says.</param>
/// <param name="Quantity">The quantity as the adjoint saw it.</param>
/// <param name="Accuracy">What the forward space is worth.</param>
/// <param name="HasMesh">Whether that space can be refined.</param>
internal sealed record Evidence(
    ErrorBreakdown Estimate,
    SecondOpinion Reference,
    AdjointData Quantity,
    Accuracy Accuracy,
    bool HasMesh
)
{
    // In chaos, changes grow by the first factor, and the two solutions lie the second share of their size apart.
    private const double ChaoticGrowth = 1e3;
    private const double ChaoticDistance = 0.01;

    /// <summary>The features of the data that no quadrature follows.</summary>
    public IReadOnlyList<UnresolvedFeature> Unresolved { get; private init; } = [];

    /// <summary>Whether the richer spaces are a user's.</summary>
    public bool HasGivenSpaces { get; private init; }

    /// <summary>Whether there is a space beyond the adjoint's.</summary>
    public bool HasFurtherSpace { get; private init; }

    /// <summary>The share of a user's first refinement that the second repeats.</summary>
    public double SecondRefinement { get; private init; } = 1;

    /// <summary>Whether small changes grow much, and the computed solution has left the true one.</summary>
    public bool LooksChaotic => Estimate.Growth > ChaoticGrowth && Reference.LargestDistance > ChaoticDistance;

    /// <summary>Whether the adjoint overstates what a rounding does, since the effect of one saturates.</summary>
    public bool IsAstray => LooksChaotic && Estimate.Parts.Linearization != 0;

    /// <summary>How far the reference solution's estimate lies from the adjoint's.</summary>
    public double Gap => Math.Abs(Reference.Value - Estimate.Value + Reference.ViscosityError - Estimate.Error);

    /// <summary>The error below which the forward space tells nothing of the quantity.</summary>
    public double QuantityNoise => Accuracy.QuantityNoise * Estimate.Scale;

    /// <summary>The evidence on one of a run's quantities, by its index.</summary>
    public static Evidence Of(EstimationSetup setup, int quantity, ErrorBreakdown estimate, SecondOpinion opinion)
    {
        IReadOnlyList<UnresolvedFeature> inSpace = setup.SpaceFeatures?.Unresolved ?? [];

        // All richer spaces integrate narrow data by the same rules, so their gap need not show what those miss.
        double fromData = (setup.SpaceFeatures?.IntegralNoise ?? 0) * Math.Abs(estimate.CorrectedValue);
        return new Evidence(
            estimate with
            {
                RoundOff = estimate.RoundOff + fromData,
            },
            opinion,
            setup.Quantities[quantity],
            setup.Forward.Accuracy,
            setup.AdjointSpace.IsRicher
        )
        {
            HasGivenSpaces = setup.Forward.HasGivenSpaces,
            HasFurtherSpace = setup.AdjointSpace.Further is not null,
            SecondRefinement = (setup.Forward.Problem as SemiDiscretization)?.SecondRefinement ?? 1,
            Unresolved = setup.Features.Unresolved is { } inTime ? [inTime, .. inSpace] : inSpace,
        };
    }
}
