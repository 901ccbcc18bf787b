using Adjoint.Forward.Algebra;

namespace Adjoint.Forward.Systems;

/// <summary>A term that a user's C# functions compute.</summary>
internal sealed class CodedTerm(OdeTerm definition, Differences differences)
    : Term(definition.Name, definition.Side, definition.HasConstantJacobian ? Variation.None : Variation.WithState)
{
    private readonly double[] ownRate = new double[differences.Sparsity.Size];
    private SparseMatrix? ownJacobian;

    public OdeTerm Definition => definition;

    public override void AddRate(double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        Array.Clear(ownRate);
        definition.Rate(time, state, ownRate);
        Vectors.AddScaled(rate, 1, ownRate);
    }

    public override void AddJacobian(double time, ReadOnlySpan<double> state, SparseMatrix jacobian)
    {
        if (definition.Jacobian is null)
        {
            differences.AddJacobian(definition.Rate, time, state, definition.HasConstantJacobian, jacobian);
            return;
        }

        ownJacobian ??= new SparseMatrix(jacobian.Sparsity);
        Array.Clear(ownJacobian.Values);
        definition.Jacobian(time, state, ownJacobian);
        Vectors.AddScaled(jacobian.Values, 1, ownJacobian.Values);
    }
}
