using Adjoint.ErrorEstimation;
using Adjoint.Fem;
using Adjoint.Forward;

namespace Adjoint.Reports;

/// <summary>One part of an error, under the names that reports give it.</summary>
/// <param name="Key">Its name in files.</param>
/// <param name="Cause">Its words in a table.</param>
/// <param name="Label">Fewer words, for a plot.</param>
/// <param name="Of">Takes it from all parts.</param>
internal sealed record ErrorPart(string Key, string Cause, string Label, Func<Parts, double> Of)
{
    public static readonly ErrorPart Space = new("E1x", "the mesh", "mesh (E1x)", parts => parts.Space);

    public static readonly ErrorPart Time = new(
        "E1t",
        "time steps: their polynomial degree",
        "degree in time (E1t)",
        parts => parts.Time
    );

    public static readonly ErrorPart Explicit = new("E2", "time steps: explicit terms", "explicit terms (E2)", parts =>
        parts.Explicit
    );

    public static readonly ErrorPart Implicit = new("E3", "time steps: implicit terms", "implicit terms (E3)", parts =>
        parts.Implicit
    );

    public static readonly ErrorPart Viscosity = new("E4", "the entropy viscosity", "viscosity (E4)", parts =>
        parts.Viscosity
    );

    public static readonly ErrorPart Linearization = new(
        "linearization",
        "nonlinear effects of the error",
        "nonlinear effects",
        parts => parts.Linearization
    );

    public static readonly ErrorPart[] All = [Space, Time, Explicit, Implicit, Viscosity, Linearization];

    /// <summary>Its symbol in the papers, which do not have the linearisation.</summary>
    public string Symbol => this == Linearization ? "" : Key;

    /// <summary>The part that holds the errors of the terms on a side.</summary>
    public static ErrorPart On(Side side) => side == Side.Explicit ? Explicit : Implicit;

    /// <summary>The parts that a quantity's run can have.</summary>
    public static IEnumerable<ErrorPart> In(QoiEstimate qoi)
    {
        Pde? pde = qoi.Run.Simulation.Problem as Pde;
        if (pde is not null || qoi.Run.Solution.System.HasGivenSpaces)
            yield return Space;
        yield return Time;
        foreach (Side side in Enum.GetValues<Side>())
        {
            bool hasTerms = !qoi.Run.Solution.System[side].IsEmpty;
            if (hasTerms || Math.Abs(On(side).Of(qoi.Parts)) > qoi.Verdict.Estimate.RoundOff)
                yield return On(side);
        }

        if (pde?.EntropyViscosity is not null)
            yield return Viscosity;
        if (qoi.Parts.Linearization != 0)
            yield return Linearization;
    }
}
