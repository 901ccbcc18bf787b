using System.Numerics;
using Adjoint.Forward;
using Lanes = System.Numerics.Vector<double>;

namespace Adjoint.Applications.Kinetic;

/// <summary>
/// The term -v df/dx on a ring of cells, by fifth-order upwind WENO differences, for several velocities at a time.
/// </summary>
internal sealed class WenoTransport(VelocityGrid grid, int cells, double width)
{
    // Jiang and Shu's value, which keeps the weights finite where a stencil is flat.
    private const double LeastRoughness = 1e-6;

    public MatrixFreeTerm Term =>
        new(
            "transport",
            Side.Explicit,
            (_, state, rate) => Sweep(state, [], rate),
            (_, state, vector, product) => Sweep(state, vector, product)
        );

    private static Lanes Load(ReadOnlySpan<double> values, int index) => new(values[index..]);

    private static void Add(Span<double> values, int index, Lanes change) =>
        (Load(values, index) + change).CopyTo(values[index..]);

    /// <summary>Adds each face's share of the rate or, given a vector, of the transposed product.</summary>
    private void Sweep(ReadOnlySpan<double> state, ReadOnlySpan<double> vector, Span<double> result)
    {
        Lanes floor = new(LeastRoughness);
        for (int face = 0; face < 2 * cells; face++)
        {
            // The stencil a to e runs with the flow, which crosses the face from c to d.
            (int cell, int direction, int first) = face % 2 == 0 ? (face / 2, -1, 0) : (face / 2, 1, grid.Size / 2);
            int atA = Start(cell - (2 * direction));
            int atB = Start(cell - direction);
            int atC = Start(cell);
            int atD = Start(cell + direction);
            int atE = Start(cell + (2 * direction));
            for (int j = first; j < first + (grid.Size / 2); j += Lanes.Count)
            {
                Lanes a = Load(state, atA + j);
                Lanes b = Load(state, atB + j);
                Lanes c = Load(state, atC + j);
                Lanes d = Load(state, atD + j);
                Lanes e = Load(state, atE + j);
                Lanes bend0 = a - (2 * b) + c;
                Lanes bend1 = b - (2 * c) + d;
                Lanes bend2 = c - (2 * d) + e;
                Lanes slope0 = a - (4 * b) + (3 * c);
                Lanes slope1 = b - d;
                Lanes slope2 = (3 * c) - (4 * d) + e;
                Lanes smooth0 = Lanes.One / (floor + (13.0 / 12 * bend0 * bend0) + (0.25 * slope0 * slope0));
                Lanes smooth1 = Lanes.One / (floor + (13.0 / 12 * bend1 * bend1) + (0.25 * slope1 * slope1));
                Lanes smooth2 = Lanes.One / (floor + (13.0 / 12 * bend2 * bend2) + (0.25 * slope2 * slope2));
                Lanes weight0 = smooth0 * smooth0;
                Lanes weight1 = 6 * smooth1 * smooth1;
                Lanes weight2 = 3 * smooth2 * smooth2;
                Lanes share = Lanes.One / (weight0 + weight1 + weight2);

                // These are six times the three candidates, and six times their blend.
                Lanes value0 = (2 * a) - (7 * b) + (11 * c);
                Lanes value1 = (5 * c) + (2 * d) - b;
                Lanes value2 = (2 * c) + (5 * d) - e;
                Lanes blend = share * ((weight0 * value0) + (weight1 * value1) + (weight2 * value2));
                Lanes speed = Vector.Abs(Load(grid.X, j)) * (1 / (6 * width));
                if (vector.IsEmpty)
                {
                    Add(result, atC + j, -speed * blend);
                    Add(result, atD + j, speed * blend);
                    continue;
                }

                // The chain rule backwards: through each candidate, then through its weight to its bend and its slope.
                Lanes seed = speed * share * (Load(vector, atD + j) - Load(vector, atC + j));
                Lanes by0 = seed * weight0;
                Lanes by1 = seed * weight1;
                Lanes by2 = seed * weight2;
                Lanes rough0 = by0 * smooth0 * (blend - value0);
                Lanes rough1 = by1 * smooth1 * (blend - value1);
                Lanes rough2 = by2 * smooth2 * (blend - value2);
                Lanes byBend0 = 13.0 / 3 * rough0 * bend0;
                Lanes byBend1 = 13.0 / 3 * rough1 * bend1;
                Lanes byBend2 = 13.0 / 3 * rough2 * bend2;
                Lanes bySlope0 = rough0 * slope0;
                Lanes bySlope1 = rough1 * slope1;
                Lanes bySlope2 = rough2 * slope2;
                Add(result, atA + j, (2 * by0) + byBend0 + bySlope0);
                Add(result, atB + j, (-7 * by0) - by1 - (2 * byBend0) + byBend1 - (4 * bySlope0) + bySlope1);
                Add(
                    result,
                    atC + j,
                    (11 * by0) + (5 * by1) + (2 * by2) + byBend0 - (2 * byBend1) + byBend2 + (3 * (bySlope0 + bySlope2))
                );
                Add(result, atD + j, (2 * by1) + (5 * by2) + byBend1 - (2 * byBend2) - bySlope1 - (4 * bySlope2));
                Add(result, atE + j, byBend2 + bySlope2 - by2);
            }
        }
    }

    private int Start(int cell) => (cell + cells) % cells * grid.Size;
}
