namespace Adjoint.ErrorEstimation.Trust.Witnesses;

/// <summary>
/// An integrand may switch more often in a step than the quadrature can follow. Both solutions are integrated by the
/// same rules, so their gap need not show what those miss.
/// </summary>
internal sealed class RoughIntegrandWitness : IWitness
{
    public Finding Examine(Evidence evidence)
    {
        // The gap can be tiny for that very reason, which would make round-off look like the cause.
        double unresolved = evidence.Estimate.UnresolvedIntegral;
        bool isCause = unresolved > Math.Max(evidence.Gap, evidence.Estimate.RateRoundOff);
        return new Finding(unresolved, Doubt.RoughIntegrand, isCause ? double.PositiveInfinity : unresolved);
    }
}
