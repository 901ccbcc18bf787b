using Adjoint.ErrorEstimation;
using Adjoint.ErrorEstimation.Results;
using Adjoint.Fem;
using Adjoint.Fem.Discretization;
using Adjoint.Fem.Spaces;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Reports;

/// <summary>The numbers behind the plots of a run.</summary>
internal static class RunTables
{
    /// <summary>Up to this size, an ODE's unknowns are followed over time. A larger state is shown by entry.</summary>
    private const int MostNamedUnknowns = 12;

    /// <exception cref="ProblemException">The run is spread over ranks.</exception>
    public static void RequireOneProcess(Estimation run) =>
        ProblemException.ThrowUnless(
            !run.Solution.System.Ranks.AreSpread,
            $"A page or a table needs the whole solution in one process. Across ranks, write VTK files or JSON."
        );

    public static IEnumerable<(string Name, Table Table)> All(Estimation run)
    {
        yield return ("quantities", Quantities(run));
        yield return ("steps", ByStep(run));
        yield return ("fields", Fields(run));
        yield return ("histories", Histories(run));
        if (run.Simulation.Problem.Events.Count > 0)
            yield return ("events", Events(run));
        if (run.Solution.System is FemSystem { Space.Mesh: { } mesh })
        {
            yield return ("cells", ByCell(run, mesh));
            yield return ("space-time", InSpaceAndTime(run));
        }

        if (run.Simulation.Gradient)
            yield return ("gradients", Gradients(run));
        if (run.Adaptation is { } adaptation)
            yield return ("passes", Summary.Passes(adaptation));
    }

    /// <summary>The solution, then the adjoint of each quantity that has frames.</summary>
    public static Table Fields(Estimation run)
    {
        QoiEstimate[] qois = [.. run.Qois.Where(qoi => qoi.Frames.Count > 0)];
        IReadOnlyList<string> unknowns = run.Solution.System.Unknowns;
        string[] names =
        [
            .. unknowns,
            .. qois.SelectMany(qoi => unknowns.Select(name => $"{qoi.Qoi.Name}: adjoint of {name}")),
        ];
        if (run.Solution.System is FemSystem system)
            return OnNodes(run, system.Space, qois, names);
        return IsShownOverTime(run) ? OverTime(run, qois, names) : ByEntry(run, qois);
    }

    /// <summary>Whether an ODE's fields have a row for each time, and not for each entry of its state.</summary>
    public static bool IsShownOverTime(Estimation run) =>
        run.Work.Unknowns <= MostNamedUnknowns && run.Work.Unknowns == run.Solution.System.Unknowns.Count;

    private static IEnumerable<string> Symbols => ErrorPart.All.Select(part => part.Key).Append("total");

    private static IEnumerable<string> Axes(int dimension) => Variable.AxisNames.Take(dimension);

    private static IEnumerable<object> Cells(Parts parts) =>
        ErrorPart.All.Select(part => (object)part.Of(parts)).Append(parts.Total);

    private static Table Of(string[] columns, IEnumerable<object?[]> rows) =>
        new("", [.. columns.Select(name => new Column(name, "g"))], [.. rows]);

    private static Table Quantities(Estimation run)
    {
        return Of(["quantity", "value", "estimate", "uncertainty", "trusted", .. Symbols], run.Qois.Select(Row));

        static object?[] Row(QoiEstimate qoi) =>
            [qoi.Qoi.Name, qoi.Value, qoi.Error, qoi.Uncertainty, qoi.Trusted, .. Cells(qoi.Parts)];
    }

    private static Table Events(Estimation run) =>
        Of(["event", "t"], run.Solution.Events.Select(one => new object?[] { one.Name, one.Time }));

    private static Table Gradients(Estimation run) =>
        Of(
            ["quantity", "parameter", "value", "derivative", "equivalent change", "reason"],
            from qoi in run.Qois
            from one in qoi.Gradient?.Parameters ?? []
            select new object?[] { qoi.Qoi.Name, one.Name, one.Value, one.Derivative, one.EquivalentChange, one.Reason }
        );

    /// <summary>A formula need not have a value at all times, and then leaves its cell empty.</summary>
    private static Table Histories(Estimation run)
    {
        (string Name, QoiHistory History)[] all =
        [
            .. run.Qois.SelectMany(qoi => qoi.Histories, (qoi, history) => ($"{qoi.Qoi.Name}: {history.Key}", history)),
        ];
        return Of(["t", .. all.Select(column => column.Name)], all[0].History.Times.Select(Row));

        object?[] Row(double time, int row) =>
            [
                time,
                .. all.Select(column => column.History.Values[row])
                    .Select(value => double.IsFinite(value) ? value : (object?)null),
            ];
    }

    private static Table ByStep(Estimation run)
    {
        IReadOnlyList<double> times = run.Solution.Times;
        List<object?[]> rows = [];
        foreach (QoiEstimate qoi in run.Qois)
        {
            foreach ((int step, Parts parts) in qoi.ByStep.Index())
                rows.Add([qoi.Qoi.Name, step + 1, times[step], times[step + 1], .. Cells(parts)]);
        }

        return Of(["quantity", "step", "start", "end", .. Symbols], rows);
    }

