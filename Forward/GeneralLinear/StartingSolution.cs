using Adjoint.Forward.Collocation;
using Adjoint.Forward.Systems;
using Adjoint.Numerics.Algebra;
using Adjoint.Numerics.Polynomials;

namespace Adjoint.Forward.GeneralLinear;

/// <summary>
/// An accurate solution over the first steps, which can be read at any time. It consists of Radau pieces, which are
/// halved until they are good enough, unless its values are given.
/// </summary>
/// <param name="system">The system.</param>
/// <param name="order">The order of the scheme that is being started.</param>
/// <param name="solver">Computes the pieces.</param>
/// <param name="earlier">The pieces of the steps before.</param>
/// <param name="startingValues">The <see cref="Ode.StartingValues"/>, or null to compute them.</param>
internal sealed class StartingSolution(
    SplitSystem system,
    int order,
    StartingSolver solver,
    StartingPiece[] earlier,
    Func<double, double[]>? startingValues
)
{
    // A piece across a jump never becomes accurate. After this many halvings it is too short to matter much.
    private const int MostHalvingsForAccuracy = 12;

    // After this many halvings, a piece nears the round-off of the time.
    private const int MostHalvings = 40;

    // Bounds the work and the memory that a solution takes if it blows up.
    private const int MostPieces = 4000;

    private const string NotConverged =
        "The starting procedure did not converge. Use more steps. "
        + "If that does not help, the solution may blow up or leave the range of a formula here.";

    private readonly List<StartingPiece> pieces = [.. earlier];

    /// <summary>The pieces, in the order of time. With given starting values, they hold no changes.</summary>
    public IReadOnlyList<StartingPiece> Pieces => pieces;

    /// <summary>Adds pieces that cover the next interval, and returns the state at its end.</summary>
    public double[] Extend(in Interval interval, double[] start)
    {
        if (startingValues is null)
            return Cover(interval, start, halvings: 0);
        pieces.Add(new StartingPiece(interval, start, Changes: []));
        return At(interval.End);
    }

    /// <summary>The state at a time, in a new vector.</summary>
    public double[] At(double time)
    {
        if (startingValues is not null)
            return VerifiedCopy(startingValues(time));

        StartingPiece piece = PieceAt(time);
        double fraction = (time - piece.Interval.Start) / piece.Interval.Size;
        double[] state = new double[system.Size];
        CollocationRule.Radau(piece.Changes.Length).Evaluate(piece.Start, piece.Changes, fraction, state);
        return state;
    }

    /// <summary>
    /// The integral of f from one time to another, forwards or backwards. It is left at 0 if the system has only one
    /// side, since nothing is shared out then.
    /// </summary>
    public double[] ExplicitShare(double from, double to)
    {
        double[] integral = new double[system.Size];
        if (system[Side.Explicit].IsEmpty || system[Side.Implicit].IsEmpty)
            return integral;

        // The rule's order is at least 3 above the scheme's, so that its error does not show.
        (double[] nodes, double[] weights) = Legendre.Gauss((order / 2) + 2);
        double[] rate = new double[system.Size];
        foreach (StartingPiece piece in pieces)
        {
            double low = Math.Max(piece.Interval.Start, Math.Min(from, to));
            double high = Math.Min(piece.Interval.End, Math.Max(from, to));
            if (high <= low)
                continue;
            PrepareSystem(piece);
            for (int i = 0; i < nodes.Length; i++)
            {
                double time = low + (nodes[i] * (high - low));
                system[Side.Explicit].Evaluate(time, At(time), rate);
                Vectors.AddScaled(integral, Math.Sign(to - from) * weights[i] * (high - low), rate);
            }
        }

        return integral;
    }

    /// <summary>Readies the system for evaluations at a time.</summary>
    public void PrepareSystemAt(double time) => PrepareSystem(PieceAt(time));

    private void PrepareSystem(StartingPiece piece) => system.Prepare(piece.Interval, exactDegree: order + 1);

    private StartingPiece PieceAt(double time) => pieces.Find(piece => time <= piece.Interval.End) ?? pieces[^1];

    private double[] Cover(in Interval interval, double[] start, int halvings)
    {
        StartingPiece? piece = solver.TryPiece(interval, start, mustBeAccurate: halvings < MostHalvingsForAccuracy);
        if (piece is not null)
        {
            pieces.Add(piece);
            return At(interval.End);
        }

        if (halvings >= MostHalvings || pieces.Count >= MostPieces)
            throw new ComputationException(NotConverged);
        double[] middle = Cover(interval.Part(0, 0.5), start, halvings + 1);
        return Cover(interval.Part(0.5, 1), middle, halvings + 1);
    }

    private double[] VerifiedCopy(double[]? values)
    {
        if (values is null || values.Length != system.Size)
        {
            throw new ProblemException(
                $"{nameof(Ode.StartingValues)} must return {system.Size} values, one for each unknown."
            );
        }

        return [.. values];
    }
}
