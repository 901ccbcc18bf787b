namespace Adjoint.Cases.Differences;

/// <summary>Equally spaced nodes on an interval. A state lists the unknowns of one node after another.</summary>
/// <param name="From">The left end.</param>
/// <param name="To">The right end.</param>
/// <param name="Cells">The number of spaces between the nodes.</param>
/// <param name="IsPeriodic">Whether the right end is the left one, and has no node of its own.</param>
/// <param name="Fields">The number of unknowns at a node.</param>
internal sealed record DifferenceGrid(double From, double To, int Cells, bool IsPeriodic, int Fields)
{
    /// <summary>
    /// Interpolation is cubic. The kinks of a linear one would put opposite errors into the estimate's parts, as large
    /// as those of the differences.
    /// </summary>
    public const int StencilNodes = 4;

    public int Nodes => IsPeriodic ? Cells : Cells + 1;

    public int Size => Nodes * Fields;

    public double Spacing => (To - From) / Cells;

    public double Position(double node) => double.Lerp(From, To, node / Cells);

    /// <summary>The node at the end of a name.</summary>
    public int NodeAt(string part) => part == "left" ? 0 : Cells;

    /// <summary>The place in a state of an unknown at a node.</summary>
    public int Entry(int node, int field) => (node * Fields) + field;

    /// <summary>The length that belongs to a node: half a cell at an end.</summary>
    public double Share(int node) => !IsPeriodic && (node == 0 || node == Cells) ? Spacing / 2 : Spacing;

    public DifferenceGrid Refined(int factor) => this with { Cells = factor * Cells };

    /// <summary>The weights of the nodes in an integral by the trapezoidal rule.</summary>
    public (int Node, double Weight)[] Integral() =>
        [.. Enumerable.Range(0, Nodes).Select(node => (node, Share(node)))];

    /// <summary>Their weights in the value at a point.</summary>
    public (int Node, double Weight)[] At(double x) => Between((x - From) / Spacing);

    /// <summary>The entries of the matrix that interpolates a state to a finer grid.</summary>
    public IEnumerable<(int Row, int Column, double Weight)> MapTo(DifferenceGrid finer) =>
        from node in Enumerable.Range(0, finer.Nodes)
        from source in Between((double)node * Cells / finer.Cells)
        where source.Weight != 0
        from field in Enumerable.Range(0, Fields)
        select (finer.Entry(node, field), Entry(source.Node, field), source.Weight);

    private (int Node, double Weight)[] Between(double place)
    {
        int centered = (int)place - ((StencilNodes / 2) - 1);
        int first = IsPeriodic ? centered : Math.Clamp(centered, 0, Nodes - StencilNodes);
        int[] stencil = [.. Enumerable.Range(first, StencilNodes)];
        return [.. stencil.Select(node => ((node + Nodes) % Nodes, Lagrange(node)))];

        double Lagrange(int node) =>
            stencil
                .Where(other => other != node)
                .Aggregate(1.0, (product, other) => product * (place - other) / (node - other));
    }
}
