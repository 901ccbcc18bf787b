namespace Adjoint.Fem.Geometry;

/// <summary>The straight way from one point to another.</summary>
internal readonly record struct Segment(Point From, Point To)
{
    /// <summary>The point that lies a share of the way along it.</summary>
    public Point At(double share) => Point.Between(From, To, share);

    /// <summary>
    /// The share of the way at which a test stops holding, by bisection. A library's root finder also asks for a small
    /// value, which a level that jumps across zero never has.
    /// </summary>
    /// <param name="holds">The test, which holds at the start and not at the end.</param>
    /// <param name="halvings">The number of binary digits to find. The rest are 0.</param>
    public double LastShareWhere(Func<Point, bool> holds, int halvings)
    {
        double share = 0;
        for (int halving = 1; halving <= halvings; halving++)
        {
            double further = share + Math.ScaleB(1, -halving);
            if (holds(At(further)))
                share = further;
        }

        return share;
    }
}
