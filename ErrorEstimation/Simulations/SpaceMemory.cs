using static System.FormattableString;

namespace Adjoint.ErrorEstimation.Simulations;

/// <summary>The least memory that a run's richer spaces take, which no budget lowers.</summary>
internal static class SpaceMemory
{
    private const double BytesInGigabyte = 1e9;

    /// <summary>For the adjoint's space, which is all that every run needs.</summary>
    public static double OfLeanRung(Simulation simulation) => Of(simulation, degreesBeyondAdjoint: 0);

    /// <summary>For the space in which the full rung checks.</summary>
    public static double OfFullRung(Simulation simulation) => Of(simulation, degreesBeyondAdjoint: 1);

    /// <summary>The end of a sentence about what does not fit.</summary>
    public static string Shortage(double needed, double available) =>
        Invariant($"needs over {needed / BytesInGigabyte:0.#} GB of memory, ")
        + Invariant($"but there are {available / BytesInGigabyte:0.#} GB.");

    private static double Of(Simulation simulation, int degreesBeyondAdjoint) =>
        simulation.Problem.LeastBytes(
            (simulation.Resolution.ExtraSpaceDegree ?? 1) + degreesBeyondAdjoint,
            simulation.Resolution.MeshHalvings ?? 0
        );
}
