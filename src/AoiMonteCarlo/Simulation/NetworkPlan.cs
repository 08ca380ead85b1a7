using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Simulation;

/// <summary>How to run a network point.</summary>
internal sealed class NetworkPlan(
    NetworkModel model,
    PolicySettings settings,
    Func<NetworkSetup, TileSetup, Tile> kernel,
    RunRules rules
) : PointPlan(new(model.Nodes, rules.Tails, withWeightedAge: true), settings)
{
    private NodeStart[]? _congested;

    private NetworkFacts Facts => field ??= new(model, Settings.Kind);

    public NetworkModel Model => model;

    public override int Cost => 2 * model.Nodes.Count;

    /// <summary>Shorter for many nodes, so that a block's draws stay in the cache.</summary>
    public override int BlockLength => Math.Clamp(4096 / model.Nodes.Count, 32, Tile.LongestBlock);

    public override bool MayHaveTwoModes => true;

    public override bool IsUnderstood => false;

    public override IEnumerable<(int Node, bool IsFinite)> Batteries =>
        model
            .Nodes.Index()
            .Where(entry => entry.Item is { IsSensor: true, Rate: > 0 and < 1 })
            .Select(entry => (entry.Index, entry.Item.Capacity is not null));

    public override NodeStart[] Start(bool loaded) => loaded ? _congested ??= Congested() : Calm();

    public override Tile CreateTile(DrawBuffer draws, bool loaded, bool sumsForControls) =>
        kernel(new(model, Settings, draws), new(draws, Layout, Start(loaded), sumsForControls));

    /// <summary>One control for each kind of event and kind of node, since a control for each node would outnumber the replicas.</summary>
    public override IEnumerable<Control> Controls()
    {
        foreach (
            IGrouping<NodeKind, (int Index, NetworkNode Node)> kind in model
                .Nodes.Index()
                .GroupBy(entry => entry.Item.Kind)
        )
        {
            yield return new([
                .. kind.SelectMany(entry =>
                    new Term[] { new(entry.Index, NodeTotal.Arrivals), new(Total.Slots, -entry.Node.Rate) }
                ),
            ]);
            if (!model.IsFading)
                yield return new([
                    .. kind.SelectMany(entry =>
                        new Term[]
                        {
                            new(entry.Index, NodeTotal.Deliveries),
                            new(entry.Index, NodeTotal.LoneSends, -entry.Node.SuccessAlone),
                        }
                    ),
                ]);
        }
    }

    public override bool IsUnstable(Metric metric) =>
        metric.Kind switch
        {
            MetricKind.WeightedAoi => model
                .Nodes.Index()
                .Any(entry => entry.Item.IsSensor && Facts.IsUnstable(entry.Index)),
            _ => metric.GrowsWithItsNode && Facts.IsUnstable(metric.Node),
        };

    public override bool IsForced(Metric metric) => Facts.IsForced(metric.Kind, metric.Node, metric.Level);

    public override bool IsConserved(Metric metric) =>
        metric.Kind == MetricKind.Throughput && model.Nodes[metric.Node].Capacity is null;

    public override KnownValues Known(Metric metric) => Facts.Values(metric.Kind, metric.Node);

    /// <summary>Sensors with an age threshold start spread over it. Started together they would wake together, which is congestion.</summary>
    private NodeStart[] Calm() =>
        [
            .. model.Nodes.Select(
                (node, i) => new NodeStart(0, 1 + (int)((long)i * node.AgeThreshold / model.Nodes.Count))
            ),
        ];

    private NodeStart[] Congested()
    {
        double load = model
            .Nodes.Where(node => !node.IsSensor && node.SuccessAlone > 0)
            .Sum(node => node.Rate / node.SuccessAlone);
        double penalty = QueueSteersPolicy
            ? Settings.V * model.Nodes.Where(node => node.IsSensor).Sum(node => Math.Sqrt(node.Weight))
            : 0;
        double queue = 64 + 1.25 * (penalty + 1) / Math.Max(1 - load, 0.05);
        return
        [
            .. model.Nodes.Select(node => new NodeStart(
                node.Rate == 0 ? 0 : LoadedStore(node.IsSensor ? Charge(node) : queue, node.Capacity),
                node.AgeThreshold + 4 * model.Nodes.Count
            )),
        ];
    }

    /// <summary>A sensor that sends seldom needs less charge to stay clear of 0, and would take long to spend more.</summary>
    private double Charge(NetworkNode node) =>
        16
        + TwoNodePlan.Charge * Math.Min(2 * node.Rate, 1)
        + (
            Settings.Kind == PolicyKind.DppEnergy
                ? EnergyPrice.For(node.Weight * Settings.V, node.Rate, node.Capacity).FreeFrom
                : 0
        );
}
