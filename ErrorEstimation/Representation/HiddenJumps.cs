using Adjoint.Backward;
using Adjoint.Forward;
using Adjoint.Forward.Systems;

namespace Adjoint.ErrorEstimation.Representation;

/// <summary>Looks in all of a run's C# code for what <see cref="Obstacles.Screen"/> finds in formulas.</summary>
internal sealed class HiddenJumps
{
    // The terms are tried for kinks in the parameters at about so many states. Each takes two calls for a parameter.
    private const int InspectedStates = 8;

    private readonly LiftedStep lifted;
    private readonly SweptQuantity[] quantities;
    private readonly Tangent tangent;
    private readonly Obstacles[] obstacles;
    private readonly CodeWatch? terms;
    private readonly List<(int Quantity, CodeWatch Watch)> coded = [];
    private readonly List<(Obstacles[] Obstacles, FunctionWatch Watch)> functions = [];
    private readonly double[] state;
    private readonly int stride;

    /// <param name="setup">The run.</param>
    /// <param name="lifted">The step that is loaded.</param>
    /// <param name="quantities">The quantities.</param>
    /// <param name="tangent">The system's derivatives by the parameters.</param>
    /// <param name="obstacles">Takes what is found, for each quantity.</param>
    public HiddenJumps(
        EstimationSetup setup,
        LiftedStep lifted,
        SweptQuantity[] quantities,
        Tangent tangent,
        Obstacles[] obstacles
    )
    {
        this.lifted = lifted;
        this.quantities = quantities;
        this.tangent = tangent;
        this.obstacles = obstacles;
        SplitSystem system = setup.Richer;
        Problem problem = system.Problem;
        state = new double[system.Size];
        stride = 1 + (setup.Steps.Length / InspectedStates);
        if (problem is Ode)
            terms = new CodeWatch(new TermSum(system.Terms).Evaluate, system.Size, system, lifted);

        IEnumerable<Formula> others = problem.OwnFormulas.Except(problem.Formulas.Select(keyed => keyed.Formula));
        foreach (KeyedFormula formula in problem.Formulas.Concat(others.Select(one => new KeyedFormula("", "", one))))
            WatchFunctions(formula, obstacles);
        foreach ((int q, Qoi qoi) in setup.Simulation.Qois.Index())
        {
            foreach (Formula formula in qoi.Formulas)
                WatchFunctions(qoi.Placed(formula), obstacles[q]);

            // A final part at a given time is read at one state, so its jumps elsewhere do no harm.
            AdjointData data = quantities[q].Data;
            if ((data.Search is null ? data.Integrand : data.Final) is { Formula: null, IsAffine: false } part)
                coded.Add((q, new CodeWatch((time, y, value) => value[0] = part.Value(time, y), 1, system, lifted)));
        }

        void WatchFunctions(KeyedFormula formula, params Obstacles[] targets) =>
            functions.AddRange(FunctionWatch.In(formula, system).Select(watch => (targets, watch)));
    }

    /// <summary>Scans the step that is loaded.</summary>
    public void Scan(int index)
    {
        Obstacles[] open = [.. obstacles.Where((found, q) => quantities[q].Reaches(index) && found.ToAll is null)];
        if (open.Length == 0)
            return;

        terms?.Scan(tangent.Neighbours, open);
        foreach ((int q, CodeWatch watch) in coded.Where(entry => open.Contains(obstacles[entry.Quantity])))
            watch.Scan([], [obstacles[q]]);
        if (terms is not null && index % stride == 0)
            tangent.Inspect(Load(0.5), state, terms.Noise);
        if (functions.Count == 0)
            return;

        foreach (double fraction in (ReadOnlySpan<double>)[0, 0.5, 1])
        {
            double time = Load(fraction);
            foreach ((_, FunctionWatch watch) in functions)
                watch.Include(time, state);
        }
    }

    public void Finish()
    {
        foreach ((Obstacles[] targets, FunctionWatch watch) in functions)
            Array.ForEach(targets, watch.Report);
    }

    /// <summary>Takes the state at a fraction of the step, and returns its time.</summary>
    private double Load(double fraction)
    {
        lifted.Evaluate(fraction, state);
        return lifted.Step.Interval.Time(fraction);
    }
}
