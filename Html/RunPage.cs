using Adjoint.ErrorEstimation;
using Adjoint.Fem.Discretization;
using Adjoint.Reports;

namespace Adjoint.Html;

/// <summary>The page of one run: the verdict, then the plots behind it.</summary>
internal static class RunPage
{
    /// <summary>Further quantities get only their tables, which keeps the page small.</summary>
    private const int MostPlottedQois = 4;

    /// <summary>Each of these is only one figure.</summary>
    private const int MostHistories = 12;

    /// <summary>A value that may be off by more than 1% is only a rough one.</summary>
    private const int FewestGoodDigits = 2;

    public static Page Of(Estimation run)
    {
        Page page = new(run.Simulation.Title is { Length: > 0 } title ? title : "Error estimate", Summary.Setting(run));
        AddVerdict(page, run);
        FieldPlots? fields = run.Solution.System is FemSystem system ? new FieldPlots(run, system.Space) : null;
        StatePlots? states = fields is null ? new StatePlots(run) : null;
        page.Heading("The solution").Figures(fields?.Solution() ?? states!.Solution());
        page.Heading("The quantities over time");
        foreach (string sentence in Summary.Events(run))
            page.Paragraph(sentence);
        page.Figures(run.Qois.Take(MostHistories).SelectMany(HistoryPlots.Of));
        foreach (QoiEstimate qoi in run.Qois)
        {
            page.Heading($"Where the error in {qoi.Qoi.Name} comes from").Table(Summary.Parts(qoi));
            if (run.Qois.Take(MostPlottedQois).Contains(qoi))
                page.Figures([Parts(qoi), OverTime(qoi), .. fields?.Errors(qoi) ?? []]);
            if (GradientSummary.Of(qoi) is { } gradient)
                page.Heading(gradient.Title).Table(gradient with { Title = "" });
        }

        QoiEstimate[] withFrames = [.. run.Qois.Where(qoi => qoi.Frames.Count > 0).Take(MostPlottedQois)];
        if (withFrames.Length > 0)
        {
            const string meaning =
                "The adjoint shows how much a quantity changes if the solution is disturbed at each time and place.";
            page.Heading("The adjoint")
                .Paragraph(meaning)
                .Figures(fields?.Adjoints(withFrames) ?? states!.Adjoints(withFrames));
        }

        if (run.Adaptation is { } adaptation)
        {
            page.Heading("The way to the tolerance")
                .Table(Summary.Passes(adaptation))
                .Figures([History(adaptation), StepSizes(run), .. fields?.CellSizes() ?? []]);
        }

        if (run.Advice.Count > 1)
            page.Heading("Other changes that help");
        foreach ((int index, Advice advice) in run.Advice.Index().Skip(1))
            AddAdvice(page, $"Choice {index + 1}", advice);
        return page;
    }

    private static void AddVerdict(Page page, Estimation run)
    {
        if (run.Adaptation is { } adaptation)
            page.Card(adaptation.Shortfall is null ? "good" : "bad", Summary.Passes(adaptation).Title, []);
        page.BeginCards();
        foreach (QoiEstimate qoi in run.Qois)
        {
            string heading = $"{qoi.Qoi.Name}: {Headline.Of(qoi)}";
            page.Card(CardKind(qoi), heading, Summary.Facts(qoi, withVerdict: false), Trust(qoi));
        }

        page.EndCards();
        foreach (string warning in run.Warnings.Except(run.Qois.Select(qoi => $"{qoi.Qoi.Name}: {qoi.Doubt}")))
            page.Card("warn", "Warning", [], warning);
        if (run.Advice.Count > 0)
            AddAdvice(page, "What to change", run.Advice[0]);
    }

    /// <summary>Green needs both a good value and a trusted estimate.</summary>
    private static string CardKind(QoiEstimate qoi)
    {
        if (!qoi.Run.Simulation.Check)
            return "warn";
        if (!qoi.Trusted || qoi.CorrectDigits == 0)
            return "bad";
        return qoi.CorrectDigits < FewestGoodDigits || qoi.Run.Stability.IsUnstable ? "warn" : "good";
    }

    private static string Trust(QoiEstimate qoi)
    {
        if (qoi.Trusted)
            return "The estimate of its error can be trusted.";
        return qoi.Run.Simulation.Check ? $"The estimate of its error cannot be trusted. {qoi.Doubt}" : qoi.Doubt!;
    }

    private static void AddAdvice(Page page, string heading, Advice advice) =>
        page.Card("", heading, [], $"{advice.Text} {AdviceSummary.Prediction(advice)}", AdviceSummary.Options(advice));

    private static Figure Parts(QoiEstimate qoi) =>
        Charts.Bars(
            "The parts",
            "An error is exact minus computed.",
            [.. ErrorPart.In(qoi).Select(part => (part.Label, part.Of(qoi.Parts))), ("total", qoi.Error)]
        );

    private static Figure? OverTime(QoiEstimate qoi)
    {
        (string Name, Func<Parts, double> Of)[] causes =
        [
            ("mesh", parts => parts.Space),
            ("time steps", parts => parts.Stepping),
            ("viscosity", parts => parts.Viscosity),
        ];
        IEnumerable<Curve> byCause = causes
            .Where(cause => qoi.ByCell.Count > 0 && cause.Of(qoi.Parts) != 0)
            .Select(cause => new Curve(cause.Name, SoFar(cause.Of)));
        return Charts.Lines(
            "Over time",
            "The error arises where a line is steep.",
            new("t"),
            new("error so far"),
            [new Curve("total", SoFar(parts => parts.Total)), .. byCause]
        );

        IEnumerable<(double, double)> SoFar(Func<Parts, double> part)
        {
            double sum = 0;
            foreach ((int step, double time) in qoi.Run.Solution.Times.Index())
            {
                if (step > 0)
                    sum += part(qoi.ByStep[step - 1]);
                yield return (time, sum);
            }
        }
    }

    private static Figure? History(Adaptation adaptation)
    {
        double[] work = [.. adaptation.Passes.Select(pass => (double)pass.Steps * pass.Unknowns)];
        Curve estimates = new("estimate", work.Zip(adaptation.Passes, (cost, pass) => (cost, pass.Error ?? 0)));
        Curve tolerance = new("tolerance", work.Order().Select(cost => (cost, adaptation.Tolerance.Error)));
        return Charts.Lines(
            "Error against work",
            "Each point is a pass.",
            Scale.Logarithmic("steps times unknowns"),
            Scale.Logarithmic("error"),
            [estimates with { HasMarkers = true }, tolerance]
        );
    }

    private static Figure? StepSizes(Estimation run)
    {
        IEnumerable<(double, double)> corners = run.Solution.Intervals.SelectMany(step =>
            new[] { (step.Start, step.Size), (step.End, step.Size) }
        );
        return Charts.Lines("The final steps", "", new("t"), Scale.Logarithmic("step size"), [new("", corners)]);
    }
}
