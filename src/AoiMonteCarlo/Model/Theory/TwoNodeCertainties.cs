namespace AoiMonteCarlo.Model;

/// <summary>The probabilities of 0 and 1 at a two-node point, and the metrics that they leave no chance in.</summary>
internal readonly struct TwoNodeCertainties(TwoNodeFacts facts, SendChances? chances)
{
    private Channel Channel => facts.Model.Channel;

    private bool NoPackets => facts.Model.Lambda == 0;

    private bool PacketEverySlot => facts.Model.Lambda == 1;

    private bool NeverYield => chances?.NeverYield == true;

    private bool SensorIsSilent => facts.SensorIsSilent;

    private bool DataIsSilent => NoPackets || chances?.Data == 0;

    private bool SensorIsKeen => facts.Model.Delta == 1 && chances?.Sensor == 1;

    private bool DataIsKeen => PacketEverySlot && chances?.Data == 1;

    private bool SensorAlwaysSends => SensorIsKeen && (NeverYield || NoPackets || Channel.Interference == 0);

    private bool SensorAlwaysDelivers =>
        SensorAlwaysSends && Channel.P2Alone == 1 && (NoPackets || Channel.P2Together == 1);

    private bool DataNeverDelivers => DataIsSilent || Channel.P1Alone == 0;

    private bool DataNeverWaits =>
        chances?.Data == 1 && (NeverYield || SensorIsSilent || Channel.P2Together == Channel.P2Alone);

    private bool DataAlwaysDelivers =>
        DataNeverWaits && Channel.P1Alone == 1 && (SensorIsSilent || Channel.Interference == 0);

    public bool Force(MetricKind metric) =>
        HasNoChance()
        || metric switch
        {
            MetricKind.Aoi or MetricKind.PeakAoi or MetricKind.UpdateRate or MetricKind.AoiViolation =>
                facts.NeverUpdates || SensorAlwaysDelivers,
            MetricKind.BatteryNonempty => SensorIsSilent,
            MetricKind.QueueNonempty => DataNeverDelivers,
            MetricKind.Queue or MetricKind.Throughput => DataNeverDelivers || (DataAlwaysDelivers && PacketEverySlot),
            MetricKind.Delay or MetricKind.DropProbability or MetricKind.QueueViolation => DataNeverDelivers
                || DataAlwaysDelivers,
            MetricKind.ShareIdle => SensorAlwaysSends || DataIsKeen || (NoPackets && SensorIsSilent),
            MetricKind.ShareData => DataIsSilent || (NeverYield && SensorIsKeen) || (DataIsKeen && SensorIsSilent),
            MetricKind.ShareSensor => SensorIsSilent || (NeverYield && DataIsKeen) || (NoPackets && SensorIsKeen),
            MetricKind.ShareBoth => DataIsSilent || SensorIsSilent || (NeverYield && DataIsKeen && SensorIsKeen),
            _ => false,
        };

    private bool HasNoChance()
    {
        if (chances is not SendChances policy)
            return false;
        double[] arrivals = [facts.Model.Lambda, facts.Model.Delta];
        double[] successes = [Channel.P1Alone, Channel.P1Together, Channel.P2Alone, Channel.P2Together];
        double[] all = [.. arrivals, .. successes, policy.Data, policy.Sensor];
        return all.All(probability => probability is 0 or 1);
    }
}
