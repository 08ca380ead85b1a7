using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>The settings that describe the channel and the two nodes.</summary>
internal static class ModelSettings
{
    public const string Strong = "strong";
    public const string Weak = "weak";
    public const string Rayleigh = "rayleigh";
    public const string Collision = "collision";

    /// <summary>What the channel column says once a preset's probabilities are overridden.</summary>
    public const string Custom = "custom";

    public static readonly Setting Channel = Setting
        .Choice("channel", Strong, "The channel; a network has collision by default")
        .WithWords(Strong, Weak, Rayleigh, Collision);

    public static readonly Setting Lambda = Setting.Probability("lambda", "0.7", "Packets per slot");

    public static readonly Setting Delta = Setting.Probability("delta", "0.6", "Units of energy per slot");

    public static readonly Setting P1Alone = Success("p1-alone", "The data node's success when it sends alone");

    public static readonly Setting P1Together = Success("p1-together", "The data node's success when both send");

    public static readonly Setting P2Alone = Success("p2-alone", "The sensor's success when it sends alone");

    public static readonly Setting P2Together = Success("p2-together", "The sensor's success when both send");

    public static readonly Setting PBoth = Setting
        .Probability("p-both", null, "Both succeed in one slot; default p1-together x p2-together")
        .CheckedAt(Checking.Extremes);

    public static readonly Setting Snr1 = Setting.Decibels("snr1-db", "12", "rayleigh: the data node's mean SNR");

    public static readonly Setting Snr2 = Setting.Decibels("snr2-db", "10", "rayleigh: the sensor's mean SNR");

    public static readonly Setting Threshold = Setting.Decibels(
        "threshold-db",
        "-1",
        "rayleigh: the SINR threshold of both nodes"
    );

    public static readonly Setting Threshold1 = Setting.Decibels(
        "threshold1-db",
        null,
        "rayleigh: the data node's own threshold"
    );

    public static readonly Setting Threshold2 = Setting.Decibels(
        "threshold2-db",
        null,
        "rayleigh: the sensor's own threshold"
    );

    public static readonly Setting QueueCapacity = Capacity("queue-capacity", "The most packets held");

    public static readonly Setting BatteryCapacity = Capacity("battery-capacity", "The most energy held");

    public static readonly Setting ChannelCapacity = Setting
        .Whole("channel-capacity", "1", "collision: the most senders that can succeed in a slot", 1, Limits.Nodes)
        .WithWords(Setting.Unlimited)
        .CheckedAt(Checking.Extremes);

    /// <summary>The four probabilities that a preset channel stands for.</summary>
    public static readonly Setting[] PresetSuccesses = [P1Alone, P1Together, P2Alone, P2Together];

    public static readonly Setting[] Successes = [.. PresetSuccesses, PBoth];

    public static readonly Setting[] Fading = [Snr1, Snr2, Threshold, Threshold1, Threshold2];

    public static readonly Setting[] NumericAxes =
    [
        Lambda,
        Delta,
        .. Successes,
        .. Fading,
        QueueCapacity,
        BatteryCapacity,
    ];

    public static Setting AloneOf(NodeKind kind) => kind == NodeKind.Data ? P1Alone : P2Alone;

    public static bool IsPreset(string channel) => channel is Strong or Weak;

    public static Channel Preset(string name) => name == Strong ? Model.Channel.Strong : Model.Channel.Weak;

    private static Setting Success(string name, string help) =>
        Setting.Probability(name, null, help + "; default from the channel").CheckedAt(Checking.Extremes);

    private static Setting Capacity(string name, string help) =>
        Setting.Whole(name, Setting.Unlimited, help, 1, Limits.SlotsPerReplica).WithWords(Setting.Unlimited);
}
