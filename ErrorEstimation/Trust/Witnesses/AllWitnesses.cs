namespace Adjoint.ErrorEstimation.Trust.Witnesses;

/// <summary>The witnesses that examine every estimate.</summary>
internal static class AllWitnesses
{
    /// <summary>Among causes that are blamed alike, the earlier is named.</summary>
    public static IReadOnlyList<IWitness> InOrder { get; } =
    [
        new UnresolvedDataWitness(),
        new JumpingQuantityWitness(),
        new RoughIntegrandWitness(),
        new RoundOffWitness(),
        new FailedReferenceWitness(),
        new MomentWitness(),
        new LayerWitness(),
        new ExplodingAdjointWitness(),
        new StiffnessWitness(),
        new GivenSpacesWitness(),
        new DisagreementWitness(),
        new SpaceRemainderWitness(),
        new CoarseMeshWitness(),
        new LinearizationWitness(),
        new IterationWitness(),
    ];

    /// <summary>Those for an estimate that the entropy solution has completed.</summary>
    public static IReadOnlyList<IWitness> AtShocks { get; } =
    [
        new UnresolvedDataWitness(),
        new JumpingQuantityWitness(),
        new RoughIntegrandWitness(),
        new MomentWitness(),
        new EntropySolutionWitness(),
    ];
}
