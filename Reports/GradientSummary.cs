using System.Globalization;
using Adjoint.ErrorEstimation;
using static System.FormattableString;

namespace Adjoint.Reports;

/// <summary>What reports say of a gradient.</summary>
internal static class GradientSummary
{
    /// <summary>The ranked parameters, or null if no gradient was asked for.</summary>
    public static Table? Of(QoiEstimate qoi)
    {
        if (qoi.Gradient is not { Parameters: var parameters })
            return null;
        Column[] columns =
        [
            new("Parameter"),
            new("Value", "g6"),
            new("Derivative", Column.Scientific),
            new("Effect of +1%", Column.Scientific),
            new("Change as large as the error", "0.0e+00"),
        ];
        return new Table($"What {qoi.Qoi.Name} depends on, most first", columns, [.. parameters.Select(Row)])
        {
            Notes = [.. Notes(qoi, parameters)],
        };

        // Adding 0 turns -0 into 0.
        static object?[] Row(ParameterDerivative one) =>
            [one.Name, one.Value, one.Derivative, (one.Value * one.Derivative / 100) + 0.0, one.EquivalentChange];
    }

    private static IEnumerable<string> Notes(QoiEstimate qoi, IReadOnlyList<ParameterDerivative> parameters)
    {
        if (parameters.Count == 0)
            yield return "The problem has no named parameter that is a number.";
        if (parameters is [{ EquivalentChange: double change } first, ..])
        {
            yield return $"The change is relative: changing {first.Name} by {Percent(change)} "
                + "matters as much as the error.";
        }

        if (!qoi.Trusted && parameters.Any(parameter => parameter.Derivative is not null))
            yield return "The estimate is not confirmed, and the derivatives rest on the same solution and adjoint.";
        foreach (IGrouping<string?, string> group in parameters.GroupBy(one => one.Reason, one => one.Name))
        {
            if (group.Key is string reason)
                yield return $"The derivative by {string.Join(", ", group)} is unknown. {reason}";
        }
    }

    /// <summary>Two digits, which from 100% on are written out in full.</summary>
    private static string Percent(double share)
    {
        double rounded = double.Parse(Invariant($"{100 * share:g2}"), CultureInfo.InvariantCulture);
        return Invariant($"{rounded:g6}%");
    }
}
