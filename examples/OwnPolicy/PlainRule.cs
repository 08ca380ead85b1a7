using AoiMonteCarlo;

namespace OwnPolicy;

/// <summary>The same policy as <see cref="AgeThreshold"/>, with no vectors.</summary>
internal static class PlainRule
{
    public static Policy Policy { get; } =
        Policy.FromTwoNodeRule("plain-rule", MakeRule, ("threshold", 3), ("long-queue", 50));

    /// <summary>Runs once for each replica. The rule that it returns runs in every slot.</summary>
    private static TwoNodeRule MakeRule(TwoNodeSetup setup)
    {
        double threshold = setup["threshold"];
        double longQueue = setup["long-queue"];
        return slot =>
        {
            bool sensor = slot.Battery > 0 && slot.Age >= threshold && slot.Queue < longQueue;
            return (Data: !sensor, Sensor: sensor);
        };
    }
}
