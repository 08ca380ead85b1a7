using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>How to run a network point.</summary>
internal sealed class NetworkPlan(NetworkScheduler policy, MetricSet metrics) : PointPlan(policy, metrics)
{
    /// <summary>A node's part of a network slot takes no longer than this many whole two-node slots.</summary>
    public const int CostPerNode = 2;

    // A block has about this many slots of all nodes together, so that its draws stay in the cache.
    private const int NodeSlotsPerBlock = 4096;

    // In a shorter block, widening the sums would outweigh the slots.
    private const int ShortestBlock = 32;

    // Enough that a queue which is nearly always empty still starts from a different state.
    private const double LeastQueue = 64;

    // The load is only a guess, so a network that seems full is taken to have this much to spare.
    private const double LeastSpare = 0.05;

    // A congested sensor has been past its threshold for this many rounds of all nodes.
    private const int RoundsOverdue = 4;

    // A sensor with at least this much energy a slot gets the full charge. One with less would take long to spend it.
    private const double RateForFullCharge = 0.5;

    public override int Cost => CostPerNode * Nodes.Count;

    public override int BlockLength => Math.Clamp(NodeSlotsPerBlock / Senders.Count, ShortestBlock, Tile.LongestBlock);

    /// <summary>
    /// Ages are spread over their threshold. Sensors started together would wake together, and congest.
    /// </summary>
    public override NodeStart[] EmptyLevels() =>
        [
            .. Senders.Select(
                (node, i) =>
                    new NodeStart(0, node.StartAge ?? 1 + (int)((long)i * policy.AgeThreshold(i) / Senders.Count))
            ),
            .. new NodeStart[Nodes.Count - Senders.Count],
        ];

    public override NodeStart[] LoadedLevels()
    {
        double spare = SpareService();
        double weights = Nodes.Where(node => node.IsSensor).Sum(node => Math.Sqrt(node.Weight));
        double penalty = policy.ReadsQueue ? policy.PenaltyWeight * weights : 0;
        return [.. Nodes.Select((node, i) => new NodeStart(Store(node, i), i < Senders.Count ? Overdue(i) : 0))];

        int Store(NetworkNode node, int i) =>
            node.KnownRate == 0 ? 0 : LoadedStart.Fit(node.IsSensor ? Charge(i) : Queue(node), node);

        // No built-in policy weighs a queue of updates against age.
        double Queue(NetworkNode node) => LeastQueue + LoadedStart.QueueScale(node.Owner is null ? penalty : 0) / spare;

        int Overdue(int i) => policy.AgeThreshold(i) + RoundsOverdue * Senders.Count;
    }

    /// <summary>One for each kind of event and of node, since one for each node would outnumber the replicas.</summary>
    protected override IEnumerable<Control> ModelControls()
    {
        foreach (
            IGrouping<(NodeKind, bool Sends), int> alike in Enumerable
                .Range(0, Nodes.Count)
                .GroupBy(node => (Nodes[node].Kind, Sends: node < Senders.Count))
        )
        {
            yield return new([.. alike.SelectMany(ArrivalControl)]);
            if (!policy.Model.IsFading && alike.Key.Sends)
                yield return new([
                    .. alike.SelectMany(node =>
                        Nodes[node].KnownSuccess is null ? ControlOfKey(FollowingKey.P, node) : ChannelControl(node)
                    ),
                ]);
        }
    }

    /// <summary>A node's deliveries less those expected of its sends.</summary>
    private IEnumerable<Term> ChannelControl(int node)
    {
        yield return new(node, NodeTotal.Deliveries);
        yield return new(node, NodeTotal.LoneSends, -Nodes[node].SuccessAlone);
        if (policy.Model.Pair is not null)
            yield return new(Total.BothSend, -policy.Model.Success(node, [0, 1]));
    }

    /// <summary>A queue whose load follows the state is taken to fill the channel.</summary>
    private double SpareService()
    {
        IEnumerable<NetworkNode> served = Nodes.Where(node => !node.IsSensor && node.KnownSuccess != 0);
        return Math.Max(1 - served.Sum(node => (node.KnownRate / node.KnownSuccess) ?? 1), LeastSpare);
    }

    private double Charge(int node)
    {
        double share = Math.Min((Nodes[node].KnownRate ?? 1) / RateForFullCharge, 1);
        return LoadedStart.LeastCharge + LoadedStart.Charge * share + policy.EnergyReserve(node);
    }
}
