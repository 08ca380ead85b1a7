using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>A point of the two-node model.</summary>
internal sealed class TwoNodePoint : Point, ITwoNodePoint
{
    public TwoNodePoint(Grid grid, Coordinates place, long index)
        : base(grid, place, index)
    {
        Model = new(
            Number(ModelSettings.Lambda),
            Number(ModelSettings.Delta),
            place.Block.IsFading ? DefineFading() : PresetChannel.Define(this),
            Capacity(place[ModelSettings.QueueCapacity]),
            Capacity(place[ModelSettings.BatteryCapacity])
        );
        Define(ModelSettings.Lambda, Model.Lambda);
        Define(ModelSettings.Delta, Model.Delta);
        Define(ModelSettings.QueueCapacity, Model.QueueCapacity);
        Define(ModelSettings.BatteryCapacity, Model.BatteryCapacity);
        Policy.Describe(this);
        DescribeFormulas();
    }

    public TwoNodeModel Model { get; }

    public override IReadOnlyList<NetworkNode> Nodes => Model.ListNodes();

    public override Scheduler Schedule(CancellationToken cancellation) =>
        ((IForTwoNodes)Policy).Schedule(this, cancellation);

    protected override void ValidateModel() => Model.Channel.Validate();

    private Channel DefineFading()
    {
        double first = this[ModelSettings.Threshold1]?.Number ?? Number(ModelSettings.Threshold);
        double second = this[ModelSettings.Threshold2]?.Number ?? Number(ModelSettings.Threshold);
        Define(ModelSettings.Snr1, Number(ModelSettings.Snr1));
        Define(ModelSettings.Snr2, Number(ModelSettings.Snr2));
        Define(ModelSettings.Threshold1, first);
        Define(ModelSettings.Threshold2, second);
        Report(ModelSettings.Threshold, first == second ? first : null);
        Channel channel = Channel.Rayleigh(
            Link.FromDecibels(Number(ModelSettings.Snr1), first),
            Link.FromDecibels(Number(ModelSettings.Snr2), second)
        );

        // Derived values stay out of the point string, since their last bits differ between platforms.
        PresetChannel.ForEachSuccess(channel, Report);
        return channel;
    }
}

/// <summary>A two-node channel that a point takes from a preset, and from the probabilities that were given.</summary>
internal static class PresetChannel
{
    /// <summary>Fills the channel's columns, and adds it to the <c>point</c> string.</summary>
    public static Channel Define(Point point)
    {
        Channel preset = ModelSettings.Preset(point.Place.Block.Preset);
        double p1 = point[ModelSettings.P1Alone]?.Number ?? preset.P1Alone;
        double p2 = point[ModelSettings.P2Alone]?.Number ?? preset.P2Alone;
        Channel channel = Channel.Independent(
            p1,
            Probability.AtMost(p1, point[ModelSettings.P1Together]?.Number ?? preset.P1Together),
            p2,
            Probability.AtMost(p2, point[ModelSettings.P2Together]?.Number ?? preset.P2Together)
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
