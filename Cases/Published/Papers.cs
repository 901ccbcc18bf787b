namespace Adjoint.Cases.Published;

/// <summary>The sources of the cases, by author and title.</summary>
internal static class Papers
{
    public const string ParallelMethods = "Roberts, Sarshar and Sandu, \"Parallel Implicit-Explicit General Linear Methods\"";
}
