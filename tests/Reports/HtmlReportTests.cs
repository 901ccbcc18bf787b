using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Adjoint.ErrorEstimation;
using Adjoint.Forward;
using Adjoint.Html;
using Adjoint.Numerics.Files;
using Adjoint.Numerics.Formulas;
using Adjoint.Reports;
using Adjoint.Tests.Problems;
using Adjoint.Tests.Published;

namespace Adjoint.Tests.Reports;

public sealed partial class HtmlReportTests : IDisposable
{
    private const string Markup = "=<script>document.title='ran'</script> & \"x\", _{a}\u0007";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Of_Run_OpensWithTheVerdictAndKeepsUsersTextAsText()
    {
        Estimation run = Hostile();
        string page = HtmlReport.Of(run).ToString();
        Assert.Contains(
            FormattableString.Invariant($"{run.Qois[0].TrueError:0.00e+00}"),
            page[..page.IndexOf("<table>", StringComparison.Ordinal)]
        );
        Assert.Contains("What to change", page[..page.IndexOf("<img", StringComparison.Ordinal)]);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("http", page.Replace("http-equiv", ""));
        XDocument[] plots = [.. Plots(page).Select(XDocument.Parse)];
        Assert.Equal(5, plots.Length);
        Assert.Contains(plots.SelectMany(plot => plot.Descendants()), element =>
            element.Name.LocalName == "text" && element.Value.StartsWith("=<script>", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Of_Run_ShowsTheSolutionFirstAndNamesOnlyItsOwnParts()
    {
        string page = HtmlReport
            .Of(new ErrorEstimator().Run(Files.Load("rod", "mesh.cells=8 time.steps=8")))
            .ToString();
        string plots = string.Concat(Plots(page));
        string words = Images().Replace(page, "");

        Assert.Matches("^<figure><figcaption>The solution", page[page.IndexOf("<figure>", StringComparison.Ordinal)..]);
        Assert.All(["mesh (E1x)", "implicit terms (E3)"], label => Assert.Contains(label, plots));
        Assert.All(["E2", "E4", "viscosity", "adjoint"], lacking => Assert.DoesNotContain(lacking, words));
        Assert.DoesNotContain("(E2)", plots);
    }

    [Fact]
    public void Of_QuantityThatEndsLikeAnUnknown_SaysWhoseAdjointEachPlotIs()
    {
        const string pair = """
            mesh = { x = [0, 1], cells = 4 }
            time = { end = 1, steps = 4, scheme = "ARS(2,2,2)" }
            unknowns.s = { initial = 1, implicit.diffusion = 1 }
            unknowns.p = { initial = 0, explicit.source = "s" }
            qoi.mass = { final = "p" }
            """;
        Simulation simulation = new Adjoint.Cases.ProblemFileReader().Parse(pair) with { FrameCount = 2 };
        string page = HtmlReport.Of(new ErrorEstimator().Run(simulation)).ToString();

        Assert.All(["s", "p"], name => Assert.Contains($"The adjoint of mass <span>For {name}.", page));
    }

    [Fact]
    public void Of_UnknownsOfDifferentSize_GivesThemPlotsOfTheirOwn()
    {
        SplitOde decay = new([1000, 1, 700], 1)
        {
            Names = ["large", "small", "similar"],
            Explicit = (t, y, f) => (f[0], f[1], f[2]) = (-y[0], -y[1], -y[2]),
        };
        HtmlReport page = HtmlReport.Of(ErrorEstimator.Estimate(decay, Qoi.Final([1, 0, 0]), Schemes.Ars232, 8).Run);

        Assert.All(["For large, similar.", "For small."], note => Assert.Contains(note, page.ToString()));
    }

    [Fact]
    public void ToFrame_ForANotebook_IsOneElementThatHoldsThePage()
    {
        HtmlReport page = HtmlReport.Of(Hostile());
        XElement frame = XElement.Parse(page.ToFrame());

        Assert.Equal(("iframe", false), (frame.Name.LocalName, frame.HasElements));
        Assert.Equal(page.ToString().Replace('\n', ' '), frame.Attribute("srcdoc")!.Value);
    }

    [Fact]
    public void Csv_Run_HoldsTheNumbersBehindThePlotsAndNoFormula()
    {
        Estimation run = new ErrorEstimator().Run(
            Files.Load("rod", "mesh.cells=20 time.steps=10") with
            {
                FrameCount = 5,
            }
        );
        CsvReport.Write(run, scratch["csv"]);
        Assert.All(["steps", "cells"], name => Close.Relative(run.Qois[0].Error, LastColumn(name).Sum(), 1e-10));
        Close.Relative(run.Qois[0].Parts.Space, LastColumn("space-time").Sum(), 1e-10);

        // The adjoint is 0 on a Dirichlet boundary, and at the start it is the heat kernel, whose first mode dominates.
        Assert.Equal(0, LastColumn("fields")[0]);
        Close.Relative(
            2 * Math.Sin(0.3 * Math.PI) * Math.Exp(-0.1 * Math.PI * Math.PI),
            LastColumn("fields")[10],
            0.01
        );
        CsvReport.Write(Hostile(), scratch["csv"]);
        Assert.StartsWith("\"'=<script>", File.ReadAllLines(scratch["csv/quantities.csv"])[1]);

        double[] LastColumn(string name) =>
            [
                .. File.ReadLines(scratch[$"csv/{name}.csv"])
                    .Skip(1)
                    .Select(line =>
                        double.Parse(line.Split(',')[^1], System.Globalization.CultureInfo.InvariantCulture)
                    ),
            ];
    }

    [Fact]
    public void Write_ThatFailsHalfway_LeavesTheOldFileWholeAndNoOther()
    {
        File.WriteAllText(scratch["old.html"], "old");
        Assert.Throws<ProblemException>(() => OutputFile.Write(scratch["old.html"], writer =>
            {
                writer.Write(new string('x', 100_000));
                throw new IOException("The disk is full.");
            }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch[""]))));
    }

    [Fact]
    public void Of_EveryCase_GivesAPageWithAllItsTables() =>
        Assert.All(CaseResults.All, study =>
            Assert.Equal(
                CaseResults.Of(study.Name).Count,
                HtmlReport.Of(study.Title, study.Source, CaseResults.Of(study.Name)).ToString().Split("<table>").Length
                    - 1
            )
        );

    [ToolFact("chromium")]
    public void Pages_InABrowser_ShowEveryPlotWithinThePhoneAndTheDesktop()
    {
        Simulation shock = Files.Load("viscous-shock") with { FrameCount = 10 };
        HtmlReport[] pages =
        [
            HtmlReport.Of(Hostile()),
            HtmlReport.Of(new ErrorEstimator().Adapt(shock, 1e-3)),
            HtmlReport.Of(new ErrorEstimator().Adapt(Files.Load("drum") with { FrameCount = 4 }, 1e-2)),
            HtmlReport.Of(SchemeComparison.Run(Files.Load("singular"), [Schemes.Ars222, Schemes.Sbdf(3)], [20, 40])),
            HtmlReport.Of(new Stability(Schemes.Ars232), 45),
            HtmlReport.Of(new SplitAnalysis(shock)),
            HtmlReport.Of("Case", "", CaseResults.Of("prothero-robinson")),
        ];
        int[] widths = [360, 390, 1280];
        StringBuilder frames = new();
        foreach ((int index, HtmlReport page) in pages.Index())
        {
            page.Write(scratch[$"{index}.html"]);
            foreach (int width in widths)
                frames.Append(FormattableString.Invariant($"<iframe src='{index}.html' width='{width}'></iframe>"));
        }

        File.WriteAllText(
            scratch["all.html"],
            frames
                + """
                <script>
                const cutLabel = image => {
                  const holder = document.body.appendChild(document.createElement('div'));
                  holder.innerHTML = atob(image.src.split(',')[1]);
                  const plot = holder.querySelector('svg').getBoundingClientRect();
                  const isCut = box => box.left < plot.left || box.right > plot.right;
                  const labels = [...holder.querySelectorAll('text')].filter(text => isFinite(text.textContent));
                  const cut = labels.some(text => isCut(text.getBoundingClientRect()));
                  holder.remove();
                  return cut;
                };
                const verdict = page => {
                  const any = (selector, test) => [...page.querySelectorAll(selector)].some(test);
                  if (any('.scroll', table => table.scrollWidth > table.clientWidth)) return 'cut table';
                  if (any('.whole', number => number.getClientRects().length > 1)) return 'broken number';
                  if (page.documentElement.clientWidth > 1000 && any('img', cutLabel)) return 'cut label';
                  if (page.title === 'ran') return 'ran a script';
                  if (page.documentElement.scrollWidth > page.documentElement.clientWidth) return 'too wide';
                  const isBroken = image => image.naturalWidth === 0 || image.width < 280;
                  return page.images.length === 0 || [...page.images].some(isBroken) ? 'broken plot' : 'sound';
                };
                onload = () => document.body.textContent =
                  [...document.querySelectorAll('iframe')].map(frame => verdict(frame.contentDocument)).join(';');
                </script>
                """
        );

        // As root, Chromium starts only without its sandbox.
        string[] options =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--allow-file-access-from-files",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        string shown = Tools.Run(
            "chromium",
            [
                .. options,
                $"--user-data-dir={scratch["profile"]}",
                "--dump-dom",
                new Uri(scratch["all.html"]).AbsoluteUri,
            ]
        );
        string verdicts = shown.Split("<body>")[1].Split("</body>")[0];
        Assert.Equal(Enumerable.Repeat("sound", widths.Length * pages.Length), verdicts.Split(';'));
    }

    private static IEnumerable<string> Plots(string page) =>
        Images()
            .Matches(page)
            .Select(image => Encoding.UTF8.GetString(Convert.FromBase64String(image.Groups[1].Value)));

    private static Estimation Hostile()
    {
        Qoi qoi = Qoi.Final([1]) with { Name = Markup, Exact = Math.Cos(1) };
        return new ErrorEstimator().Run(
            new Simulation(Cosine.Create(-1) with { Names = [Markup] }, [qoi], Schemes.Ars232, 20)
            {
                Title = Markup,
                FrameCount = 5,
            }
        );
    }

    [GeneratedRegex("base64,([^\"]*)\"")]
    private static partial Regex Images();
}
