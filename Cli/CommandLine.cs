using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Adjoint.Cli.Commands;
using Adjoint.Forward;
using Microsoft.Extensions.DependencyInjection;

namespace Adjoint.Cli;

/// <summary>Reads the arguments, runs a command, and turns its failure into a message and an exit status.</summary>
internal sealed class CommandLine(IServiceProvider services, Terminal terminal)
{
    public const string Interrupted = "Interrupted. No file is left half written.";

    /// <summary>The library's parts, with the applications that only the tool has.</summary>
    public static IServiceCollection Services() => Applications.ApplicationCases.All.Aggregate(new ServiceCollection().AddAdjoint(), (all, application) => all.AddSingleton(application));

    public int Run(string[] arguments)
    {
        Command root = new RootCommand("Tells you how wrong a simulation's answer is, why, and what to change.")
        {
            Create<NewCommand>(),
            Create<RunCommand>(),
            Create<CompareCommand>(),
            Create<SweepCommand>(),
            Create<CasesCommand>(),
            Create<CaseCommand>(),
            Create<SchemesCommand>(),
            Create<StabilityCommand>(),
        };
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((SynchronousCommandLineAction)help.Action!);
        ParseResult parsed = root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            foreach (ParseError error in parsed.Errors)
                terminal.Complain(error.Message);
            terminal.Messages.WriteLine("See 'adjoint --help', or 'adjoint COMMAND --help'.");
            return (int)ExitStatus.BadInput;
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Messages, EnableDefaultExceptionHandler = false });
        }
        catch (Exception failure) when (failure is ProblemException or ComputationException)
        {
            terminal.Complain(failure.Message);
            return (int)(failure is ProblemException ? ExitStatus.BadInput : ExitStatus.Failed);
        }
        catch (OperationCanceledException)
        {
            terminal.Complain(Interrupted);
            return (int)ExitStatus.Interrupted;
        }
        catch (OutOfMemoryException)
        {
            terminal.Complain("The run needs more memory than there is. Use fewer cells or steps.");
            return (int)ExitStatus.Failed;
        }
    }

    private T Create<T>() => ActivatorUtilities.CreateInstance<T>(services, terminal);
}