    private static Table ByCell(Estimation run, Mesh mesh)
    {
        double[]? viscosity = run.Solution.ViscosityAt(run.Work.Steps);
        List<object?[]> rows = [];
        foreach (QoiEstimate qoi in run.Qois)
        {
            foreach ((int cell, Parts parts) in qoi.ByCell.Index())
            {
                IEnumerable<object> center = mesh.CellCenter(cell).Cast<object>();
                rows.Add([qoi.Qoi.Name, cell, .. center, mesh.CellDiameter(cell), viscosity?[cell], .. Cells(parts)]);
            }
        }

        return Of(["quantity", "cell", .. Axes(mesh.Dimension), "diameter", "last viscosity", .. Symbols], rows);
    }

    private static Table InSpaceAndTime(Estimation run)
    {
        List<object?[]> rows = [];
        foreach (QoiEstimate qoi in run.Qois)
        {
            for (int frame = 1; frame < qoi.Frames.Count; frame++)
            {
                double start = run.Solution.Times[qoi.Frames[frame - 1].Step];
                double end = run.Solution.Times[qoi.Frames[frame].Step];
                foreach ((int cell, double error) in qoi.Frames[frame].CellErrors.Index())
                    rows.Add([qoi.Qoi.Name, start, end, cell, error]);
            }
        }

        return Of(["quantity", "start", "end", "cell", "E1x + E4"], rows);
    }

    private static Table ByEntry(Estimation run, QoiEstimate[] qois)
    {
        IEnumerable<string> adjoints = qois.Select(qoi => $"{qoi.Qoi.Name}: adjoint at the start");
        ShownState[] shown = ShownState.Merge([.. ShownState.Moments(run), .. ShownState.Chosen(run)]);
        double[][] states = Array.ConvertAll(shown, one => one.State());
        return Of(
            ["entry", "initial state", "final state", .. adjoints, .. shown.Select(one => $"state at {one.Label}")],
            Enumerable.Range(0, run.Work.Unknowns).Select(Row)
        );

        object?[] Row(int entry) =>
            [
                (double)entry,
                run.Solution.System.Initial[entry],
                run.Solution.Final[entry],
                .. qois.Select(qoi => (object)qoi.Frames[0].Adjoint[entry]),
                .. states.Select(state => (object)state[entry]),
            ];
    }

    private static Table OverTime(Estimation run, QoiEstimate[] qois, string[] names)
    {
        IReadOnlyList<double> times = run.Solution.Times;
        Dictionary<double, int> frames = (qois.Length > 0 ? qois[0].Frames : [])
            .Index()
            .ToDictionary(frame => times[frame.Item.Step], frame => frame.Index);
        HashSet<double> jumps = [.. run.Solution.Events.Select(happened => happened.Time)];
        IEnumerable<double> samples = Enumerable
            .Range(0, HistoryRecorder.SamplesInTime)
            .Select(i => times[0] + ((times[^1] - times[0]) * i / HistoryRecorder.SamplesInTime))
            .Append(times[^1])
            .Union(frames.Keys)
            .Union([.. jumps, .. run.Simulation.FieldTimes, .. run.Qois.Select(qoi => qoi.Time)])
            .Order();
        return Of(["t", .. names], samples.SelectMany(Rows));

        // An event has a row for each of its sides.
        IEnumerable<object?[]> Rows(double time)
        {
            if (jumps.Contains(time))
            {
                yield return
                [
                    time,
                    .. run.Solution.Before(time).Cast<object>(),
                    .. new object?[qois.Length * run.Work.Unknowns],
                ];
            }

            yield return
            [
                time,
                .. run.Solution.At(time).Cast<object>(),
                .. qois.SelectMany(qoi => AdjointAt(time, qoi)),
            ];
        }

        // The adjoint is kept only at the frames.
        IEnumerable<object?> AdjointAt(double time, QoiEstimate qoi) =>
            frames.TryGetValue(time, out int frame)
                ? qoi.Frames[frame].Adjoint.Cast<object?>()
                : new object?[run.Work.Unknowns];
    }

    /// <summary>
    /// At the start, the middle and the end, at the chosen times, and at the moments of the quantities.
    /// </summary>
    private static Table OnNodes(Estimation run, Space space, QoiEstimate[] qois, string[] names)
    {
        int[] steps = qois.Length > 0 ? [.. qois[0].Frames.Select(frame => frame.Step)] : [0, run.Work.Steps];
        int[] shownFrames = [0, steps.Length / 2, steps.Length - 1];
        double[] frameTimes = Array.ConvertAll(steps, step => run.Solution.Times[step]);
        IEnumerable<ShownState> usual = shownFrames.Select(frame => ShownState.At(run, frameTimes[frame]));
        ShownState[] all = ShownState.Merge([.. ShownState.Moments(run), .. ShownState.Chosen(run), .. usual]);
        List<object?[]> rows = [];
        foreach (ShownState shown in all)
        {
            // The adjoint is kept only at the frames.
            int frame = Array.IndexOf(frameTimes, shown.Time);
            IReadOnlyList<double>?[] states =
            [
                shown.State(),
                .. qois.Select(qoi => frame < 0 ? null : qoi.Frames[frame].Adjoint),
            ];
            rows.AddRange(space.Positions.Select((_, node) => Row(shown.Time, node, states)));
        }

        return Of(["t", .. Axes(space.Mesh.Dimension), .. names], rows);

        object?[] Row(double time, int node, IReadOnlyList<double>?[] states)
        {
            IEnumerable<int> entries = Enumerable.Range(node * space.Fields, space.Fields);
            return
            [
                time,
                .. Enumerable.Range(0, space.Mesh.Dimension).Select(axis => (object)space.Positions[node][axis]),
                .. states.SelectMany(state => entries.Select(entry => (object?)state?[entry])),
            ];
        }
    }
}
