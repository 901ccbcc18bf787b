using Adjoint.Forward.Systems;

namespace Adjoint.Forward.Odes;

/// <summary>The formulas from which the C# functions of a <see cref="SemiDiscretization"/> were made.</summary>
/// <param name="Pde">The problem as it was written.</param>
/// <param name="FurtherFormulas">Those that only the discretisation has.</param>
/// <param name="CreateSites">Gives the places at which the first grid evaluates them.</param>
internal sealed record WrittenPde(Problem Pde, IReadOnlyList<KeyedFormula> FurtherFormulas, Func<Sites> CreateSites);
