using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Policies;

/// <summary>What each node of a network adds to a drift-plus-penalty score in the slot under way.</summary>
internal readonly struct DppTerms(IReadOnlyList<NetworkNode> nodes, SensorScore[] scores)
{
    private readonly Node[] _nodes = [.. nodes.Zip(scores, (node, score) => new Node(node, score))];

    private readonly VirtualQueueWide[]? _virtualQueues = scores.Any(score => score.VirtualQueue is not null)
        ? Array.ConvertAll(scores, score => new VirtualQueueWide(score.VirtualQueue ?? VirtualQueueScale.Still))
        : null;

    private readonly int[] _following =
    [
        .. Enumerable.Range(0, nodes.Count).Where(node => nodes[node].KnownSuccess is null),
    ];

    private readonly (int Node, SlotPrice Price)[] _pricedInSlot =
    [
        .. from score in scores.Index()
        where score.Item.PriceInSlot is not null
        select (score.Index, score.Item.PriceInSlot),
    ];

    /// <summary>A node that cannot send gains nothing, so no set with it beats the set without it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Node> At(in NetworkWide slot)
    {
        Span<Node> terms = _nodes;
        for (int i = 0; i < terms.Length; i++)
        {
            ref Node node = ref terms[i];
            Vector<int> urgency =
                !node.IsSensor ? slot.Store(i)
                : _virtualQueues is null ? slot.Age(i)
                : _virtualQueues[i].Units;
            Vector<float> discount = Vector.ConvertToSingle(slot.Store(i)) * node.Slope;
            node.Gain = slot.CanSend(i).Keep(Vector.ConvertToSingle(urgency) * node.Scale);
            node.Price = Vector.MaxNative(new Vector<float>(node.EmptyPrice) - discount, Vector<float>.Zero);
        }

        foreach ((int i, SlotPrice price) in _pricedInSlot)
        {
            ref Node node = ref terms[i];
            node.Price = price(slot.Harvest(i), Vector.ConvertToSingle(slot.Store(i)));

            // The rounding of δ must not let a gain that equals the price beat silence.
            node.Gain = Mask.Greater(node.Gain * slot.SuccessAlone(i), node.Price * (float)SensorScore.Win)
                .Keep(node.Gain);
        }

        // A set's success is then only a factor on this slot's p.
        foreach (int node in _following)
            terms[node].Gain *= slot.SuccessAlone(node);
        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(ReadOnlySpan<Mask> delivered)
    {
        Span<VirtualQueueWide> queues = _virtualQueues;
        for (int i = 0; i < queues.Length; i++)
            queues[i].Update(delivered[i]);
    }

    public void SetVirtualQueue(int node, int units) => _virtualQueues![node].Units = new(units);

    /// <summary>A node's constants in single precision, and its gain and price.</summary>
    public struct Node(NetworkNode node, SensorScore score)
    {
        public Vector<float> Gain;
        public Vector<float> Price;

        public readonly float Scale =
            !node.IsSensor ? 1
            : score.VirtualQueue is VirtualQueueScale scale ? 1f / scale.Unit
            : (float)score.V;

        public readonly float EmptyPrice = (float)(score.Price?.WhenEmpty ?? 0);
        public readonly float Slope = (float)(score.Price?.Slope ?? 0);
        public readonly bool IsSensor = node.IsSensor;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector<float> Score(float success) => Gain * success - Price;
    }
}
