using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>The tail measures asked for, each list in rising order.</summary>
internal sealed record TailLevels(int[] AgeThresholds, int[] QueueThresholds, double[] Quantiles)
{
    public bool HasQuantiles => Quantiles.Length > 0;

    /// <summary>How many totals one replica of so many nodes keeps.</summary>
    public int TotalsFor(int nodes) => TotalsLayout.WidthFor(nodes, AgeThresholds, QueueThresholds);
}

/// <summary>The definition of every metric, for the two-node model and for networks alike.</summary>
internal sealed class MetricSet
{
    private static readonly Metric[] Shares =
    [
        Metric.OfSystem(
            MetricKind.ShareIdle,
            new(Total.Slots),
            new(Total.DataSends, -1),
            new(Total.SensorSends, -1),
            new(Total.BothSend)
        ),
        Metric.OfSystem(MetricKind.ShareData, new(Total.DataSends), new(Total.BothSend, -1)),
        Metric.OfSystem(MetricKind.ShareSensor, new(Total.SensorSends), new(Total.BothSend, -1)),
        Metric.OfSystem(MetricKind.ShareBoth, new Term(Total.BothSend)),
    ];

    public MetricSet(
        IReadOnlyList<NetworkNode> nodes,
        TailLevels tails,
        bool withWeightedAge,
        ProgramPoint? formulas = null
    )
    {
        Formulas = formulas;
        IReadOnlyList<NetworkNode> withQueues = UpdateQueues.After(nodes);
        Dictionary<int, int> queues = UpdateQueues.Places(withQueues);
        Layout = new(
            [.. withQueues.Select(node => node.Kind)],
            tails.AgeThresholds,
            tails.QueueThresholds,
            formulas?.Totals ?? 0
        );
        List<Metric> metrics = [];
        if (withWeightedAge && nodes.Any(node => node.IsSensor))
            metrics.Add(WeightedAge(nodes));
        foreach ((int index, NetworkNode node) in nodes.Index().OrderByDescending(entry => entry.Item.IsSensor))
        {
            metrics.AddRange(
                node.IsSensor ? SensorMetrics(node, index) : DataMetrics(node.Name, index, NodeTotal.Level)
            );
            metrics.AddRange(TailMetrics(node, index, tails.Quantiles));
            if (!queues.TryGetValue(index, out int queue))
                continue;
            metrics.AddRange(DataMetrics(node.Name, queue, NodeTotal.Delays));
            metrics.AddRange(TailMetrics(withQueues[queue], queue, tails.Quantiles));
        }

        metrics.AddRange([
            .. Shares,
            .. formulas?.Program.Metrics.SelectMany(typed => TypedMetrics(typed, nodes)) ?? [],
        ]);
        Estimated = Rows = Metrics = [.. metrics];
        if (nodes.All(node => node.Pool is null))
            return;

        Metrics = Array.ConvertAll(Metrics, metric => metric with { IsMember = PoolOf(metric) is not null });
        Rows = Pools.Rows(Metrics, PoolOf);
        Estimated = [.. Rows, .. Metrics.Where(metric => metric.IsMember && !metric.Kind.IsTail())];

        string? PoolOf(Metric metric) =>
            metric.Node == Metric.WholeSystem ? null : nodes[withQueues[metric.Node].Owner ?? metric.Node].Pool;
    }

    public TotalsLayout Layout { get; }

    /// <summary>A node's first metric is its mean age or mean queue.</summary>
    public Metric[] Metrics { get; }

    /// <summary>The <see cref="Metrics"/> as the result has them, with a pooled table's nodes together.</summary>
    public Metric[] Rows { get; }

    /// <summary>The <see cref="Rows"/>, and then the members of pools that the checks look at.</summary>
    public Metric[] Estimated { get; }

    /// <summary>Null where formulas do nothing in a slot.</summary>
    public ProgramPoint? Formulas { get; }

    /// <summary>A formula's total for the node at a place of its table.</summary>
    public Term TermOf(Tally tally, int place) => new(Layout.FirstReal + Formulas!.TotalOf(tally, place));

