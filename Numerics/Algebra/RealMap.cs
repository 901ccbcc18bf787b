using System.Runtime.InteropServices;

namespace Adjoint.Numerics.Algebra;

/// <summary>
/// Lets a linear map that knows only real vectors act on complex ones too, by handing it their real and their imaginary
/// parts in turn. Not thread-safe.
/// </summary>
/// <param name="size">The length of a vector.</param>
internal sealed class RealMap(int size)
{
    private readonly double[] part = new double[size];
    private readonly double[] image = new double[size];

    /// <param name="map">Writes the image of its first argument into its second.</param>
    /// <param name="vector">A real or complex vector.</param>
    /// <param name="result">Receives its image. It may be the vector.</param>
    public void Apply<T>(Action<double[], double[]> map, ReadOnlySpan<T> vector, Span<T> result)
        where T : struct
    {
        ReadOnlySpan<double> source = MemoryMarshal.Cast<T, double>(vector);
        Span<double> target = Scalars.Parts(result);
        int parts = Scalars.PartCount<T>();
        for (int offset = 0; offset < parts; offset++)
        {
            for (int i = 0; i < part.Length; i++)
                part[i] = source[(i * parts) + offset];
            map(part, image);
            for (int i = 0; i < part.Length; i++)
                target[(i * parts) + offset] = image[i];
        }
    }
}
