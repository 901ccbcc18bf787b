using Adjoint.Benchmarks;
using Adjoint.Benchmarks.Studies;
using Adjoint.Reports;

switch (args)
{
    case ["peers", .. string[] rest]:
        Console.Write(TextReport.Of(PeerComparison.Run(Option(rest, "--folder"), Option(rest, "--only"))));
        return 0;
    case ["trust", .. string[] rest]:
        Console.Write(TextReport.Of(new TrustStudy(Console.Error).Run(Option(rest, "--only"))));
        return 0;
    case ["adaptivity"]:
        Console.Write(TextReport.Of(AdaptivityStudy.Run()));
        return 0;
    default:
        Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks -- peers [--folder PEERS] [--only WORD] | trust [--only WORD] | adaptivity");
        return 2;
}

static string? Option(string[] arguments, string name) => arguments.SkipWhile(argument => argument != name).ElementAtOrDefault(1);
