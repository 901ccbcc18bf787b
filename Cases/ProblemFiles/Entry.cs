using System.Globalization;
using Adjoint.Forward;
using Adjoint.Numerics.Failures;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>
/// A value of a problem file that knows where it was written, so that each complaint can name the place.
/// </summary>
/// <param name="key">Its dotted key.</param>
/// <param name="place">The file and line, or the setting.</param>
/// <param name="value">A string, double, bool, list of entries, or dictionary of entries.</param>
internal sealed class Entry(string key, string place, object value)
{
    /// <summary>Enough of a text to recognise it in a message.</summary>
    private const int QuotedLength = 40;

    public string Key => key;

    public string Place => place;

    public object Value => value;

    public bool IsTable => value is OrderedDictionary<string, Entry>;

    public OrderedDictionary<string, Entry> Members =>
        value as OrderedDictionary<string, Entry> ?? throw Mismatch("a table, such as { key = value }");

    public List<Entry> Items => value as List<Entry> ?? throw Mismatch("a list in square brackets");

    /// <summary>The items of a list, or this entry alone.</summary>
    public List<Entry> OneOrMore => value as List<Entry> ?? [this];

    public string Text => value as string ?? throw Mismatch("text in quotes");

    /// <summary>The name of a part of a mesh, which may be its number.</summary>
    public string Name => value is double number ? number.ToString(CultureInfo.InvariantCulture) : Text;

    public bool Flag => value as bool? ?? throw Mismatch("true or false");

    public Entry? this[string name] => Members.GetValueOrDefault(name);

    public static Entry Table(string key, string place) => new(key, place, new OrderedDictionary<string, Entry>());

    public string KeyOf(string member) => key.Length == 0 ? member : $"{key}.{member}";

    /// <summary>Refuses members with other names.</summary>
    public Entry Only(params string[] names)
    {
        foreach ((string name, Entry member) in Members)
        {
            if (!names.Contains(name))
                throw member.Fault($"Unknown key '{name}'. {Spelling.Suggest(name, names)}");
        }

        return this;
    }

    public Entry Required(string name, string example) =>
        this[name] ?? throw Fault($"'{name}' is missing. Add it, as in: {example}");

    public T Choice<T>(IEnumerable<T> choices, Func<T, string> nameOf) =>
        Blame(() => Spelling.Find("choice", Text, choices, nameOf));

    /// <summary>The member of an enumeration that is named in lower case.</summary>
    public T Choice<T>()
        where T : struct, Enum => Choice(Enum.GetValues<T>(), choice => choice.ToString().ToLowerInvariant());

    public Side AsSide() => Choice(Enum.GetValues<Side>(), side => side.Name());

    /// <summary>Runs a check of the library, and puts this place before its complaint.</summary>
    public T Blame<T>(Func<T> check)
    {
        try
        {
            return check();
        }
        catch (ProblemException fault) when (!fault.HasPlace)
        {
            throw Fault(fault.Message);
        }
    }

    public ProblemException Fault(string message) =>
        new(key.Length == 0 ? $"{place}: {message}" : $"{place}: {key}: {message}") { HasPlace = true };

    public ProblemException Mismatch(string expected)
    {
        string found = value switch
        {
            string text => $"the text \"{text[..Math.Min(text.Length, QuotedLength)]}\"",
            double number => $"the number {number.ToString(CultureInfo.InvariantCulture)}",
            bool flag => flag ? "true" : "false",
            List<Entry> => "a list",
            _ => "a table",
        };
        return Fault($"Expected {expected}, but found {found}.");
    }
}
