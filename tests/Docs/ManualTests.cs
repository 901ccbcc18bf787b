using System.Text.RegularExpressions;
using Adjoint.Cases;
using Adjoint.ErrorEstimation;
using Adjoint.Tests.Petsc;
using Adjoint.Tests.Problems;

namespace Adjoint.Tests.Docs;

/// <summary>The manual's code runs, and the output that it shows is real.</summary>
public sealed partial class ManualTests : IDisposable
{
    private static readonly string[] Pages =
    [
        Repository.Path("README.md"),
        .. Directory.GetFiles(Repository.Path("docs"), "*.md", SearchOption.AllDirectories),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// They run under the limits of a single-file app: no JSON by reflection, and no generated code. A block with using
    /// lines of its own gets no others.
    /// </summary>
    [Fact]
    public void CSharp_InEveryPage_CompilesAndRuns()
    {
        string[] blocks =
        [
            .. Blocks()
                .Where(block => block.Language == "csharp")
                .Where(block => PetscFactAttribute.Reason is null || !block.Text.Contains("Adjoint.Petsc"))
                .Select((block, index) => Statement(block.Text, index)),
        ];
        string usings = string.Concat(
            "Backward Cases ErrorEstimation Fem Forward Html Reports"
                .Split(' ')
                .Select(name => $"using Adjoint.{name};\n")
        );
        File.WriteAllText(
            scratch["Program.cs"],
            $"{usings}Environment.CurrentDirectory = args[0];\n{string.Concat(blocks)}Console.Write(\"all ran\");"
        );
        File.WriteAllText(
            scratch["manual.csproj"],
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <UseAppHost>false</UseAppHost>
                <JsonSerializerIsReflectionEnabledByDefault>false</JsonSerializerIsReflectionEnabledByDefault>
                <DynamicCodeSupport>false</DynamicCodeSupport>
              </PropertyGroup>
              <ItemGroup>
                <Reference Include="{AppContext.BaseDirectory}*.dll" />
                <Reference Remove="{AppContext.BaseDirectory}adjoint.dll" />
                <Reference Remove="{AppContext.BaseDirectory}Adjoint.Tests.dll" />
              </ItemGroup>
            </Project>
            """
        );
        Directory.CreateDirectory(scratch["examples"]);
        foreach (string example in Directory.GetFiles(Repository.Path("examples")))
            File.Copy(example, scratch[$"examples/{Path.GetFileName(example)}"]);
        Tools.Run("dotnet", "build", scratch["manual.csproj"], "-o", scratch["bin"], "--disable-build-servers");
        Assert.EndsWith("all ran", Tools.Run("dotnet", scratch["bin/manual.dll"], scratch[""]));
        Assert.True(blocks.Length >= 5);
    }

    [Fact]
    public void Readme_FirstProgram_HasItsOwnUsingLines() =>
        Assert.Matches(Preamble(), Blocks().First(block => block.Language == "csharp").Text);

    [Fact]
    public void Testing_Page_ShowsATestOfThisSuiteAndItsSnapshot()
    {
        string page = File.ReadAllText(Repository.Path("docs/testing.md"));
        string test = File.ReadAllText(Repository.Path("tests/Docs/CoolingTests.cs"));

        Assert.Contains(test[test.IndexOf("public class", StringComparison.Ordinal)..], page);
        Assert.Contains(
            File.ReadAllText(Repository.Path("tests/Docs/CoolingTests.Result_IsUnchanged.verified.txt")),
            page
        );
    }

    [Fact]
    public void ProblemFiles_InEveryPage_RunAndAreTrusted()
    {
        string[] files =
        [
            .. Blocks()
                .Where(block => block.Language == "toml" && block.Text.Contains("[qoi."))
                .Select(block => block.Text),
        ];
        Assert.NotEmpty(files);
        Assert.All(files, text =>
            Assert.True(new ErrorEstimator().Run(new ProblemFileReader().Parse(text)).Qois[0].Trusted)
        );
    }

    /// <summary>A text block right below a shell block quotes whole lines of its first command's output.</summary>
    [Fact]
    public void Output_ShownAfterACommand_IsWhatItPrints()
    {
        (string Command, string Shown)[] pairs =
        [
            .. Pages
                .SelectMany(page => Transcripts().Matches(File.ReadAllText(page)))
                .Select(match => (match.Groups[1].Value, match.Groups[2].Value)),
        ];
        Assert.True(pairs.Length >= 4);
        foreach ((string command, string shown) in pairs)
        {
            string[] words =
            [
                .. command
                    .Replace("dotnet run --project Cli -c Release --", "adjoint")
                    .Split(' ')
                    .Skip(1)
                    .Select(word => word.Trim('\'')),
            ];
            string[] printed = Tools
                .Invoke([
                    .. words.Select(word =>
                        word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.Path(word) : word
                    ),
                ])
                .Split('\n');
            Assert.All(shown.Split('\n'), line => Assert.Contains(line, printed));
        }
    }

    [Fact]
    public void Links_InEveryPage_LeadToFilesAndHeadings()
    {
        IEnumerable<string> broken =
            from page in Pages
            from link in Links().Matches(File.ReadAllText(page))
            where !Exists(page, link.Groups["file"].Value, link.Groups["anchor"].Value)
            select $"{Path.GetFileName(page)}: {link.Value}";
        Assert.Empty(broken);

        static bool Exists(string page, string file, string anchor)
        {
            string target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
            return Path.Exists(target) && (anchor.Length == 0 || Anchors(target).Contains(anchor));
        }
    }

    /// <summary>The names that GitHub gives to the headings of a page.</summary>
    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant());

    private static IEnumerable<(string Language, string Text)> Blocks() =>
        Pages
            .SelectMany(page => Fenced().Matches(File.ReadAllText(page)))
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    /// <summary>The statement that runs a block. A whole program or a class of tests gets a file of its own.</summary>
    private string Statement(string block, int index)
    {
        Match preamble = Preamble().Match(block);
        if (!preamble.Success)
            return $"{{\n{block}}}\n";

        string usings = preamble.Groups["usings"].Value;
        string body = block[preamble.Length..];
        bool isClass = body.TrimStart().StartsWith("public class", StringComparison.Ordinal);
        string code = isClass ? body : $"static class Block{index} {{ public static void Run() {{\n{body}}} }}";
        File.WriteAllText(scratch[$"Block{index}.cs"], usings + code);
        return isClass ? "" : $"Block{index}.Run();\n";
    }

    [GeneratedRegex(@"\A((//|#:).*\n)*(?<usings>(using [\w.]+;\n)+)")]
    private static partial Regex Preamble();

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"^```sh\n([^\n]*)[^`]*```\n\n```text\n([^`]*)```", RegexOptions.Multiline)]
    private static partial Regex Transcripts();

    [GeneratedRegex(@"\]\((?!https:)(?<file>[^)#]*)(#(?<anchor>[^)]+))?")]
    private static partial Regex Links();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
