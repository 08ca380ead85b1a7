namespace AoiMonteCarlo.Experiments;

/// <summary>A figure that is known only to lie between two ends, which may be one.</summary>
internal readonly record struct Between(double Least, double Most)
{
    public Between(double value)
        : this(value, value) { }

    public static Between operator +(Between one, Between other) => new(one.Least + other.Least, one.Most + other.Most);

    public static Between operator *(double factor, Between ends) => new(factor * ends.Least, factor * ends.Most);
}
