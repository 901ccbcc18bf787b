using System.CommandLine;
using System.Globalization;

namespace Adjoint.Cli.Commands;

/// <summary>Options whose numbers are read the same way under every locale.</summary>
internal static class Numbers
{
    /// <summary>Reads a number, whose minus may be a typeset one.</summary>
    public static bool TryRead(string text, out double number) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out number);

    /// <summary>A positive whole number, or null if the text is none.</summary>
    public static int? ReadCount(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

    public static Option<double?> Positive(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "number",
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (TryRead(text, out double number) && number > 0 && double.IsFinite(number))
                    return number;
                string hint = text.Contains(',') ? " Write a decimal point, not a decimal comma." : "";
                result.AddError($"{name} needs a positive number, such as 1e-6 or 0.5, not '{text}'.{hint}");
                return null;
            },
        };

    public static Option<int?> Count(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "count",
            CustomParser = result =>
            {
                if (ReadCount(result.Tokens[0].Value) is int count)
                    return count;
                result.AddError($"{name} needs a positive whole number, not '{result.Tokens[0].Value}'.");
                return null;
            },
        };
}
