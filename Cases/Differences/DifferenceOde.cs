using Adjoint.Fem;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.Differences;

/// <summary>
/// The equations u_t = (d u_x)_x + source on one grid, by three-point differences:
/// <code>
/// u_i' = Gamma(mu_i h) (d_(i+1/2) (u_(i+1) - u_i) - d_(i-1/2) (u_i - u_(i-1))) / h^2 + source_i.
/// </code>
/// Gamma is <see cref="FittedDifferences.Gamma"/>, and mu the unknown's wave number. An end node has half a cell, and
/// its Neumann data as the flux through the end. The fitted Euler schemes freeze d and mu.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="pde">The equations.</param>
/// <param name="waveNumbers">The formula mu of each unknown. With 0 the differences are the classical ones.</param>
internal sealed class DifferenceOde(DifferenceGrid grid, Pde pde, IReadOnlyList<Formula> waveNumbers)
{
    private const string BoundaryName = "boundary";

    // A problem may be shared by threads, and its formulas have registers.
    private readonly Lock gate = new();
    private readonly GridEnd[] ends = GridEnd.All(grid, pde.Equations);

    private IEnumerable<Formula> Unknowns => pde.Equations.Select(equation => Formula.Unknown(equation.Unknown));

    public SplitOde Build()
    {
        double[] state = new double[grid.Size];
        Tabulate(Nodal(pde.Equations.Select(equation => equation.Initial)), pde.StartTime, [], state);

        // Reading the unknowns back puts the Dirichlet data at their ends.
        Tabulate(Nodal(Unknowns), pde.StartTime, state, state);
        return new SplitOde(state, pde.EndTime)
        {
            StartTime = pde.StartTime,
            Breaks = pde.Breaks,
            LinearSolver = pde.LinearSolver,
            Sigma = pde.Sigma,
            Sparsity = Sparsity.Banded(grid.Size, (2 * grid.Fields) - 1, grid.IsPeriodic),
            Terms = [.. Enum.GetValues<Side>().SelectMany(TermsOn), .. BoundaryTerms()],
        };
    }

    private NodalFormulas Nodal(IEnumerable<Formula> formulas) => new(grid, pde.Equations, formulas);

    private IEnumerable<OdeTerm> TermsOn(Side side)
    {
        Formula[] sources = [.. pde.Equations.Select(equation => equation.On(side).Source)];
        if (!Array.TrueForAll(sources, source => source.IsZero))
            yield return Source(side, Nodal(sources));

        Formula[] diffusions = [.. pde.Equations.Select(equation => equation.On(side).Diffusion)];
        GridEnd[] inflows = Array.FindAll(ends, end =>
            !end.IsPrescribed && pde.Equations[end.Field].TermOf(end.Condition).Side == side
        );
        if (!Array.TrueForAll(diffusions, diffusion => diffusion.IsZero) || inflows.Length > 0)
            yield return Diffusion(side, diffusions, inflows);
    }

    private OdeTerm Source(Side side, NodalFormulas sources)
    {
        return new OdeTerm(PdeTerms.SourceName, side, Rate);

        void Rate(double time, ReadOnlySpan<double> state, Span<double> rate)
        {
            Tabulate(sources, time, state, rate);
            ClearPrescribed(rate);
        }
    }

    private OdeTerm Diffusion(Side side, Formula[] diffusions, GridEnd[] inflows)
    {
        Formula[] frozenFormulas = [.. diffusions, .. waveNumbers];
        NodalFormulas coefficients = Nodal(frozenFormulas);
        NodalFormulas values = Nodal([.. Unknowns, .. inflows.Select(end => end.Value)]);
        bool hasCoefficientsToFreeze = frozenFormulas.Any(formula => formula.Uses(VariableKind.Unknown));
        if (side == Side.Implicit && hasCoefficientsToFreeze)
            return OdeTerm.Freezable(PdeTerms.DiffusionName, Rate);
        return new OdeTerm(PdeTerms.DiffusionName, side, (time, state, rate) => Rate(time, state, state, rate));

        void Rate(double time, ReadOnlySpan<double> frozen, ReadOnlySpan<double> state, Span<double> rate)
        {
            using Lock.Scope held = gate.EnterScope();
            coefficients.Run(time, frozen);
            values.Run(time, state);
            for (int i = 0; i < inflows.Length; i++)
            {
                GridEnd end = inflows[i];
                rate[grid.Entry(end.Node, end.Field)] = values[grid.Fields + i][end.Node];
            }

            for (int field = 0; field < grid.Fields; field++)
                Diffuse(field, values[field], coefficients[field], coefficients[grid.Fields + field], rate);
            ClearPrescribed(rate);
        }
    }

    /// <summary>Adds the fluxes between the nodes to those through the ends, and turns their sums into rates.</summary>
    private void Diffuse(
        int field,
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> diffusion,
        ReadOnlySpan<double> waveNumber,
        Span<double> rate
    )
    {
        double h = grid.Spacing;
        for (int left = 0; left < grid.Cells; left++)
        {
            int right = (left + 1) % grid.Nodes;
            double flux = (diffusion[left] + diffusion[right]) / 2 * (u[right] - u[left]) / h;
            rate[grid.Entry(left, field)] += flux;
            rate[grid.Entry(right, field)] -= flux;
        }

        for (int node = 0; node < grid.Nodes; node++)
            rate[grid.Entry(node, field)] *= FittedDifferences.Gamma(waveNumber[node] * h) / grid.Share(node);
    }

    /// <summary>
    /// Moves the prescribed values of a state by the slope of their data, which therefore may not jump. No formula
    /// reads them, so they serve only the output and the maps between the grids.
    /// </summary>
    private IEnumerable<OdeTerm> BoundaryTerms()
    {
        GridEnd[] moving = Array.FindAll(ends, end => end.Moves);
        if (moving.Length == 0)
            return [];
        NodalFormulas rates = Nodal(moving.Select(end => end.Value.Derivative(Formula.Time.Variable)));
        return [new OdeTerm(BoundaryName, Side.Explicit, Rate)];

        void Rate(double time, ReadOnlySpan<double> state, Span<double> rate)
        {
            using Lock.Scope held = gate.EnterScope();
            rates.Run(time, state);
            for (int i = 0; i < moving.Length; i++)
                rate[grid.Entry(moving[i].Node, moving[i].Field)] = rates[i][0];
        }
    }

    /// <summary>Writes one formula for each unknown in the layout of a state.</summary>
    private void Tabulate(NodalFormulas formulas, double time, ReadOnlySpan<double> state, Span<double> result)
    {
        using Lock.Scope held = gate.EnterScope();
        formulas.Run(time, state);
        for (int field = 0; field < grid.Fields; field++)
        {
            ReadOnlySpan<double> values = formulas[field];
            for (int node = 0; node < grid.Nodes; node++)
                result[grid.Entry(node, field)] = values[node];
        }
    }

    private void ClearPrescribed(Span<double> rate)
    {
        foreach (GridEnd end in ends)
        {
            if (end.IsPrescribed)
                rate[grid.Entry(end.Node, end.Field)] = 0;
        }
    }
}
