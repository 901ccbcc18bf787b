namespace Adjoint.Forward.Algebra;

/// <summary>A maximum norm that measures each named unknown against its own size, so that units do not matter.</summary>
/// <param name="fields">The number of named unknowns, which are interleaved in a state.</param>
internal sealed class FieldScales(int fields)
{
    // An unknown this far below the largest is taken to be round-off of the others.
    private const double Negligible = 1e-9;
    private readonly double[] sizes = new double[fields];
    private double floor;

    public void Reset(ReadOnlySpan<double> state)
    {
        Array.Clear(sizes);
        Include(state);
    }

    public void Include(ReadOnlySpan<double> state)
    {
        if (fields == 1)
            sizes[0] = Math.Max(sizes[0], Vectors.MaxNorm(state));
        for (int start = 0; fields > 1 && start < state.Length; start += fields)
        {
            for (int field = 0; field < fields; field++)
                sizes[field] = Math.Max(sizes[field], Math.Abs(state[start + field]));
        }

        floor = Math.Max(Negligible * Vectors.MaxNorm(sizes), 1e-290);
    }

    /// <summary>Measures no unknown against less than this share of the largest.</summary>
    public void Widen(double share) => floor = Math.Max(floor, share * Vectors.MaxNorm(sizes));

    public double Norm(ReadOnlySpan<double> change)
    {
        if (fields == 1)
            return Vectors.MaxNorm(change) / (sizes[0] + floor);
        double norm = 0;
        for (int start = 0; start < change.Length; start += fields)
        {
            for (int field = 0; field < fields; field++)
                norm = Math.Max(norm, Math.Abs(change[start + field]) / (sizes[field] + floor));
        }

        return norm;
    }
}
