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
    public bool IsUnlimited => QueueCapacity is null && BatteryCapacity is null;
}
