using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Simulation;

/// <summary>How to run a two-node point.</summary>
internal sealed class TwoNodePlan(TwoNodeScheduler policy, MetricSet metrics) : PointPlan(policy, metrics)
{
    // No start lies above an unstable queue, so it gets one that is long beside any policy's thresholds.
    private const double HopelessQueue = 1e5;

    // Enough that a queue which is nearly always empty still starts from a different state.
    private const double LeastQueue = 32;

    public override int Cost => 1;

    public override int BlockLength => Tile.LongestBlock;

    public override bool MayHaveTwoModes => policy.MayHaveTwoModes && !policy.Facts.QueueIsUnstable;

    public override NodeStart[] EmptyLevels() => [new(0), new(0)];

    public override NodeStart[] LoadedLevels()
    {
        double battery = policy.Model.Delta == 0 ? 0 : policy.LoadedBattery;
        return [new(LoadedStart.Fit(LoadedQueue(), Nodes[Data])), new(LoadedStart.Fit(battery, Nodes[Sensor]))];
    }

    protected override IEnumerable<Control> ModelControls()
    {
        Channel channel = policy.Model.Channel;
        double sensorLoss = channel.P2Alone - channel.P2Together;
        Term[] dataControl =
        [
            new(Data, NodeTotal.Deliveries),
            new(Total.DataSends, -channel.P1Alone),
            new(Total.BothSend, channel.Interference),
        ];
        Term[] sensorControl =
        [
            new(Sensor, NodeTotal.Deliveries),
            new(Total.SensorSends, -channel.P2Alone),
            new(Total.BothSend, sensorLoss),
        ];
        Term[] sensorControlByAge =
        [
            new(Sensor, NodeTotal.Peaks),
            new(Total.AgeWhileSending, -channel.P2Alone),
            new(Total.AgeWhileBothSend, sensorLoss),
        ];
        return
        [
            new(ArrivalControl(Data)),
            new(ArrivalControl(Sensor)),
            new(dataControl),
            new(sensorControl),
            new(sensorControlByAge, Unit: new(Sensor, NodeTotal.Level)),
        ];
    }

    private double LoadedQueue()
    {
        if (policy.MaxServiceRate == 0 && policy.Model.Lambda == 0)
            return 0;
        double spare = policy.MaxServiceRate - policy.Model.Lambda;
        return spare <= 0 ? HopelessQueue : LeastQueue + policy.QueueScale / spare;
    }
}
