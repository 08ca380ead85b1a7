using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies.Families;

/// <summary>Any <see cref="SensorScore"/> in a network: of all sets of senders, the one that scores highest.</summary>
internal sealed class DppInNetwork(NetworkModel model, SensorScore[] scores, double v, int mostSenders)
    : NetworkScheduler(model)
{
    private readonly CandidateSets _sets = new(model, mostSenders);

    public override double PenaltyWeight => v;

    public override bool IsDeterministic => true;

    /// <summary>A longer queue weighs more by degrees, which shows as drift.</summary>
    public override bool MayTurnAtLongQueue => false;

    public override double EnergyReserve(int node) => scores[node].Reserve;

    public override Tile CreateTile(TileSetup setup) => Compile(setup, _ => new Kernel(Model.Nodes, scores, _sets));

    private readonly struct Kernel(IReadOnlyList<NetworkNode> nodes, SensorScore[] scores, CandidateSets sets)
        : INetworkPolicy
    {
        private const float Win = (float)SensorScore.Win;

        private readonly Terms[] _nodes = [.. nodes.Zip(scores, (node, score) => new Terms(node.IsSensor, score))];

        private readonly VirtualQueueWide[]? _virtualQueues = scores.Any(score => score.VirtualQueue is not null)
            ? Array.ConvertAll(scores, score => new VirtualQueueWide(score.VirtualQueue ?? VirtualQueueScale.Still))
            : null;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            // A node that cannot send adds nothing and disturbs the others, so no set with it beats the set without it.
            Span<Terms> terms = _nodes;
            for (int i = 0; i < terms.Length; i++)
            {
                ref Terms node = ref terms[i];
                Vector<int> urgency =
                    !node.IsSensor ? slot.Store(i)
                    : _virtualQueues is null ? slot.Age(i)
                    : _virtualQueues[i].Units;
                Vector<float> discount = Vector.ConvertToSingle(slot.Store(i)) * node.Slope;
                node.Gain = slot.CanSend(i).Keep(Vector.ConvertToSingle(urgency) * node.Scale);
                node.Price = Vector.MaxNative(new Vector<float>(node.EmptyPrice) - discount, Vector<float>.Zero);
            }

            ReadOnlySpan<CandidateSets.Member> members = sets.Members;
            Vector<float> toBeat = default;
            Vector<float> score = default;
            Vector<int> winner = Vector<int>.AllBitsSet;
            foreach (CandidateSets.Member member in members)
            {
                score += terms[member.Node].Gain * member.Success - terms[member.Node].Price;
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
    }

    /// <summary>A node's constants in single precision, and its gain and price in the slot under way.</summary>
    private struct Terms(bool isSensor, SensorScore score)
    {
        public Vector<float> Gain;
        public Vector<float> Price;

        public readonly float Scale =
            !isSensor ? 1
            : score.VirtualQueue is VirtualQueueScale scale ? 1f / scale.Unit
            : (float)score.V;
        public readonly float EmptyPrice = (float)(score.Price?.WhenEmpty ?? 0);
        public readonly float Slope = (float)(score.Price?.Slope ?? 0);
        public readonly bool IsSensor = isSensor;
    }
}
