using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>A two-node channel that a point takes from a preset, and from the probabilities that were given.</summary>
internal static class PresetChannel
{
    /// <summary>Fills the channel's columns, and adds it to the <c>point</c> string.</summary>
    public static Channel Define(Point point)
    {
        Channel preset = ModelSettings.Preset(point.Place.Block.Preset);
        Channel channel = Channel.Independent(
            point[ModelSettings.P1Alone]?.Number ?? preset.P1Alone,
            point[ModelSettings.P1Together]?.Number ?? preset.P1Together,
            point[ModelSettings.P2Alone]?.Number ?? preset.P2Alone,
            point[ModelSettings.P2Together]?.Number ?? preset.P2Together
        );
        channel = channel with { PBoth = point[ModelSettings.PBoth]?.Number ?? channel.PBoth };
        ForEachSuccess(channel, point.Define);
        return channel;
    }

    public static void ForEachSuccess(Channel channel, Action<Setting, double?> take)
    {
        take(ModelSettings.P1Alone, channel.P1Alone);
        take(ModelSettings.P1Together, channel.P1Together);
        take(ModelSettings.P2Alone, channel.P2Alone);
        take(ModelSettings.P2Together, channel.P2Together);
        take(ModelSettings.PBoth, channel.PBoth);
    }
}
