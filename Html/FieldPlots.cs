using Adjoint.ErrorEstimation;
using Adjoint.Fem.Spaces;
using Adjoint.Reports;
using static System.FormattableString;

namespace Adjoint.Html;

/// <summary>Chooses the fields of a PDE that the page shows. The view of the mesh's dimension draws them.</summary>
internal sealed class FieldPlots(Estimation run, Space space)
{
    /// <summary>More lines than colours could not be told apart, and more maps would swamp the page.</summary>
    public const int MostTimes = 8;

    // Each unknown adds a figure for the solution and for every adjoint, which would soon swamp the page.
    private const int MostUnknowns = 4;

    private readonly IFieldView view = space.Mesh.Dimension == 1 ? new FieldLines(space) : new FieldMaps(space);

    public IEnumerable<Figure?> Errors(QoiEstimate qoi)
    {
        bool hasViscosity = run.Solution.System.Stabilization is not null;
        string causes = hasViscosity ? "the mesh and the viscosity (E1x + E4)" : "the mesh (E1x)";
        string note = $"From {causes}, for each unit of {view.VolumeName}.";
        foreach (Figure? figure in view.OnCells("Over space", note, "error", Density, hasSign: true))
            yield return figure;
        if (view.OverSpaceAndTime(qoi, run.Solution.Times) is Figure history)
            yield return history;

        double Density(int cell) =>
            (qoi.ByCell[cell].Space + qoi.ByCell[cell].Viscosity) / space.Mesh.Shape(cell).Volume;
    }

    public IEnumerable<Figure?> Solution()
    {
        LabelledState[] solutions = Solutions();
        double[][] rows = view.ShowsSeveralTimes ? Rows() : [];
        foreach ((int field, string name) in space.Unknowns.Take(MostUnknowns).Index())
        {
            IEnumerable<LabelledState[]> groups = solutions.Chunk(view.ShowsSeveralTimes ? MostTimes : 1);
            string title = $"The solution {name}";
            foreach (Figure? figure in groups.SelectMany(together => view.OnNodes(title, "", field, together)))
                yield return figure;
            yield return view.OverSpaceAndTime($"{name} over space and time", field, rows, run.Solution.Times);
        }

        if (run.Solution.ViscosityAt(run.Work.Steps) is { } viscosity)
        {
            Figure?[] maps = view.OnCells(
                "The entropy viscosity",
                "In the last step.",
                "viscosity",
                cell => viscosity[cell],
                hasSign: false
            );
            foreach (Figure? figure in maps)
                yield return figure;
        }
    }

    public IEnumerable<Figure?> Adjoints(QoiEstimate[] qois) =>
        from qoi in qois
        from field in Enumerable.Range(0, Math.Min(space.Fields, MostUnknowns))
        let note = space.Fields > 1 ? $"For {space.Unknowns[field]}. " : ""
        from figure in view.OnNodes($"The adjoint of {qoi.Qoi.Name}", note, field, AdjointStates(qoi))
        select figure;

    public Figure?[] CellSizes() => view.CellSizes("The final mesh");

    /// <summary>The chosen times, or else the usual ones, and the moments of the quantities.</summary>
    private LabelledState[] Solutions()
    {
        int last = run.Work.Steps;
        int[] steps = view.ShowsSeveralTimes ? [0, last / 2, last] : [last];
        IEnumerable<ShownState> plain =
            run.Simulation.FieldTimes.Count > 0
                ? ShownState.Chosen(run)
                : steps.Select(step => ShownState.At(run, run.Solution.Times[step]));
        int most = view.ShowsSeveralTimes ? MostTimes * MostTimes : MostTimes;
        ShownState[] shown = ShownState.Merge(ShownState.Moments(run).Concat(plain).Take(most));
        return Array.ConvertAll(shown, one => new LabelledState(one.Label, one.State()));
    }

    /// <summary>The state in the middle of each row of a map over time.</summary>
    private double[][] Rows()
    {
        double start = run.Solution.Times[0];
        double height = (run.Solution.Times[^1] - start) / FieldLines.Rows;
        return [.. Enumerable.Range(0, FieldLines.Rows).Select(row => run.Solution.At(start + ((row + 0.5) * height)))];
    }

    /// <summary>At the end an adjoint is only the quantity's weight, so the middle tells more.</summary>
    private LabelledState[] AdjointStates(QoiEstimate qoi)
    {
        // After a quantity's own moment, its adjoint is 0.
        Frame[] alive =
        [
            .. qoi.Frames.Where(frame => !qoi.HasOwnMoment || frame.Step <= qoi.Verdict.Estimate.Moment.Step),
        ];
        Frame middle = alive[alive.Length / 2];
        Frame[] frames = view.ShowsSeveralTimes ? [alive[0], middle, alive[^1]] : [middle];
        return [.. frames.Distinct().Select(frame => Label(frame.Step, frame.Adjoint))];
    }

    private LabelledState Label(int step, IReadOnlyList<double> state) =>
        new(Invariant($"t = {run.Solution.Times[step]:g3}"), state);
}
