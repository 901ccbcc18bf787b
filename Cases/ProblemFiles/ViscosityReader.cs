using Adjoint.Fem;
using Adjoint.Fem.Discretization;
using Adjoint.Forward;
using Adjoint.Numerics.Formulas;

namespace Adjoint.Cases.ProblemFiles;

/// <summary>Reads the [entropy_viscosity] table.</summary>
internal sealed class ViscosityReader(Entry table, Scope scope)
{
    public EntropyViscosity Read(int dimension)
    {
        table.Only("treatment", "c_max", "c_e", "entropy", "entropy_flux", "speed", "positive");
        EntropyViscosity defaults = new();
        return new EntropyViscosity
        {
            Treatment = table["treatment"]?.AsSide() ?? defaults.Treatment,
            CMax = Factor("c_max") ?? defaults.CMax,
            CE = Factor("c_e") ?? defaults.CE,
            Entropy = table["entropy"] is { } entropy ? ReadEntropy(entropy) : null,
            EntropyFlux = table["entropy_flux"] is { } flux ? ReadEntropyFlux(flux, dimension) : null,
            Speed = table["speed"] is { } speed ? ReadSpeed(speed) : null,
            Positive = table["positive"]?.OneOrMore.ConvertAll(ReadPositive),
        };

        double? Factor(string name)
        {
            if (table[name] is not { } entry)
                return null;
            double factor = scope.Number(entry);
            return factor >= 0 ? factor : throw entry.Fault("The factor must not be negative.");
        }
    }

    private Formula ReadEntropy(Entry entry)
    {
        Formula entropy = scope.Read(entry);
        return entropy.Uses(VariableKind.Unknown)
            ? entropy
            : throw entry.Fault("The entropy must depend on the unknowns, as \"u^2 / 2\" does.");
    }

    private Formula[] ReadEntropyFlux(Entry flux, int dimension) =>
        table["entropy"] is null
            ? throw flux.Fault("An entropy flux belongs to an entropy. Give entropy_viscosity.entropy too.")
            : scope.ReadFlux(flux, dimension);

    private Formula ReadPositive(Entry entry)
    {
        Formula formula = scope.Read(entry);
        return PdeCheck.PositiveFault(formula) is string fault ? throw entry.Fault(fault) : formula;
    }

    private Formula ReadSpeed(Entry entry)
    {
        Formula speed = scope.Read(entry);
        return speed.IsConstant && speed.Number < 0 ? throw entry.Fault("The speed must not be negative.") : speed;
    }
}
