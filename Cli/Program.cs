using Adjoint.Cli;
using Microsoft.Extensions.DependencyInjection;

using ServiceProvider services = new ServiceCollection().AddAdjoint().BuildServiceProvider();
return new CommandLine(services, new Terminal(Console.Out, Console.Error)).Run(args);
