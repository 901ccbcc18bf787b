using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Results;

/// <summary>
/// The parts of an estimate as cells of a <see cref="Table"/> that a snapshot test can hold. Each reaches down to the
/// estimate's last digit, so that they add up to it but for their rounding, however much they cancel. The digits
/// below are dropped, since they may depend on the processor.
/// </summary>
internal sealed class StableParts
{
    /// <summary>
    /// The format for a <see cref="Column"/> of such cells, which shows just the digits that they have.
    /// </summary>
    public const string Format = "0.########e+00;-0.########e+00;0";

    /// <summary>The cell of a part that lies below the last digit.</summary>
    public const string Small = "small";

    // Jacobians from differences leave an estimate no more digits than this.
    private const int MostDigits = 6;

    // 1 for each part that the run can have, and 0 for the others.
    private readonly Parts present;
    private readonly int digits;

    /// <summary>Rounds the parts of a quantity's error.</summary>
    /// <param name="qoi">The quantity.</param>
    /// <param name="digits">The significant digits with which its estimate is shown, from 1 to 6.</param>
    /// <exception cref="ProblemException">The digits are out of range.</exception>
    public StableParts(QoiEstimate qoi, int digits)
    {
        ProblemException.ThrowUnless(
            digits is >= 1 and <= MostDigits,
            $"A snapshot keeps from 1 to {MostDigits} digits of an error, not {digits}."
        );
        this.digits = digits;
        Error = qoi.Error;
        Unrounded = qoi.Parts;
        SplitSystem system = qoi.Run.Solution.System;
        present = new Parts(
            Space: system.CellCount > 0 || system.HasGivenSpaces ? 1 : 0,
            Time: 1,
            Explicit: system[Side.Explicit].IsEmpty ? 0 : 1,
            Implicit: system[Side.Implicit].IsEmpty ? 0 : 1,
            Viscosity: system.Stabilization is null ? 0 : 1,
            Linearization: qoi.Run.Simulation.Check ? 1 : 0
        );

        // An estimate in which the mesh and the steps cancel gets only one place more than they would.
        Place = Math.Max(StableDigits.PlaceOf(qoi.Error), StableDigits.PlaceOf(Unrounded.Causes) - 1) - digits + 1;
        RoundOffPlace = StableDigits.LastPlaceOf(qoi);
    }

    /// <summary>The estimate that the parts add up to.</summary>
    public double Error { get; }

    public Parts Unrounded { get; }

    /// <summary>The power of ten of the estimate's last digit.</summary>
    public int Place { get; private set; }

    /// <summary>The power of ten below which round-off may show.</summary>
    public int RoundOffPlace { get; }

    /// <summary>
    /// How many places below the estimate's last a small part may use, where nothing amplifies round-off.
    /// </summary>
    public int SparePlaces { get; init; }

    /// <summary>Whether the run can have a part, or any in a sum of parts.</summary>
    public bool Has(Func<Parts, double> part) => part(present) != 0;

    /// <summary>
    /// One part, or a sum of parts, as a rounded number or as <see cref="Small"/>. It is 0 only if the run has no such
    /// part.
    /// </summary>
    /// <param name="part">Chooses it, as in <c>parts => parts.Explicit</c>.</param>
    public object Cell(Func<Parts, double> part)
    {
        double error = part(Unrounded);
        if (error == 0 && !Has(part))
            return 0.0;
        int finest = Math.Clamp(RoundOffPlace, Place - SparePlaces, Place);
        return Shown(error, Math.Clamp(StableDigits.PlaceOf(error) - digits + 1, finest, Place));
    }

    /// <summary>The same with fewer digits, if round-off may reach those that were asked for.</summary>
    public static StableParts AboveRoundOff(QoiEstimate qoi, int digits)
    {
        StableParts parts = new(qoi, digits);
        parts.Place = Math.Max(parts.Place, parts.RoundOffPlace);
        return parts;
    }

    /// <summary>A number that is rounded to a multiple of a power of ten, or <see cref="Small"/>.</summary>
    public static object Shown(double number, int place)
    {
        double rounded = StableDigits.Round(number, place);
        return rounded == 0 ? Small : rounded;
    }
}
