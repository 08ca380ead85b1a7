using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>
/// A policy as the result table describes it. The twins take nothing else from the engine's policies.
/// </summary>
internal sealed class TwinPolicy(Grid grid)
{
    /// <summary>Scores within this relative distance are tied, as docs/model.md says.</summary>
    public const double TieTolerance = 1e-6;

    private readonly Point _point = grid[0];

    public string Name => _point.Policy.Name;

    /// <summary>NaN where the column is null or absent.</summary>
    public double this[string column] =>
        grid.Parameters.Any(parameter => parameter.Name == column)
            ? _point.Parameters[grid.IndexOf(column).Value]
            : double.NaN;

    /// <summary>A key of a node's table. Tables have names of one letter.</summary>
    public double Key(NetworkNode node, string key, double byDefault)
    {
        double value = this[$"{node.Name[0]}.{key}"];
        return double.IsNaN(value) ? byDefault : value;
    }

    /// <summary>What the sensor pays to send, as docs/model.md defines it.</summary>
    public double Price(NetworkNode sensor, long battery, double delta)
    {
        if (Name != "dpp-energy" || sensor.OnMains || delta == 0)
            return 0;
        double whenEmpty = 2 * sensor.Weight * this["v"] / delta;
        if (sensor.Capacity is int units && units + 1 < whenEmpty)
            return whenEmpty * (1 - delta) * (1 - battery / (units + 1.0));
        return Math.Max(whenEmpty - battery, 0);
    }
}
