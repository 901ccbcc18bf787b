using Adjoint.Cli;
using Microsoft.Extensions.DependencyInjection;

IServiceCollection parts = new ServiceCollection().AddAdjoint();
foreach (Adjoint.Cases.PublishedCase application in Adjoint.Applications.ApplicationCases.All)
    parts.AddSingleton(application);
using ServiceProvider services = parts.BuildServiceProvider();
return new CommandLine(services, new Terminal(Console.Out, Console.Error)).Run(args);
