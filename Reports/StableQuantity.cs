using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.ErrorEstimation.Trust;

namespace Adjoint.Reports;

/// <summary>What a snapshot holds of one quantity. A cell is a number, a word, or null for none.</summary>
/// <param name="qoi">The quantity.</param>
/// <param name="digits">The significant digits of an error.</param>
internal sealed class StableQuantity(QoiEstimate qoi, int digits)
{
    // Differences by the state and by a parameter leave noise below this share of the largest effect.
    private const double LeastEffectShare = 1e-6;

    private readonly StableParts parts = StableParts.AboveRoundOff(qoi, digits);

    public string Name => qoi.Qoi.Name;

    /// <summary>It ends where its error ends, since a correct change of the method moves all digits below.</summary>
    public double Value
    {
        get
        {
            double size = IsDoubted ? qoi.Value : Math.Max(Math.Abs(qoi.Error), qoi.Parts.Causes);
            return StableDigits.Round(qoi.Value, LastPlace(size));
        }
    }

    public object? Estimate => IsDoubted ? null : parts.Cell(all => all.Total);

    public object? TrueError =>
        qoi.TrueError is double error
            ? StableParts.Shown(error, IsDoubted ? LastPlace(error) : Math.Max(LastPlace(error), parts.Place))
            : null;

    public string Verdict
    {
        get
        {
            if (!qoi.Run.Simulation.Check)
                return "unchecked";
            if (IsNearRoundOff)
                return "near round-off";
            return qoi.Trusted ? "trusted" : "not trusted";
        }
    }

    /// <summary>The adjoint's parts, then the check's, which is listed even if it happens to be exactly 0.</summary>
    public IEnumerable<(string Symbol, object? Error)> Parts
    {
        get
        {
            IEnumerable<ErrorPart> listed = ErrorPart.In(qoi).Except([ErrorPart.Linearization]);
            if (qoi.Run.Simulation.Check)
                listed = listed.Append(ErrorPart.Linearization);
            return listed.Select(part => (part.Key, IsDoubted ? null : parts.Cell(part.Of)));
        }
    }

    /// <summary>
    /// The derivatives in the order of their names, since round-off decides the rank of equal effects.
    /// </summary>
    public IEnumerable<(string Name, object? Derivative)>? Gradient =>
        qoi.Gradient?.Parameters.OrderBy(one => one.Name, StringComparer.Ordinal).Select(one => (one.Name, Cell(one)));

    /// <summary>Noise then decides whether the check agrees, so both outcomes get one name.</summary>
    private bool IsNearRoundOff =>
        qoi.Verdict.Doubt?.Cause is null or DoubtCause.RoundOff
        && StableDigits.Round(qoi.Error, parts.RoundOffPlace) == 0
        && StableDigits.Round(qoi.Parts.Causes, parts.RoundOffPlace) == 0;

    /// <summary>An estimate that the check refutes has no digits that are worth keeping.</summary>
    private bool IsDoubted => qoi.Run.Simulation.Check && !qoi.Trusted && !IsNearRoundOff;

    private static double SizeOf(ParameterDerivative one) => one.Value == 0 ? 1 : Math.Abs(one.Value);

    private int LastPlace(double size) => Math.Max(StableDigits.PlaceOf(size) - digits + 1, parts.RoundOffPlace);

    private object? Cell(ParameterDerivative parameter)
    {
        if (parameter.Derivative is not double derivative)
            return "unknown";
        if (IsDoubted)
            return null;

        double largest = qoi.Gradient!.Parameters.Max(one => Math.Abs(one.Value * one.Derivative ?? 0));
        double noise = LeastEffectShare * Math.Max(largest, Math.Abs(qoi.Value));
        int finest = StableDigits.PlaceOf(Math.Max(noise, Math.Pow(10, parts.RoundOffPlace)) / SizeOf(parameter));
        return StableParts.Shown(derivative, Math.Max(StableDigits.PlaceOf(derivative) - digits + 1, finest));
    }
}
