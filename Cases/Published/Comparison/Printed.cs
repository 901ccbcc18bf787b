namespace Adjoint.Cases.Published.Comparison;

/// <summary>A row of results as a paper prints it, misprints included.</summary>
/// <param name="Estimate">The estimated error.</param>
/// <param name="Effectivity">The estimate over the paper's own true error.</param>
/// <param name="Parts">The parts, in the order of the paper's columns.</param>
internal sealed record Printed(double Estimate, double Effectivity, params double[] Parts);
