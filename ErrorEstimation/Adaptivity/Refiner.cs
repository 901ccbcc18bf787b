using Adjoint.ErrorEstimation.Diagnosis;
using Adjoint.Fem;
using Adjoint.Forward;

namespace Adjoint.ErrorEstimation.Adaptivity;

/// <summary>
/// Shares a tolerance between the steps and the mesh, and refines each where the parts locate its error.
/// </summary>
internal sealed class Refiner(Estimation run, Tolerance tolerance)
{
    // The share of the tolerance that a pass aims at, since the model of the error is rough.
    private const double Aim = 0.6;

    // Bisection can double the stable steps for the last few percent. To spare that, a pass may aim at this share.
    private const double LoosestAim = 0.8;

    // Parts below this share of the error do not locate it.
    private const double LeastLocatedShare = 1e-3;

    // From this near to the tolerance, the next pass is likely the last even where the model of the error is poor.
    private const double CheckedFactor = 10;

    // The fewest new steps for each old one: where steps may merge, and where nothing else can remove a doubt.
    private const double MergingParts = 0.5;
    private const double DoubtfulParts = 1.5;

    // An error that is not located says little of its order, so one pass divides the steps by no more than this.
    private const double MostBlindParts = 8;

    private readonly Simulation simulation = run.Simulation;
    private readonly Scheme scheme = run.Simulation.Scheme;
    private readonly ProblemSpace space = run.Space;

    // The contributions of a run that is not trusted may miss what matters, so nothing is removed, and late on all is
    // refined.
    private readonly bool isDoubtful = run.Simulation.Check && run.Qois.Any(qoi => !qoi.Trusted);

    // What the parts do not explain, the uncertainty above all, is taken to fall with them.
    private readonly double bound = run.Qois.Max(qoi => Math.Abs(qoi.Error) + (qoi.Uncertainty ?? 0));

    private readonly double timeError = TimeError(run);
    private readonly double spaceError = run.Qois.Max(qoi =>
        Equidistribution.Likely(qoi.ByCell.Select(parts => parts.BesideStepping))
    );

    /// <summary>Whether so many passes have missed that steps are no longer removed.</summary>
    public required bool IsLate { get; init; }

    /// <summary>Whether steps were added to get past a failure or a layer, and have to stay.</summary>
    public required bool WasRepaired { get; init; }

    /// <summary>
    /// The order that the scheme shows on this problem. Unless it was measured, it is the nominal one.
    /// </summary>
    public double TimeOrder { get; init; } = run.Simulation.Scheme.Order;

    private bool IsLocated => timeError + spaceError >= LeastLocatedShare * bound;

    /// <summary>The error of the steps, for the quantity that they harm most.</summary>
    public static double TimeError(Estimation run) =>
        run.Qois.Max(qoi => Equidistribution.Likely(qoi.ByStep.Select(parts => parts.Stepping)));

    /// <summary>A run on a given mesh with stable steps, or null if it would exceed the limit on the work.</summary>
    public static Simulation? On(Estimation run, Mesh finer, double stepParts, Tolerance tolerance)
    {
        Mesh mesh = run.Space.Mesh!;
        Refiner refiner = new(run, tolerance) { IsLate = false, WasRepaired = false };
        return refiner.WithSteps(
            run.Simulation with
            {
                Problem = run.Space.With(finer),
                Check = false,
            },
            reduction: 1,
            stepParts,
            shrinking: CellPlacement.SmallestDiameter(mesh) / CellPlacement.SmallestDiameter(finer),
            (double)run.Work.Unknowns * finer.CellCount / mesh.CellCount
        );
    }

    /// <summary>The next simulation, or null if it would exceed the limit on the work.</summary>
    public Simulation? Next()
    {
        if (!IsLocated)
            return RefineEverywhere();

        (double timeTarget, double spaceTarget) = Targets();
        double reduction = timeError > 0 ? timeTarget / timeError : 1;
        bool isWithinReach = Math.Pow(reduction, -1 / TimeOrder) <= StepPlacement.MostParts;
        Simulation next = simulation;
        double shrinking = 1;
        double unknowns = run.Work.Unknowns;
        if (space.Mesh is { } mesh && spaceError > spaceTarget)
        {
            (Mesh finer, bool isEnough) = NextMesh(spaceTarget / spaceError, timeError / timeTarget);
            isWithinReach &= isEnough;
            shrinking = CellPlacement.SmallestDiameter(mesh) / CellPlacement.SmallestDiameter(finer);
            unknowns = unknowns * finer.CellCount / mesh.CellCount;
            next = next with { Problem = space.With(finer) };
        }

        // A pass that reaches the tolerance unchecked has to be repeated, so one that should reach it is checked.
        bool mayBeLast = bound < CheckedFactor * tolerance.Error || (isWithinReach && !run.Qois.Any(qoi => qoi.IsPoor));
        next = next with { Check = space.HasCheapCheck || mayBeLast };
        return WithSteps(next, reduction, LeastStepParts(), shrinking, unknowns);
    }

