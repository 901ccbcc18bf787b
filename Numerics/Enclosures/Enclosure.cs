namespace Adjoint.Numerics.Enclosures;

/// <summary>
/// A range that holds all values of an expression, for interval arithmetic. The bounds are not rounded outwards: they
/// find features, and prove nothing. Zero times infinity is 0, since an infinite bound is never attained.
/// </summary>
internal readonly record struct Enclosure(double Low, double High)
{
    public static Enclosure Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Width => Low == High ? 0 : High - Low;

    /// <summary>The largest magnitude of its values.</summary>
    public double Magnitude => Math.Max(-Low, High);

    /// <summary>The magnitudes of its values.</summary>
    public Enclosure Absolute => new(Math.Max(0, Math.Max(Low, -High)), Magnitude);

    /// <summary>
    /// The squares of its values. A product with itself would not know that both factors are the same.
    /// </summary>
    public Enclosure Square => Absolute * Absolute;

    /// <summary>Its values that are not negative, on which roots and logarithms are defined.</summary>
    public Enclosure PositivePart => new(Math.Max(0, Low), Math.Max(0, High));

    public Enclosure Reciprocal
    {
        get
        {
            if (!Contains(0))
                return new(1 / High, 1 / Low);
            if (Low == 0 && High > 0)
                return new(1 / High, double.PositiveInfinity);
            return High == 0 && Low < 0 ? new(double.NegativeInfinity, 1 / Low) : Everything;
        }
    }

    public static implicit operator Enclosure(double value) => new(value, value);

    public static Enclosure operator +(Enclosure a, Enclosure b) => Between(a.Low + b.Low, a.High + b.High);

    public static Enclosure operator -(Enclosure a) => new(-a.High, -a.Low);

    public static Enclosure operator -(Enclosure a, Enclosure b) => a + -b;

    public static Enclosure operator *(Enclosure a, Enclosure b)
    {
        Enclosure fromLow = Between(Times(a.Low, b.Low), Times(a.Low, b.High));
        Enclosure fromHigh = Between(Times(a.High, b.Low), Times(a.High, b.High));
        return fromLow.Hull(fromHigh);
    }

    public static Enclosure operator /(Enclosure a, Enclosure b) => a * b.Reciprocal;

    /// <summary>The range between two numbers in either order, or everything if one is NaN.</summary>
    public static Enclosure Between(double a, double b)
    {
        if (a <= b)
            return new(a, b);
        return b < a ? new(b, a) : Everything;
    }

    /// <summary>A product of bounds.</summary>
    public static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    public bool Contains(double value) => Low <= value && value <= High;

    /// <summary>The least range that holds both. No bound may be NaN.</summary>
    public Enclosure Hull(Enclosure other)
    {
        double low = Low < other.Low ? Low : other.Low;
        double high = High > other.High ? High : other.High;
        return new(low, high);
    }

    /// <summary>What two enclosures of the same values share. If rounding has parted them, it is this one.</summary>
    public Enclosure Intersect(Enclosure other)
    {
        Enclosure common = new(Math.Max(Low, other.Low), Math.Min(High, other.High));
        return common.Low <= common.High ? common : this;
    }

    /// <summary>Its image under a function that only rises or only falls on it.</summary>
    public Enclosure Map(Func<double, double> monotone) => Between(monotone(Low), monotone(High));
}
