using static AoiMonteCarlo.Cli.Study.Terms;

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

/// <summary>The study's results, by the name of their data file.</summary>
internal sealed class Evidence(IReadOnlyDictionary<string, ResultRow[]> results)
{
    public IEnumerable<ResultRow> All => results.Values.SelectMany(rows => rows);

    public ResultRow[] this[string data] => results[data];

    /// <summary>One curve, in order of <paramref name="x"/>. A row that has no value is left out.</summary>
    public Reading[] Curve(
        string data,
        string x,
        string metric,
        string policy,
        string channel,
        string start = "empty",
        Func<ResultRow, bool>? also = null
    )
    {
        IEnumerable<Reading> readings = results[data].Where(IsOnCurve).Select(row => Reading.Of(row, x));
        return [.. readings.OrderBy(reading => reading.X)];

        bool IsOnCurve(ResultRow row) =>
            row.Metric == metric
            && row.Policy == policy
            && row.Channel == channel
            && row.Info.Start == start
            && row.Mean is not null
            && (also is null || also(row));
    }

    public Reading[] ByLambda(string metric, string policy, string channel, string start = "empty")
    {
        string data = policy == DppPeak || metric == "peak_aoi" ? StudyPlan.PeakByLambda : StudyPlan.AoiByLambda;
        return Curve(data, "lambda", metric, policy, channel, start);
    }

    public Reading[] Share(string metric, string channel)
    {
        string data = channel == Weak ? StudyPlan.WeakChoices : StudyPlan.StrongChoices;
        return Curve(data, "lambda", metric, Dpp, channel);
    }

    public Reading[] AoiByDelta(string policy, string channel, double lambda)
    {
        string data = channel == Weak ? StudyPlan.WeakAoiByDelta : StudyPlan.StrongAoiByDelta;
        return Curve(data, "delta", "aoi", policy, channel, also: row => Equals(row["lambda"], lambda));
    }

    public Reading[] AoiByV() => Curve(StudyPlan.ByV, "v", "aoi", Dpp, Strong);

    /// <summary>The average from slot 0, as the run grows longer.</summary>
    public Reading[] AoiBySlots(double v) =>
        Curve(StudyPlan.FromSlotZero, "slots", "aoi", Dpp, Strong, also: row => Equals(row["v"], v));
}
