namespace AoiMonteCarlo.Cli.Study;

/// <summary>An estimate at a place on an axis. With no interval, both ends are the estimate.</summary>
internal readonly record struct Reading(double X, double Mean, double Low, double High)
{
    /// <summary>The estimate of a row that has one, at its value of the column <paramref name="x"/>.</summary>
    public static Reading Of(ResultRow row, string x)
    {
        double place = row[x] is long whole ? whole : (double)row[x]!;
        double mean = row.Mean!.Value;
        return new(place, mean, row.CiLow ?? mean, row.CiHigh ?? mean);
    }

    public bool IsAbove(Reading other) => Low > other.High;

    /// <summary>How much larger this is than another, as a fraction.</summary>
    public double Over(Reading other) => Mean / other.Mean - 1;

    /// <summary>How far this is from another on either side, as a fraction of the other.</summary>
    public double DistanceFrom(Reading other) => Math.Abs(Over(other));
}

internal static class Readings
{
    public static Reading At(this Reading[] curve, double x) => curve.MinBy(reading => Math.Abs(reading.X - x));

    /// <summary>The index from which no reading meets a test. It is past the end if the last one does.</summary>
    public static int IndexAfterLast(this Reading[] curve, Predicate<Reading> test) =>
        Array.FindLastIndex(curve, test) + 1;
}
