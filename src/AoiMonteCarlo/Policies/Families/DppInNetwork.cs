using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>Any <see cref="SensorScore"/> in a network: of all sets of senders, the one that scores highest.</summary>
internal sealed class DppInNetwork(NetworkModel model, SensorScore[] scores, double v, int mostSenders)
    : NetworkScheduler(model)
{
    private const float Win = (float)SensorScore.Win;

    public override double PenaltyWeight => v;

    public override bool IsDeterministic => true;

    /// <summary>A longer queue weighs more by degrees, which shows as drift.</summary>
    public override bool MayTurnAtLongQueue => false;

    public override bool ComparesAges => Model.Nodes.Count > 1;

    public override ChainPolicy InChain => new ByScores(this);

    /// <summary>More senders than a collision channel takes score nothing.</summary>
    private int Senders => Math.Min(mostSenders, Model.Capacity ?? mostSenders);

    /// <summary>
    /// Within a collision channel's capacity no sender disturbs another, so the best nodes are the best set.
    /// </summary>
    private bool ScoresNodesAlone => Model.Capacity is not null && Senders > 1;

    private CandidateSets Sets => field ??= new(Model, ScoresNodesAlone ? 1 : Senders);

    /// <summary>A lone sensor sends whenever its age alone makes its score.</summary>
    public override double? SteadyShare(int node) => scores is [{ V: > 0, VirtualQueue: null, Price: null }] ? 1 : null;

    public override double EnergyReserve(int node) => scores[node].Reserve;

    public override Tile CreateTile(TileSetup setup) =>
        ScoresNodesAlone ? Compile(setup, _ => NodesKernel(Terms())) : Compile(setup, _ => new BestSet(Terms(), Sets));

    private VirtualQueueScale ScaleOf(int sensor) => scores[sensor].VirtualQueue!.Value;

    private IEnumerable<(StatePart, Need)> ReadsOf(int node)
    {
        if (!Model.Nodes[node].IsSensor)
            yield break;
        if (
            scores[node].V > Cutoffs.MostWeight
            && Model.Nodes.Any(other => other is { IsSensor: false, Capacity: null })
        )
            throw new ChainTooLargeException("a queue settles near v, which is too many states. Use a smaller v");
        if (scores[node].VirtualQueue?.IsExact == false)
            throw new ChainTooLargeException(
                "a virtual queue has too many values unless alpha_max is a simple fraction"
            );
        yield return scores[node].VirtualQueue is null
            ? (new(PartKind.Age, node), default)
            : (new(PartKind.Memory, node) { Name = "virtual_queue" }, default);
        if (scores[node].Price is not null)
            yield return (
                new(PartKind.Battery, node),
                new(Math.Ceiling(Math.Min(scores[node].Reserve, Need.Furthest)))
            );
    }

    private DppTerms Terms() => new(Model.Nodes, scores);

    private BestNodes NodesKernel(DppTerms terms) =>
        new(terms, Sets, new(Senders, CandidateSets.DataFirst(Model), Win));

    /// <summary>The kernel decides, once it is told the virtual queues.</summary>
    private sealed class ByScores(DppInNetwork policy) : ChainPolicy
    {
        public override IEnumerable<(StatePart Part, Need Need)> Reads =>
            Enumerable.Range(0, policy.Model.Nodes.Count).SelectMany(policy.ReadsOf);

        public override Func<ulong> DecisionIn(Slot slot)
        {
            DppTerms terms = policy.Terms();
            KernelChoice kernel = new(
                slot,
                policy.ScoresNodesAlone ? policy.NodesKernel(terms) : new BestSet(terms, policy.Sets)
            );
            (int Node, int Place)[] queues =
            [
                .. from read in Reads
                where read.Part.Kind == PartKind.Memory
                select (read.Part.Node, slot.Space.PlaceOf(read.Part)),
            ];
            return () =>
            {
                foreach ((int node, int place) in queues)
                    terms.SetVirtualQueue(node, (int)slot.Now[place]);
                return kernel.Decide();
            };
        }

        public override double Remember(StatePart memory, double value, ulong delivered) =>
            policy.ScaleOf(memory.Node).Next((int)value, delivered.Has(memory.Node));
    }

    private readonly struct BestSet(DppTerms nodes, CandidateSets sets) : INetworkPolicy
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            ReadOnlySpan<DppTerms.Node> terms = nodes.At(slot);
            ReadOnlySpan<CandidateSets.Member> members = sets.Members;
            Vector<float> toBeat = default;
            Vector<float> score = default;
            Vector<int> winner = Vector<int>.AllBitsSet;
            foreach (CandidateSets.Member member in members)
            {
                score += terms[member.Node].Score(member.Success);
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
        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) => nodes.Observe(delivered);
    }

    private readonly struct BestNodes(DppTerms nodes, CandidateSets singles, TopScores best)
        : INetworkPolicy,
            IChoosesAble
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            ReadOnlySpan<DppTerms.Node> terms = nodes.At(slot);
            Span<Vector<float>> scores = best.Scores;
            foreach (CandidateSets.Member member in singles.Members)
            {
                Vector<float> score = terms[member.Node].Score(member.Success);
                scores[member.Node] = Mask.Greater(score, Vector<float>.Zero).Select(score, new(TopScores.Never));
            }

            best.Choose(send);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) => nodes.Observe(delivered);
    }
}
