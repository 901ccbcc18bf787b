using CsCheck;

namespace Adjoint.Tests.Problems;

/// <summary>Property tests whose every sample is the same in each run.</summary>
internal static class Seeded
{
    public static void Sample<T>(Gen<T> generator, int count, Action<T> assert)
    {
        PCG random = new(1, 2026);
        for (int i = 0; i < count; i++)
            assert(generator.Generate(random, null, out _));
    }
}
