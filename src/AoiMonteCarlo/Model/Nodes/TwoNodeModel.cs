namespace AoiMonteCarlo.Model;

/// <summary>A data node and a harvesting sensor on one channel. A null capacity is unlimited.</summary>
internal sealed record TwoNodeModel(
    double Lambda,
    double Delta,
    Channel Channel,
    int? QueueCapacity = null,
    int? BatteryCapacity = null
)
{
    /// <summary>The data node's place among the nodes.</summary>
    public const int Data = 0;

    /// <summary>The sensor's place among the nodes.</summary>
    public const int Sensor = 1;

    public const string DataName = "data";
    public const string SensorName = "sensor";

    public bool IsUnlimited => QueueCapacity is null && BatteryCapacity is null;

    /// <summary>The two as nodes of a network, for all that does not depend on how they share the channel.</summary>
    public NetworkNode[] ListNodes() =>
        [
            new(DataName, NodeKind.Data)
            {
                KnownRate = Lambda,
                Capacity = QueueCapacity,
                KnownSuccess = Channel.P1Alone,
            },
            new(SensorName, NodeKind.Sensor)
            {
                KnownRate = Delta,
                Capacity = BatteryCapacity,
                KnownSuccess = Channel.P2Alone,
            },
        ];
}
