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
    private const float Win = (float)SensorScore.Win;

    public override double PenaltyWeight => v;

    public override bool IsDeterministic => true;

    /// <summary>A longer queue weighs more by degrees, which shows as drift.</summary>
    public override bool MayTurnAtLongQueue => false;

    public override bool ComparesAges => Model.Nodes.Count > 1;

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
        ScoresNodesAlone
            ? Compile(setup, _ => new BestNodes(Terms(), Sets, new(Senders, CandidateSets.DataFirst(Model), Win)))
            : Compile(setup, _ => new BestSet(Terms(), Sets));

    private DppTerms Terms() => new(Model.Nodes, scores);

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

    private readonly struct BestNodes(DppTerms nodes, CandidateSets singles, BestFew best)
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
                scores[member.Node] = Mask.Greater(score, Vector<float>.Zero).Select(score, new(BestFew.Never));
            }

            best.Choose(send);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) => nodes.Observe(delivered);
    }
}
