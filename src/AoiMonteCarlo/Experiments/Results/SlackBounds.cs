using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Tells where a lower bound ignores something that holds every policy back, so that the distance from it says little
/// of the policy. It reads the columns, and so judges a file of any release.
/// </summary>
internal static class SlackBounds
{
    public static bool IsSlack(ResultRow row) => row.IsOfTwoNodes ? SpillsEnergy(row.Info) : IsSlackInNetwork(row.Info);

    /// <summary>The bound of two nodes is for a battery that keeps all that it is given.</summary>
    private static bool SpillsEnergy(PointInfo point) =>
        point.Parameter(ModelSettings.BatteryCapacity.Column) is not null
        && point.Parameter(ModelSettings.Delta.Column) < 1;

    /// <summary>That of a network is for sensors that can always send, and have the channel to themselves.</summary>
    private static bool IsSlackInNetwork(PointInfo point) =>
        ColumnsOf(ModelSettings.Lambda, point).Any()
        || ColumnsOf(NodeKeys.Ready, point).Any()
        || ColumnsOf(NodeKeys.Delta, point).Any(column => MayBeBelowOne(column, point))
        || Tables(point).Any(table => table.Kind == NodeKind.Data)
        || IsLoneAndLossy(point);

    /// <summary>It also takes deliveries to come at even intervals, which losses rule out for a lone sensor.</summary>
    private static bool IsLoneAndLossy(PointInfo point) =>
        Tables(point).DistinctBy(table => table.Name).Count() == 1
        && !ColumnsOf(NodeKeys.Count, point).Any(column => point.Parameter(column) > 1)
        && ColumnsOf(NodeKeys.P, point).Any(column => MayBeBelowOne(column, point));

    private static bool MayBeBelowOne(string column, PointInfo point) =>
        point.Parameter(column) is double value ? value < 1 : point.Formula(column) is not null;

    private static IEnumerable<NodeGroup> Tables(PointInfo point) =>
        point.Columns.Grids.SelectMany(grid => grid.Scenario.Nodes);

    private static IEnumerable<string> ColumnsOf(Setting key, PointInfo point) =>
        from column in point.Columns.Parameters
        where column.Name.EndsWith("." + key.Column, StringComparison.Ordinal)
        select column.Name;
}
