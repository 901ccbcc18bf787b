using System.Text;
using System.Text.Unicode;
using Adjoint.Forward;

namespace Adjoint.Numerics.Files;

/// <summary>Reads a user's file, and turns what can go wrong into a complaint about the input.</summary>
internal static class InputFile
{
    private const int BytesPerMegabyte = 1 << 20;

    // Few reads for a large file, from a buffer that stays off the large object heap.
    private const int BlockBytes = 1 << 16;

    // The code page in which older Windows editors save Western text.
    private const int WindowsLatinCodePage = 1252;

    // What a decoder puts in place of bytes that it cannot read.
    private const char Undecodable = '\uFFFD';

    /// <summary>Reads text in the encodings that editors save it in. A stray byte becomes a question mark.</summary>
    public static string Decode(byte[] bytes)
    {
        using MemoryStream stream = new(bytes);
        using StreamReader reader = new(stream, GuessEncoding(bytes), detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd().Replace("\r\n", "\n").Replace('\r', '\n').Replace(Undecodable, '?');
    }

    /// <summary>The whole content of a file or a pipe.</summary>
    /// <exception cref="ProblemException">The file cannot be read, or is larger than the limit.</exception>
    public static byte[] ReadBytes(string path, int mostBytes)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return ReadAtMost(file, mostBytes) ?? throw TooLarge(path, mostBytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unreadable(path, fault);
        }
    }

    /// <summary>The content, or null if it is larger than the limit.</summary>
    public static byte[]? ReadAtMost(Stream file, int mostBytes)
    {
        using MemoryStream content = new();
        byte[] block = new byte[BlockBytes];
        while (true)
        {
            // A pipe has no length, and a device claims to be empty. So the limit is also checked while reading.
            long knownLength = Math.Max(content.Length, file.CanSeek ? file.Length : 0);
            if (knownLength > mostBytes)
                return null;
            int count = file.Read(block);
            if (count == 0)
                return content.ToArray();
            content.Write(block, 0, count);
        }
    }

    /// <summary>The encoding of a text without a byte-order mark.</summary>
    private static Encoding GuessEncoding(byte[] bytes) =>
        bytes switch
        {
            // UTF-16 shows by the zero half of its first letter.
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) || IsMostlyUtf8(bytes) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(WindowsLatinCodePage)!,
        };

    /// <summary>
    /// Letters of a legacy code page hardly ever form valid UTF-8, so one stray byte does not decide.
    /// </summary>
    private static bool IsMostlyUtf8(byte[] bytes)
    {
        string text = Encoding.UTF8.GetString(bytes);
        int invalid = text.Count(letter => letter == Undecodable);
        int valid = text.Count(letter => !char.IsAscii(letter)) - invalid;
        return valid >= invalid;
    }

    private static ProblemException TooLarge(string path, int mostBytes)
    {
        int megabytes = mostBytes / BytesPerMegabyte;
        return new($"{path}: The file is larger than the limit of {megabytes} MB. Check that it is the right file.");
    }

    private static ProblemException Unreadable(string path, Exception fault)
    {
        if (Directory.Exists(path))
            return new($"{path}: This is a folder. Name a file in it.");
        if (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
            return new($"{path}: There is no such file. Check its name and folder.");
        return new($"{path}: The file cannot be read. {fault.Message}");
    }
}
