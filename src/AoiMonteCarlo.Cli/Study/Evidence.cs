namespace AoiMonteCarlo.Cli.Study;

/// <summary>An estimate at a place on an axis. With no interval, both ends are the estimate.</summary>
internal readonly record struct Reading(double X, double Mean, double Low, double High)
{
    public bool IsAbove(Reading other) => Low > other.High;

    /// <summary>How much larger this is than another, as a fraction.</summary>
    public double Over(Reading other) => Mean / other.Mean - 1;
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
    ) =>
        [
            .. results[data]
                .Where(row =>
                    row.Metric == metric
                    && row.Policy == policy
                    && row.Channel == channel
                    && row.Info.Start == start
                    && row.Mean is not null
                    && also?.Invoke(row) != false
                )
                .Select(row => new Reading(
                    row[x] is long whole ? whole : (double)row[x]!,
                    row.Mean!.Value,
                    row.CiLow ?? row.Mean.Value,
                    row.CiHigh ?? row.Mean.Value
                ))
                .OrderBy(reading => reading.X),
        ];

    public Reading[] ByLambda(string metric, string policy, string channel, string start = "empty") =>
        Curve(
            policy == "dpp-paoi" || metric == "peak_aoi" ? StudyPlan.PeakByLambda : StudyPlan.AoiByLambda,
            "lambda",
            metric,
            policy,
            channel,
            start
        );

    public Reading[] Share(string metric, string channel) =>
        Curve(StudyPlan.Choices[channel == "weak" ? 0 : 1], "lambda", metric, "dpp-aoi", channel);
}

internal static class Readings
{
    public static Reading At(this Reading[] curve, double x) => curve.MinBy(reading => Math.Abs(reading.X - x));
}