    /// <summary>What the tolerance needs in the end, or null if the parts do not locate the error.</summary>
    public Forecast? Forecast()
    {
        if (!IsLocated || !(bound > 0))
            return null;

        (double timeTarget, double spaceTarget) = Targets();
        double cellGrowth = 1;
        double shrinking = 1;
        if (space.Mesh is not null && spaceError > spaceTarget)
        {
            double rate = space.Order / space.Dimension;
            cellGrowth = Equidistribution.Growth(CellPlacement.Errors(run), rate, spaceTarget / spaceError);
            shrinking = Math.Pow(spaceError / spaceTarget, 1 / space.Order);
        }

        double stepGrowth = timeError > timeTarget ? StepPlacement.Growth(run, timeTarget / timeError, TimeOrder) : 1;
        return new Forecast(run.Work.Steps * stepGrowth, StableSteps(shrinking), cellGrowth);
    }

    private double StableSteps(double shrinking) =>
        (simulation.Problem.EndTime - simulation.Problem.StartTime) / run.Stability.LongestStep(scheme, shrinking);

    /// <summary>What the located errors may add up to, for the bound to be a share of the tolerance.</summary>
    private double Target(double aim) =>
        aim * Math.Min(tolerance.Error, bound) * Math.Min(1, (timeError + spaceError) / bound);

    /// <summary>Steps times cells is least if each error's share is inverse to its rate of convergence.</summary>
    private (double Time, double Space) Targets()
    {
        double target = Target(Aim);
        double spaceWeight = space.Dimension / space.Order;
        double timeWeight = 1 / TimeOrder;

        // What one of the two does not need of its share goes to the other.
        double spaceTarget = Math.Max(target * spaceWeight / (spaceWeight + timeWeight), target - timeError);
        return (target - Math.Min(spaceError, spaceTarget), spaceTarget);
    }

    private (Mesh Mesh, bool IsEnough) NextMesh(double reduction, double timeExcess)
    {
        double stepsForAccuracy = run.Work.Steps * Math.Pow(timeExcess, 1 / TimeOrder);
        CellPlacement placement = new(run, leastParts: isDoubtful && IsLate ? 2 : 1, StepsFor);
        return placement.Next(reduction, LoosestReduction);

        double StepsFor(double shrinking) => Math.Max(stepsForAccuracy, StableSteps(shrinking));

        // Steps that are taken for stability lower their error too, which leaves more of the tolerance to the mesh.
        double LoosestReduction(double shrinking)
        {
            double leftInTime = timeError * Math.Pow(run.Work.Steps / StepsFor(shrinking), TimeOrder);
            return isDoubtful || IsLate ? reduction : (Target(LoosestAim) - leftInTime) / spaceError;
        }
    }

    private double LeastStepParts()
    {
        if (isDoubtful)
            return space.Mesh is null ? DoubtfulParts : 1;
        return IsLate || WasRepaired ? 1 : MergingParts;
    }

    /// <summary>For an error that the adjoint does not locate, such as that of a threshold.</summary>
    private Simulation? RefineEverywhere()
    {
        if (space.Mesh is not { } mesh)
        {
            double needed = Math.Pow(bound / (Aim * tolerance.Error), 1 / TimeOrder);
            return WithSteps(
                simulation,
                reduction: 1,
                Math.Clamp(needed, DoubtfulParts, MostBlindParts),
                shrinking: 1,
                run.Work.Unknowns
            );
        }

        Simulation? halved = WithSteps(
            simulation,
            reduction: 1,
            leastParts: 2,
            shrinking: 2,
            run.Work.Unknowns * space.CellGrowth(2)
        );
        return halved is null ? null : halved with { Problem = space.With(mesh.Refine()) };
    }

    private Simulation? WithSteps(
        Simulation next,
        double reduction,
        double leastParts,
        double shrinking,
        double unknowns
    )
    {
        double longest = run.Stability.LongestStep(scheme, shrinking);
        TimeGrid? steps = StepPlacement.Next(
            run,
            reduction,
            leastParts,
            longest,
            tolerance.MostSteps(unknowns),
            TimeOrder
        );
        return steps is null ? null : next with { Steps = steps };
    }
}
