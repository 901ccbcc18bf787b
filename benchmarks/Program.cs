using Adjoint.Benchmarks;
using Adjoint.Reports;

switch (args)
{
    case ["peers", .. string[] rest]:
        Console.Write(TextReport.Of(PeerComparison.Run(Option(rest, "--folder"), Option(rest, "--only"))));
        return 0;
    default:
        Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks -- peers [--folder PEERS] [--only WORD]");
        return 2;
}

static string? Option(string[] arguments, string name) => arguments.SkipWhile(argument => argument != name).ElementAtOrDefault(1);
