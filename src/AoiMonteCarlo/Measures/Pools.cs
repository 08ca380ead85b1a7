using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>Makes one metric of the same metric at each node of a table: their totals over their totals.</summary>
internal static class Pools
{
    /// <summary>The rows of a point, in which each pool stands where its first member would.</summary>
    /// <param name="poolOf">The name of a metric's pooled table, or null.</param>
    public static Metric[] Rows(Metric[] metrics, Func<Metric, string?> poolOf) =>
        [
            .. metrics
                .GroupBy(metric =>
                    (poolOf(metric), poolOf(metric) is null ? metric.NodeName : null, metric.Name, metric.Level)
                )
                .SelectMany(group => group.Key.Item1 is string name ? [Of(name, [.. group])] : group.AsEnumerable()),
        ];

    /// <summary>
    /// A time average has the mean of its members' values, and any other only a value that they share.
    /// </summary>
    public static KnownValues Known(Metric pool, Func<Metric, KnownValues> ofMember)
    {
        KnownValues[] known = Array.ConvertAll(pool.Members, member => ofMember(member));
        return new(Joined(each => each.Theory), Joined(each => each.LowerBound), Joined(each => each.UpperBound));

        double? Joined(Func<KnownValues, double?> part) =>
            known.All(each => part(each) == part(known[0])) ? part(known[0])
            : pool.IsPerSlot && known.All(each => part(each) is not null) ? known.Average(part)
            : null;
    }

    private static Metric Of(string name, Metric[] members) =>
        members[0] with
        {
            NodeName = name,
            Members = members,
            IsMember = false,
            Numerator = [.. members.SelectMany(member => member.Numerator)],
            Min = members.Min(member => member.Min),
            Max = members.Max(member => member.Max),
        };
}
