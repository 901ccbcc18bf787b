using System.Text;
using Adjoint.Forward;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>Reads text in the encodings that editors save it in.</summary>
internal static class TextFile
{
    public const int MostBytes = 16 << 20;

    public static string Read(string path) => Decode(InputFile.ReadBytes(path, MostBytes));

    public static string Decode(byte[] bytes)
    {
        // Without a byte-order mark, UTF-16 shows by the zero half of its first letter.
        Encoding guess = bytes is [not 0, 0, ..] ? Encoding.Unicode
            : bytes is [0, not 0, ..] ? Encoding.BigEndianUnicode
            : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using StreamReader reader = new(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
