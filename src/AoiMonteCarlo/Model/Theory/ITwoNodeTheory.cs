namespace AoiMonteCarlo.Model;

/// <summary>The chance that each node of the two-node model wants to send when it can.</summary>
/// <param name="Data">The data node's.</param>
/// <param name="Sensor">The sensor's.</param>
/// <param name="NeverYield">Whether a node that wants to send does so even where it stands in the other's way.</param>
internal readonly record struct SendChances(double Data, double Sensor, bool NeverYield);

/// <summary>What theory needs to be told about a policy at a two-node point.</summary>
internal interface ITwoNodeTheory
{
    /// <summary>The most at which a long queue is served.</summary>
    double MaxServiceRate { get; }

    /// <summary>Whether the sensor never sends, however much energy it has.</summary>
    bool SilencesSensor { get; }

    /// <summary>Whether a queue that grows for ever leaves the sensor ever fewer slots.</summary>
    bool LongQueueCrowdsOutSensor { get; }

    /// <summary>Null where the policy is not that simple, or is not known to be.</summary>
    SendChances? Chances { get; }

    /// <summary>Asked only for unlimited stores and a stable queue.</summary>
    double? ClosedForm(MetricKind metric);

    /// <summary>Asked only for unlimited stores and a stable queue.</summary>
    double? UpperBound(MetricKind metric);
}
