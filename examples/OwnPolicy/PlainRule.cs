using AoiMonteCarlo;

namespace OwnPolicy;

/// <summary>The same policy as <see cref="AgeThreshold"/>, with no vectors.</summary>
internal static class PlainRule
{
    public static Policy Policy { get; } =
        Policy.FromTwoNodeRule(
            "plain-rule",
            setup =>
            {
                double threshold = setup["threshold"],
                    longQueue = setup["long-queue"];
                return slot =>
                {
                    bool sensor = slot.Battery > 0 && slot.Age >= threshold && slot.Queue < longQueue;
                    return (Data: !sensor, Sensor: sensor);
                };
            },
            ("threshold", 3),
            ("long-queue", 50)
        );
}
