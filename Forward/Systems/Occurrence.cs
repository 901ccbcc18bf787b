namespace Adjoint.Forward;

/// <summary>That an event has happened.</summary>
/// <param name="Name">The event's name.</param>
/// <param name="Time">When.</param>
public readonly record struct Occurrence(string Name, double Time);
