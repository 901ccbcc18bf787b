using System.Globalization;
using Adjoint.Forward;

namespace Adjoint.Cases;

/// <summary>One direction of a sweep's grid.</summary>
/// <param name="Key">A key of the problem file, such as "parameters.k".</param>
/// <param name="Values">Its values, as a setting writes them.</param>
public sealed record SweepAxis(string Key, IReadOnlyList<string> Values)
{
    /// <summary>Fourteen digits hide the round-off of the spacing, so that 0.3 is written as 0.3.</summary>
    private const string ValueFormat = "g14";

    private static readonly string[] Counts =
    [
        "time.steps",
        "time.refine",
        "mesh.cells",
        "mesh.degree",
        "mesh.refine",
        "estimate.memory_mb",
        "estimate.substeps",
        "estimate.extra_time_degree",
        "estimate.extra_space_degree",
        "estimate.mesh_halvings",
        "estimate.reconstruction_degree",
    ];

    /// <summary>
    /// Evenly spaced numbers, with both ends. For a key that counts, such as "time.steps", they are rounded.
    /// </summary>
    /// <exception cref="ProblemException">
    /// The count is not from 2 to a million, or a logarithmic range includes 0.
    /// </exception>
    public static SweepAxis Range(string key, double from, double to, int count, bool isLogarithmic = false)
    {
        ProblemException.ThrowUnless(
            count is >= 2 and <= Sweep.MostRuns && double.IsFinite(to - from),
            $"The range of {key} needs finite ends, and from 2 to {Sweep.MostRuns} values."
        );
        ProblemException.ThrowUnless(
            !isLogarithmic || to / from is > 0 and < double.PositiveInfinity,
            $"The logarithmic range of {key} needs ends of one sign."
        );
        return new SweepAxis(key, [.. Enumerable.Range(0, count).Select(Value).Distinct()]);

        string Value(int i)
        {
            double value = isLogarithmic
                ? from * Math.Pow(to / from, i / (count - 1.0))
                : ((from * (count - 1 - i)) + (to * i)) / (count - 1);
            double rounded = Counts.Contains(key) ? Math.Round(value) : value;
            return rounded.ToString(ValueFormat, CultureInfo.InvariantCulture);
        }
    }
}
