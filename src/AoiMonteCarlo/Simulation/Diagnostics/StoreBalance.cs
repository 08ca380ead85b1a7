using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// In a steady state a store ends the measured slots as full as it began, on average. Where it may not, this
/// counts the events that a replica gained or lost by that, and says about how far they move each metric.
/// </summary>
internal sealed class StoreBalance
{
    // How often noise alone may pass for an uneven store, over all of a point's stores.
    private const double FalseAlarm = 0.002;

    // Most of the returns that a rising battery has yet to make fall within this share of its time σ²/d².
    private const double ReturnsWithin = 0.25;

    private readonly Measurement _measurement;
    private readonly PointPlan _plan;

    // By node: the sends that a battery held back, the packets that a queue took up, and what its mean length lacks.
    private readonly double[] _sends;
    private readonly double[] _packets;
    private readonly double[] _lengths;
    private readonly HashSet<int> _growingForEver = [];
    private readonly double _allSends;
    private readonly double _allPackets;

    // The mean change, in one replica's spreads, that chance alone can show.
    private readonly double _noise;

    /// <param name="queues">The data nodes whose queues should balance.</param>
    /// <param name="pilotAgreed">
    /// Whether the pilot chose the warm-up. It has then seen every queue settle, and every battery that has a capacity.
    /// </param>
    public StoreBalance(Measurement measurement, IEnumerable<int> queues, bool pilotAgreed)
    {
        _measurement = measurement;
        _plan = measurement.Plan;
        int nodes = _plan.Nodes.Count;
        int replicas = measurement.Size.Replicas;
        _sends = new double[nodes];
        _packets = new double[nodes];
        _lengths = new double[nodes];
        if (replicas == 1)
            return;
        _noise = Intervals.Student(1 - FalseAlarm / nodes, replicas - 1) / Math.Sqrt(replicas);
        foreach (int node in _plan.Batteries)
            WeighBattery(node, pilotAgreed);
        foreach (int node in pilotAgreed ? [] : queues)
            WeighQueue(node);
        _allSends = _sends.Sum();
        _allPackets = _packets.Sum();
    }

    public bool IsEven => _allSends + _allPackets == 0 && _growingForEver.Count == 0;

    public (double ByBatteries, double ByQueues) Shifts(Metric metric, double mean)
    {
        // An age is about one over the rate of updates, so it moves with its square.
        double perEvent =
            (metric.Kind.IsAge() ? mean * mean : _measurement.EventSize(metric, mean)) / _measurement.Size.Slots;
        double byBatteries = _plan.IsConserved(metric)
            ? 0
            : perEvent * Events(metric, NodeKind.Sensor, _sends, _allSends);
        double byQueues = perEvent * Events(metric, NodeKind.Data, _packets, _allPackets);
        foreach (int queue in _plan.QueuesBehind(metric).Where(queue => _lengths[queue] > 0))
            byQueues = Math.Max(byQueues, mean * _lengths[queue] / MeanOf(new(queue, NodeTotal.Level)));
        // In the long run such a battery is never empty.
        if (metric.Kind == MetricKind.BatteryNonempty && _growingForEver.Contains(metric.Node))
            byBatteries = Math.Max(byBatteries, 1 - mean);
        return (byBatteries, byQueues);
    }

    private void WeighBattery(int node, bool pilotAgreed)
    {
        StoreChange change = StoreChange.Of(_measurement.Whole, node);
        bool risesFreely = _plan.Nodes[node].Capacity is null && change.Mean > _noise * change.Spread;
        if (risesFreely && change.RisesClearly)
            _growingForEver.Add(node);
        if (!pilotAgreed)
            _sends[node] = change.RisesClearly ? SendsHeldBack(node, change) : Imbalance(node, change);
        else if (risesFreely)
            _sends[node] = SendsHeldBack(node, change);
    }

    private void WeighQueue(int node)
    {
        StoreChange change = StoreChange.Of(_measurement.Whole, node);
        double shareOfWindow = Math.Min(WanderingTime(node, change) / _measurement.Size.Slots, 1);
        _packets[node] = Imbalance(node, change);
        _lengths[node] = _packets[node] * shareOfWindow;
    }

    /// <summary>A node's metric answers to its own store, and any other to all stores of the kind.</summary>
    private double Events(Metric metric, NodeKind kind, double[] byNode, double total) =>
        metric.Node != Metric.WholeSystem && _plan.Nodes[metric.Node].Kind == kind ? byNode[metric.Node]
        : metric.Kind.IsAge() ? total / _plan.Nodes.Count(node => node.IsSensor)
        : total;

    private double MeanOf(Term total) =>
        _measurement.Whole.Sum(total) / _measurement.Size.Replicas / _measurement.Size.Slots;

    /// <summary>
    /// What a store gained or lost beyond chance. Where that does not show, a store that wanders for longer than the
    /// warm-up lasted has not forgotten its start either, and may be off by as much as it wanders.
    /// </summary>
    private double Imbalance(int node, StoreChange change)
    {
        if (change.Spread == 0)
            return 0;
        if (Math.Abs(change.Mean) > _noise * change.Spread)
            return Math.Abs(change.Mean);
        return change.Spread * Math.Exp(-_measurement.Size.Warmup / WanderingTime(node, change));
    }

    /// <summary>The slots that a store takes to cover its own spread, as a random walk of its arrivals.</summary>
    private double WanderingTime(int node, StoreChange change)
    {
        double rate = MeanOf(new(node, NodeTotal.Arrivals));
        return change.Spread * change.Spread / (rate * (1 - rate));
    }

    /// <summary>
    /// From empty, the walk of <see cref="BatteryDrift"/> is held back σ²/2d times in all. From a height h the share
    /// exp(−d·h/2σ²) is taken to be left, of which a short window sees a part.
    /// </summary>
    private double SendsHeldBack(int node, StoreChange change)
    {
        if (change.Spread == 0)
            return 0;
        RunSize size = _measurement.Size;
        double drift = change.Mean / size.Slots;
        double variance = change.Spread * change.Spread / size.Slots;
        double height = drift * size.Warmup + _measurement.Start.Levels[node].Store;
        double stillToCome = Math.Exp(-drift * height / (2 * variance));
        double inWindow = Math.Min(size.Slots / (ReturnsWithin * variance / (drift * drift)), 1);
        return inWindow * stillToCome * variance / (2 * drift);
    }
}
