using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Simulation;

/// <summary>How to run a two-node point.</summary>
internal sealed class TwoNodePlan(
    TwoNodeModel model,
    PolicySettings settings,
    Func<TwoNodeSetup, TileSetup, TwoNodeTile> kernel,
    RunRules rules
) : PointPlan(rules.TwoNodeMetrics, settings)
{
    /// <summary>A charge that chance alone seldom drains, yet that a sensor short of energy spends within thousands of slots.</summary>
    public const double Charge = 1024;

    private const int Data = TwoNodeTile.Data,
        Sensor = TwoNodeTile.Sensor;
    private const double HopelessQueue = 1e5;

    private readonly TwoNodeFacts _facts = new(model, settings);

    public TwoNodeModel Model => model;

    public override int Cost => 1;

    public override int BlockLength => Tile.LongestBlock;

    public override bool MayHaveTwoModes =>
        Settings.Kind is PolicyKind.DppAge or PolicyKind.Other && !_facts.QueueIsUnstable;

    public override bool IsUnderstood => Settings.Kind != PolicyKind.Other;

    public override IEnumerable<(int Node, bool IsFinite)> Batteries =>
        model.Delta is > 0 and < 1 ? [(Sensor, model.BatteryCapacity is not null)] : [];

    /// <summary>The age is at least 1, and a virtual queue that gains a whole unit a slot stays above V − 1.</summary>
    public override double QueueIgnoredBelow =>
        Settings.Kind switch
        {
            PolicyKind.DppAge => DppBoundaries.For(model.Channel, Settings.V).DataFrom,
            PolicyKind.DppPeakAge when Settings.AlphaMax >= 1 => DppBoundaries
                .For(model.Channel, Settings.V - 1)
                .DataFrom,
            _ => 0,
        };

    public override NodeStart[] Start(bool loaded) =>
        loaded
            ?
            [
                new(LoadedStore(LoadedQueue(), model.QueueCapacity)),
                new(LoadedStore(LoadedBattery(), model.BatteryCapacity)),
            ]
            : [new(0), new(0)];

    public override Tile CreateTile(DrawBuffer draws, bool loaded, bool sumsForControls) =>
        kernel(new(model, Settings, draws), new(draws, Layout, Start(loaded), sumsForControls));

    public override IEnumerable<Control> Controls()
    {
        Channel channel = model.Channel;
        double sensorLoss = channel.P2Alone - channel.P2Together;
        yield return new([new(Data, NodeTotal.Arrivals), new(Total.Slots, -model.Lambda)]);
        yield return new([new(Sensor, NodeTotal.Arrivals), new(Total.Slots, -model.Delta)]);
        yield return new([
            new(Data, NodeTotal.Deliveries),
            new(Total.DataSends, -channel.P1Alone),
            new(Total.BothSend, channel.Interference),
        ]);
        yield return new([
            new(Sensor, NodeTotal.Deliveries),
            new(Total.SensorSends, -channel.P2Alone),
            new(Total.BothSend, sensorLoss),
        ]);
        yield return new(
            [
                new(Sensor, NodeTotal.Peaks),
                new(Total.AgeWhileSending, -channel.P2Alone),
                new(Total.AgeWhileBothSend, sensorLoss),
            ],
            Unit: new(Sensor, NodeTotal.Level)
        );
        if (Settings.Kind is PolicyKind.DppAge or PolicyKind.DppEnergy)
        {
            // The queue sets these policies' age thresholds, so the worth of a packet changes with it.
            yield return new(
                [
                    new(Total.QueueTimesGrowth),
                    new(Total.QueueTimesSlots, -model.Lambda),
                    new(Total.QueueTimesDataSends, channel.P1Alone),
                    new(Total.QueueTimesBothSend, -channel.Interference),
                ],
                Unit: new(Data, NodeTotal.Level)
            );
        }

        if (Settings.Kind != PolicyKind.RandomAccess)
            yield break;
        yield return new([new(Total.SensorSends), new(Sensor, NodeTotal.Nonempty, -Settings.Q2)]);
        yield return new([new(Total.DataSends), new(Data, NodeTotal.Nonempty, -Settings.Q1)]);
    }

    public override bool IsUnstable(Metric metric) => _facts.IsUnstable(metric.Kind);

    public override bool IsForced(Metric metric) => _facts.IsForced(metric.Kind, metric.Level);

    public override bool IsConserved(Metric metric) =>
        metric.Kind == MetricKind.Throughput && model.QueueCapacity is null;

    public override KnownValues Known(Metric metric) => _facts.Values(metric.Kind);

    /// <summary>A run in which the battery keeps running out is not in the long-run mode if a charged sensor would spend less than δ.</summary>
    public override Diagnosis? CheckMode(Measurement measurement, bool startsAgreed)
    {
        const double clearSurplus = 0.005,
            spillOver = 2,
            stillMoving = 20;
        double AfterHead(Term term) => measurement.Whole.Sum(term) - measurement.Head.Sum(term);
        double slots = AfterHead(new(Total.Slots));
        if (Settings.IsDpp && _facts.AgeIsUnstable && AfterHead(new(Total.SensorSends)) > 0)
            return new(Check.SensorFades);
        if (
            startsAgreed
            || Settings.Kind != PolicyKind.DppAge
            || AfterHead(new(Sensor, NodeTotal.Nonempty)) >= 0.98 * slots
            || ChargedMode.Find(model, Settings.V) is not ChargedMode charged
        )
            return null;
        double surplus = model.Delta - charged.Spend;
        if (surplus < clearSurplus || surplus * model.BatteryCapacity < spillOver)
            return null;
        double moved =
            Math.Abs(AfterHead(new(Sensor, NodeTotal.StoreChange)))
            + Math.Abs(AfterHead(new(Data, NodeTotal.StoreChange)));
        return moved / measurement.Size.Replicas > stillMoving
            ? new(Check.NotYetCharged, charged.Aoi)
            : new Diagnosis(Check.TwoModes, AfterHead(new(Sensor, NodeTotal.Level)) / slots, charged.Aoi);
    }

    /// <summary>Above where the queue settles: three times its mean under random access, and V over the spare service under DPP.</summary>
    private double LoadedQueue()
    {
        double spare = _facts.MaxServiceRate - model.Lambda;
        double scale =
            Settings.Kind == PolicyKind.RandomAccess ? 3 * model.Lambda * (1 - model.Lambda) : 1.25 * (Settings.V + 1);
        return _facts.MaxServiceRate == 0 && model.Lambda == 0 ? 0
            : spare <= 0 ? HopelessQueue
            : 32 + scale / spare;
    }

    private double LoadedBattery() =>
        model.Delta == 0
            ? 0
            : Settings.Kind switch
            {
                // The battery is a random walk. One that drifts down is loaded to a few times its mean, and any other beyond reach of 0.
                PolicyKind.RandomAccess => Settings.Q2 > model.Delta
                    ? 16 + 3 * model.Delta * (1 - model.Delta) / (Settings.Q2 - model.Delta)
                    : Limits.LoadedStore,
                PolicyKind.DppEnergy => Charge
                    + EnergyPrice.For(Settings.V, model.Delta, model.BatteryCapacity).FreeFrom,
                _ => Charge,
            };
}