    /// <summary>Whether a formula went wrong at any node of its table.</summary>
    public bool HasOccurred(Fault fault, Sample totals) =>
        Enumerable.Range(0, Formulas!.Count(fault.Flag.Table)).Any(place => totals.Sum(TermOf(fault.Flag, place)) != 0);

    private static Metric WeightedAge(IReadOnlyList<NetworkNode> nodes)
    {
        (int Index, NetworkNode Node)[] sensors = [.. nodes.Index().Where(entry => entry.Item.IsSensor)];
        Term[] ages =
        [
            .. sensors.Select(sensor => new Term(sensor.Index, NodeTotal.Level, sensor.Node.Weight / sensors.Length)),
        ];
        return Metric.OfSystem(MetricKind.WeightedAoi, ages).From(sensors.Average(sensor => sensor.Node.Weight)) with
        {
            FollowsQueue = nodes.Any(node => node.Buffer?.Queues == true),
        };
    }

    private static Metric Of(MetricKind kind, string name, int node, NodeTotal total) =>
        new(kind, name, node) { Numerator = [new(node, total)] };

    private static Metric[] SensorMetrics(NetworkNode sensor, int node)
    {
        return
        [
            Age(MetricKind.Aoi, NodeTotal.Level),
            Age(MetricKind.PeakAoi, NodeTotal.Peaks).Per(NodeTotal.Deliveries),
            Of(MetricKind.UpdateRate, sensor.Name, node, NodeTotal.Deliveries),
            Of(MetricKind.BatteryNonempty, sensor.Name, node, NodeTotal.Nonempty),
        ];

        Metric Age(MetricKind kind, NodeTotal total) =>
            Of(kind, sensor.Name, node, total).From(1) with
            {
                FollowsQueue = sensor.Buffer?.Queues == true,
            };
    }

    /// <summary>
    /// Packets' delays sum to the queue's sum, by Little's law. An update's is counted at its delivery.
    /// </summary>
    private static Metric[] DataMetrics(string name, int node, NodeTotal delays) =>
        [
            Of(MetricKind.Queue, name, node, NodeTotal.Level).From(0),
            Of(MetricKind.QueueNonempty, name, node, NodeTotal.Nonempty),
            Of(MetricKind.Throughput, name, node, NodeTotal.Deliveries),
            Of(MetricKind.Delay, name, node, delays).Per(NodeTotal.Deliveries).From(1),
            Of(MetricKind.DropProbability, name, node, NodeTotal.Drops).Per(NodeTotal.Arrivals),
        ];

    private IEnumerable<Metric> TypedMetrics(TypedMetric typed, IReadOnlyList<NetworkNode> nodes)
    {
        int table = typed.Sum.Table;
        Interval range = Formulas!.Ranges[typed.Value] is { IsEmpty: false } known ? known : Interval.Any;
        for (int place = 0; place < Formulas.Count(table); place++)
        {
            int node = table == Op.Scenario ? Metric.WholeSystem : Formulas.FirstNode(table) + place;
            int denominator = typed.Count is Tally count ? TermOf(count, place).Total : (int)Total.Slots;
            double offset = Formulas.KnownFor(typed.Offset, table, place);
            Term sum = TermOf(typed.Sum, place);
            yield return new(MetricKind.Typed, table == Op.Scenario ? null : nodes[node].Name, node, typed.Level)
            {
                Typed = typed,
                Place = place,
                Numerator = offset == 0 ? [sum] : [sum, new(denominator, offset)],
                Denominator = denominator,
                Offset = offset,
                Min = range.Low,
                Max = range.High,
                IsCount = range.IsWhole,
            };
        }
    }

    private IEnumerable<Metric> TailMetrics(NetworkNode node, int index, double[] quantiles)
    {
        MetricKind violation = node.IsSensor ? MetricKind.AoiViolation : MetricKind.QueueViolation;
        foreach ((int place, int threshold) in Layout.Thresholds(index).Index())
            yield return new(violation, node.Name, index, threshold) { Numerator = [new(Layout.Above(index, place))] };

        MetricKind quantile = node.IsSensor ? MetricKind.AoiQuantile : MetricKind.QueueQuantile;
        foreach (double level in quantiles)
            yield return new(quantile, node.Name, index, level) { FollowsQueue = node.Buffer?.Queues == true };
    }
}
