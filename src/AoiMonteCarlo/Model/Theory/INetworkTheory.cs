namespace AoiMonteCarlo.Model;

/// <summary>A sensor's mean age and mean peak age.</summary>
internal readonly record struct SensorAges(double Mean, double Peak)
{
    /// <summary>For a sensor that succeeds with the same chance in every slot.</summary>
    public static SensorAges Memoryless(double success) => new(1 / success, 1 / success);
}

/// <summary>What theory needs to be told about a policy in a network.</summary>
internal interface INetworkTheory
{
    /// <summary>Whether the policy is known to leave nothing to chance.</summary>
    bool IsDeterministic { get; }

    /// <summary>The most slots, as a share, in which a node sends and can get through.</summary>
    double MostShare(int node);

    /// <summary>Whether chance has no say in a node's metrics, whatever happens to the other nodes.</summary>
    bool Fixes(NetworkNode node);

    /// <summary>
    /// Where a sensor that can send gets through with the same chance in every slot, whatever the state, that chance
    /// over its <c>p</c>.
    /// </summary>
    double? SteadyShare(int node);

    /// <summary>
    /// Each node's ages, where a formula is known. Asked only where all can always send, at a fixed <c>p</c>.
    /// </summary>
    SensorAges[]? AgesOnMains();
}
