using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>The three drift-plus-penalty policies in a network: the set of senders with the highest summed score.</summary>
internal readonly struct NetworkDpp : INetworkPolicy
{
    private const float Win = (float)(1 + PolicySettings.TieTolerance);

    private readonly CandidateSets _sets;
    private readonly Terms[] _nodes;
    private readonly VirtualQueueWide[]? _virtualQueues;

    public NetworkDpp(NetworkSetup setup)
    {
        PolicySettings settings = setup.Settings;
        _sets = new(setup.Model, settings.MaxSenders);
        _nodes = new Terms[setup.Nodes.Count];
        _virtualQueues = settings.Kind == PolicyKind.DppPeakAge ? new VirtualQueueWide[_nodes.Length] : null;
        for (int i = 0; i < _nodes.Length; i++)
        {
            NetworkNode node = setup.Nodes[i];
            double v = node.Weight * settings.V;
            _nodes[i] = new() { IsSensor = node.IsSensor, Scale = node.IsSensor ? (float)v : 1 };
            if (node.IsSensor && _virtualQueues is not null)
            {
                VirtualQueueScale scale = VirtualQueueScale.For(v, settings.AlphaMax);
                _virtualQueues[i] = new(scale);
                _nodes[i].Scale = 1f / scale.Unit;
            }
            else if (node is { IsSensor: true, OnMains: false } && settings.Kind == PolicyKind.DppEnergy)
            {
                EnergyPrice price = EnergyPrice.For(v, node.Rate, node.Capacity);
                (_nodes[i].EmptyPrice, _nodes[i].Slope) = ((float)price.WhenEmpty, (float)price.Slope);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        // A node that cannot send adds nothing and disturbs the others, so no set with it beats the set without it.
        Span<Terms> nodes = _nodes;
        for (int i = 0; i < nodes.Length; i++)
        {
            ref Terms node = ref nodes[i];
            Vector<int> urgency =
                !node.IsSensor ? slot.Store(i)
                : _virtualQueues is null ? slot.Age(i)
                : _virtualQueues[i].Units;
            node.Gain = slot.CanSend(i).Keep(Vector.ConvertToSingle(urgency) * node.Scale);
            node.Price = Vector.MaxNative(
                new Vector<float>(node.EmptyPrice) - Vector.ConvertToSingle(slot.Store(i)) * node.Slope,
                Vector<float>.Zero
            );
        }

        ReadOnlySpan<CandidateSets.Member> members = _sets.Members;
        Vector<float> toBeat = default,
            score = default;
        Vector<int> winner = Vector<int>.AllBitsSet;
        foreach (CandidateSets.Member member in members)
        {
            score += nodes[member.Node].Gain * member.Success - nodes[member.Node].Price;
            if (member.EndsSet)
            {
                Mask leads = Mask.Greater(score, toBeat);
                toBeat = leads.Select(score * Win, toBeat);
                winner = leads.Select(new Vector<int>(member.Set), winner);
                score = default;
            }
        }

        foreach (CandidateSets.Member member in members)
            send[member.Node] |= Mask.Equal(winner, new Vector<int>(member.Set));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered)
    {
        Span<VirtualQueueWide> queues = _virtualQueues;
        for (int i = 0; i < queues.Length; i++)
            queues[i].Update(delivered[i]);
    }

    private struct Terms
    {
        public Vector<float> Gain,
            Price;
        public float Scale,
            EmptyPrice,
            Slope;
        public bool IsSensor;
    }
}
