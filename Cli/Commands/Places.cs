using System.CommandLine;
using Adjoint.Numerics.Files;

namespace Adjoint.Cli.Commands;

/// <summary>
/// Options that say where results go. A place that cannot be written is refused before the run, whose work would else
/// be lost.
/// </summary>
internal static class Places
{
    public static Option<string> File(string name, string description) => Create(name, description, "file", FileFault);

    public static Option<string> Folder(string name, string description) =>
        Create(name, description, "folder", FolderFault);

    private static Option<string> Create(string name, string description, string kind, Func<string, string?> faultOf)
    {
        Option<string> option = new(name) { Description = description, HelpName = kind };
        option.Validators.Add(result =>
        {
            if (result.Tokens is not [{ Value: string path }])
                return;
            if (string.IsNullOrWhiteSpace(path) || path.StartsWith('-') || path.Contains('\0'))
                result.AddError($"{name} needs the name of a {kind}, not '{path}'.");
            else if (faultOf(path) is string fault)
                result.AddError($"{name} {path}: {fault}");
        });
        return option;
    }

    private static string? FileFault(string path)
    {
        bool isInput = Path.GetExtension(path).ToUpperInvariant() is ".TOML" or ".MSH" or ".GEO" or ".CSV";
        if (Directory.Exists(path) || isInput)
            return "Name a new file, not a folder or an input.";
        try
        {
            if (OutputStreams.Descriptor(path) is int descriptor)
            {
                return OutputStreams.IsInheritedForWriting(descriptor)
                    ? null
                    : "This is not open for writing. Name a file.";
            }

            // A pipe needs no new file beside it.
            return OutputStreams.MayBeStream(path) ? null : FolderFault(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return $"{fault.Message} Choose another place.";
        }
    }

    /// <summary>Tries the nearest folder that exists, since the rest is created later.</summary>
    private static string? FolderFault(string folder)
    {
        string existing = Path.GetFullPath(folder);
        while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is string parent)
            existing = parent;
        if (!Directory.Exists(existing))
            return $"'{Path.GetFileName(existing)}' is not a folder. Choose another place.";
        try
        {
            string trial = Path.Combine(existing, $".{Path.GetRandomFileName()}.tmp");
            System.IO.File.Create(trial, bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return $"No file can be written in {existing}. Choose another place.";
        }
    }
}
