namespace Adjoint.Forward.Systems;

/// <summary>The final part of a quantity, or what it integrates over time.</summary>
/// <param name="Key">Its key in a problem file, such as <c>qoi.q.final</c>.</param>
/// <param name="Functional">The part, on some system.</param>
/// <param name="IsFinal">Whether it is the final part.</param>
internal sealed record ObservedPart(string Key, Functional Functional, bool IsFinal)
{
    /// <summary>Whether it is taken at one time, which need not be the run's end.</summary>
    public bool IsInstant { get; init; }

    /// <summary>Whether that time is found by a search.</summary>
    public bool IsSought { get; init; }

    /// <summary>The latest time that it sees, if that is before the run ends.</summary>
    public double? Until { get; init; }
}
