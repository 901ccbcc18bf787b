namespace Adjoint.Forward;

/// <summary>What a recipe of <see cref="Splitting"/> found.</summary>
/// <param name="Choice">The choice, or null if there is none.</param>
/// <param name="Reason">
/// What proves the choice stable, and up to which step if not for all, or why there is none, in sentences.
/// </param>
public sealed record SplitFinding(SplitChoice? Choice, string Reason);
