namespace Adjoint.Tests.Problems;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Path(params string[] parts)
    {
        DirectoryInfo folder = new(AppContext.BaseDirectory);
        while (!File.Exists(System.IO.Path.Combine(folder.FullName, "Adjoint.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run inside a checkout.");
        return System.IO.Path.Combine([folder.FullName, .. parts]);
    }
}

/// <summary>A folder that lives as long as a test.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("adjoint-");

    public string this[string name] => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);
}
