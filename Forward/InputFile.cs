namespace Adjoint.Forward;

/// <summary>Reads a user's file, and turns what can go wrong into a complaint about the input.</summary>
internal static class InputFile
{
    public static byte[] ReadBytes(string path, int mostBytes)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            using MemoryStream content = new();
            byte[] block = new byte[1 << 16];

            // A pipe has no length, so the limit is also checked while reading.
            for (int count; (file.CanSeek ? file.Length : content.Length) <= mostBytes; content.Write(block, 0, count))
            {
                if ((count = file.Read(block)) == 0)
                    return content.ToArray();
            }

            throw new ProblemException($"{path}: The file is larger than the limit of {mostBytes >> 20} MB. Check that it is the right file.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "This is a folder. Name a file in it."
                : fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "There is no such file. Check its name and folder."
                : $"The file cannot be read. {fault.Message}";
            throw new ProblemException($"{path}: {cause}");
        }
    }
}
