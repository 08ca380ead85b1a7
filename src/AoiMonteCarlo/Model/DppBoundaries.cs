namespace AoiMonteCarlo.Model;

/// <summary>
/// The drift-plus-penalty choice depends only on Q/W, where W is the age or the virtual queue. The sensor sends while
/// Q/W is below <see cref="SensorBelow"/>, and the data node sends once Q/W reaches <see cref="DataFrom"/>.
/// </summary>
internal readonly record struct DppBoundaries(double SensorBelow, double DataFrom)
{
    // Stands for infinity, and stays finite in single precision when multiplied by any W.
    private const double Never = 1e28;

    public static DppBoundaries For(Channel channel, double weight)
    {
        const double win = 1 + PolicySettings.TieTolerance;
        double sensorAlone = weight * channel.P2Alone,
            sensorTogether = weight * channel.P2Together;
        double sensorBeatsData = Ratio(sensorAlone, channel.P1Alone * win);
        double bothBeatsData = Ratio(sensorTogether, channel.P1Alone * win - channel.P1Together);
        double bothBeatsSensor =
            channel.P1Together > 0 ? Ratio(sensorAlone * win - sensorTogether, channel.P1Together) : Never;
        return bothBeatsSensor < bothBeatsData
            ? new(Math.Max(bothBeatsData, sensorBeatsData), bothBeatsSensor)
            : new(sensorBeatsData, sensorBeatsData);
    }

    private static double Ratio(double gain, double cost) => gain > 0 ? Math.Clamp(gain / cost, 1 / Never, Never) : 0;
}
