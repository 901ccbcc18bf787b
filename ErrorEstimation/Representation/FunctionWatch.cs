using Adjoint.Forward;
using Adjoint.Forward.Features;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Formulas;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>
/// Watches a C# function of one number inside a formula. It gathers the range of the argument, and then looks there for
/// a jump, which the user's derivative cannot show.
/// </summary>
internal sealed class FunctionWatch
{
    // A table may have thousands of kinks, and one scan follows only a few hundred.
    private const int Pieces = 64;

    private readonly Formula node;
    private readonly Sites sites;
    private readonly Ranks ranks;
    private readonly int[] places;
    private readonly Tape argument;
    private double least = double.PositiveInfinity;
    private double greatest = double.NegativeInfinity;

    private FunctionWatch(Formula node, KeyedFormula formula, SplitSystem system)
    {
        this.node = node;
        sites = system.Problem.SitesOf(system);
        ranks = system.Ranks;
        places = [.. sites.SamplesOf(formula)];
        argument = new Tape([Parameters.Unchanged(node.Operands[0])]);
    }

    /// <summary>One for each function whose argument changes with the state or with a parameter.</summary>
    public static IEnumerable<FunctionWatch> In(KeyedFormula formula, SplitSystem system) =>
        from node in formula.Formula.Symbolic.Nodes()
        where node.Payload is UserFunction
        where node.Variables().Any(variable => variable.IsState || variable.Kind == VariableKind.Parameter)
        select new FunctionWatch(node, formula, system);

    public void Include(double time, double[] state)
    {
        foreach (int site in places)
        {
            double value = sites.Evaluate(argument, site, time, state);
            least = double.MinNumber(least, value);
            greatest = double.MaxNumber(greatest, value);
        }
    }

    public void Report(Obstacles obstacles)
    {
        // Each rank has seen only its own places.
        least = ranks.Min(least);
        greatest = ranks.Max(greatest);
        if (!double.IsFinite(greatest - least) || FindFault() is not string reason)
            return;
        if (node.Variables().Any(variable => variable.IsState))
            obstacles.AddToAll(reason);
        else
            obstacles.Add(node, reason);
    }

    private string? FindFault()
    {
        Func<double, double> function = ((UserFunction)node.Payload!).Value;
        JumpScan scan = new(size: 1, VectorSpace.Local);
        for (int piece = 0; piece < Pieces; piece++)
        {
            foreach ((_, double to) in scan.Find((at, values) => values[0] = function(Place(at)), piece, piece + 1))
                return GradientMessages.FunctionJumps(Place(to));
            if (scan.IsUnfinished)
                return GradientMessages.FunctionTooRough(Place(piece));
        }

        return null;

        double Place(double position) => double.Lerp(least, greatest, position / Pieces);
    }
}
