namespace Adjoint.Forward.Events;

/// <summary>An event that would repeat without end. No change of the steps gets past it.</summary>
internal sealed class ChatterException(string name, double time)
    : ComputationException(EventMessages.Chatter(name, time));
