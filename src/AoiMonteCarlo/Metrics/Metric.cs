using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Metrics;

/// <summary>A multiple of one of a replica's totals.</summary>
internal readonly record struct Term(int Total, double Factor = 1)
{
    public Term(Total total, double factor = 1)
        : this((int)total, factor) { }

    public Term(int node, NodeTotal total, double factor = 1)
        : this(TotalsLayout.Index(node, total), factor) { }
}

/// <summary>A row of the table: a sum of totals over a total, with the range that it must lie in. The node is −1 for the whole system.</summary>
internal sealed record Metric(MetricKind Kind, string? NodeName, int Node, double? Level = null)
{
    public Term[] Numerator { get; init; } = [];

    public int Denominator { get; init; } = (int)Total.Slots;

    public double Min { get; init; }

    public double Max { get; init; } = 1;

    public bool IsPerSlot => Denominator == (int)Total.Slots;

    public bool IsAboutAge =>
        Kind is MetricKind.WeightedAoi or MetricKind.Aoi or MetricKind.PeakAoi or MetricKind.AoiQuantile;

    /// <summary>Whether the metric has no long-run value once its node's queue or age grows for ever.</summary>
    public bool GrowsWithItsNode =>
        Node >= 0 && (IsAboutAge || Kind is MetricKind.Queue or MetricKind.Delay or MetricKind.QueueQuantile);
}

/// <summary>The definition of every metric, for the two-node model and for networks alike.</summary>
internal sealed class MetricSet
{
    public MetricSet(IReadOnlyList<NetworkNode> nodes, RunRules rules, bool isNetwork)
    {
        Layout = new([.. nodes.Select(node => node.Kind)], rules.AgeThresholds, rules.QueueThresholds);
        (int Index, NetworkNode Node)[] sensors = [.. nodes.Index().Where(entry => entry.Item.IsSensor)];
        List<Metric> metrics = [];
        if (isNetwork && sensors.Length > 0)
        {
            Term[] weighted = Array.ConvertAll(sensors, sensor => new Term(
                sensor.Index,
                NodeTotal.Level,
                sensor.Node.Weight / sensors.Length
            ));
            metrics.Add(
                new(MetricKind.WeightedAoi, null, -1)
                {
                    Numerator = weighted,
                    Min = sensors.Average(sensor => sensor.Node.Weight),
                    Max = double.PositiveInfinity,
                }
            );
        }

        foreach ((int index, NetworkNode node) in nodes.Index().OrderByDescending(entry => entry.Item.IsSensor))
            metrics.AddRange([
                .. node.IsSensor ? SensorMetrics(node.Name, index) : DataMetrics(node.Name, index),
                .. Tails(node, index, rules),
            ]);
        metrics.Add(
            Share(
                MetricKind.ShareIdle,
                new(Total.Slots),
                new(Total.DataSends, -1),
                new(Total.SensorSends, -1),
                new(Total.BothSend)
            )
        );
        metrics.Add(Share(MetricKind.ShareData, new(Total.DataSends), new(Total.BothSend, -1)));
        metrics.Add(Share(MetricKind.ShareSensor, new(Total.SensorSends), new(Total.BothSend, -1)));
        metrics.Add(Share(MetricKind.ShareBoth, new Term(Total.BothSend)));
        Metrics = [.. metrics];
    }

    public TotalsLayout Layout { get; }

    /// <summary>A node's first metric is its mean age or mean queue.</summary>
    public Metric[] Metrics { get; }

    private static Metric Share(MetricKind kind, params Term[] terms) => new(kind, null, -1) { Numerator = terms };

    private static Metric Of(MetricKind kind, string name, int node, NodeTotal total) =>
        new(kind, name, node) { Numerator = [new(node, total)] };

    private static Metric[] SensorMetrics(string name, int node) =>
        [
            Of(MetricKind.Aoi, name, node, NodeTotal.Level) with
            {
                Min = 1,
                Max = double.PositiveInfinity,
            },
            Of(MetricKind.PeakAoi, name, node, NodeTotal.Peaks) with
            {
                Denominator = TotalsLayout.Index(node, NodeTotal.Deliveries),
                Min = 1,
                Max = double.PositiveInfinity,
            },
            Of(MetricKind.UpdateRate, name, node, NodeTotal.Deliveries),
            Of(MetricKind.BatteryNonempty, name, node, NodeTotal.Nonempty),
        ];

    private static Metric[] DataMetrics(string name, int node) =>
        [
            Of(MetricKind.Queue, name, node, NodeTotal.Level) with
            {
                Max = double.PositiveInfinity,
            },
            Of(MetricKind.QueueNonempty, name, node, NodeTotal.Nonempty),
            Of(MetricKind.Throughput, name, node, NodeTotal.Deliveries),
            Of(MetricKind.Delay, name, node, NodeTotal.Level) with
            {
                Denominator = TotalsLayout.Index(node, NodeTotal.Deliveries),
                Min = 1,
                Max = double.PositiveInfinity,
            },
            Of(MetricKind.DropProbability, name, node, NodeTotal.Drops) with
            {
                Denominator = TotalsLayout.Index(node, NodeTotal.Arrivals),
            },
        ];

    private IEnumerable<Metric> Tails(NetworkNode node, int index, RunRules rules) =>
        [
            .. Layout
                .Thresholds(index)
                .Select(
                    (level, i) =>
                        new Metric(
                            node.IsSensor ? MetricKind.AoiViolation : MetricKind.QueueViolation,
                            node.Name,
                            index,
                            level
                        )
                        {
                            Numerator = [new(Layout.Above(index, i))],
                        }
                ),
            .. rules.Quantiles.Select(level => new Metric(
                node.IsSensor ? MetricKind.AoiQuantile : MetricKind.QueueQuantile,
                node.Name,
                index,
                level
            )),
        ];
}
