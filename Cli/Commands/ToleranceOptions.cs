using System.CommandLine;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;

namespace Adjoint.Cli.Commands;

/// <summary>--tol, with the options that have a meaning only beside it.</summary>
internal sealed class ToleranceOptions
{
    private readonly Option<double?> error;
    private readonly Option<bool> raiseOrder = new("--raise-order")
    {
        Description = "With --tol: take a scheme or elements of higher order where that is cheaper.",
    };
    private readonly Option<double?> mostWork = Numbers.Positive(
        "--max-work",
        "With --tol: give up before a pass of more steps times unknowns (5e7)."
    );
    private readonly Option<int?> mostPasses = Numbers.Count(
        "--max-passes",
        "With --tol: give up after this many passes (30)."
    );

    public ToleranceOptions(Command command, string description, bool hasLimits)
    {
        error = Numbers.Positive("--tol", description);
        command.Add(error);
        command.Add(raiseOrder);
        if (hasLimits)
        {
            command.Add(mostWork);
            command.Add(mostPasses);
        }
    }

    /// <summary>The tolerance, or null if none is given.</summary>
    /// <exception cref="ProblemException">One of the other options is given without it.</exception>
    public Tolerance? Read(ParseResult parsed)
    {
        if (parsed.GetValue(error) is double given)
        {
            Tolerance defaults = given;
            return defaults with
            {
                MaxWork = parsed.GetValue(mostWork) ?? defaults.MaxWork,
                MaxPasses = parsed.GetValue(mostPasses) ?? defaults.MaxPasses,
                RaisesOrder = parsed.GetValue(raiseOrder),
            };
        }

        if (parsed.GetValue(raiseOrder))
            throw new ProblemException("--raise-order belongs to --tol. Add a tolerance, or leave it out.");
        if (parsed.GetValue(mostWork) is not null || parsed.GetValue(mostPasses) is not null)
        {
            throw new ProblemException(
                "--max-work and --max-passes are limits of --tol. Add a tolerance, or leave them out."
            );
        }

        return null;
    }
}
