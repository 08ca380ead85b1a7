using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>A sensor's index at age A: A·(Square·A + Linear), which is never negative.</summary>
internal readonly record struct AgeIndex(double Square, double Linear);

/// <summary>A sensor's index at a p that follows the state, as the sum of one index and p times another.</summary>
internal readonly record struct SlotIndex(AgeIndex Fixed, AgeIndex PerSuccess);

/// <summary>The sensors with the highest index send, as many as the channel takes. Ties go to the first.</summary>
internal abstract class IndexPolicy(string name) : PolicyDefinition(name), IForNetworks
{
    public override bool IsForSensorsOnly => true;

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, this);

    protected abstract AgeIndex Index(NetworkNode sensor);

    /// <summary>
    /// For a network in which some p follows the state. It must order the sensors as <see cref="Index"/> does. Null
    /// where that reads no p.
    /// </summary>
    protected virtual SlotIndex? IndexInSlot(NetworkNode sensor) => null;

    /// <inheritdoc cref="INetworkTheory.AgesOnMains"/>
    protected virtual SensorAges[]? AgesOnMains(IReadOnlyList<NetworkNode> sensors) => null;

    /// <summary>A sensor's index in single precision.</summary>
    private interface ITerms
    {
        Vector<float> IndexAt(in NetworkWide slot, int node);
    }

    private readonly struct SlotTerms(SlotIndex index) : ITerms
    {
        private readonly float _square = (float)index.Fixed.Square;
        private readonly float _linear = (float)index.Fixed.Linear;
        private readonly float _squarePerSuccess = (float)index.PerSuccess.Square;
        private readonly float _linearPerSuccess = (float)index.PerSuccess.Linear;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> IndexAt(in NetworkWide slot, int node)
        {
            Vector<float> age = Vector.ConvertToSingle(slot.Age(node));
            Vector<float> perSuccess = age * _squarePerSuccess + new Vector<float>(_linearPerSuccess);
            return age * (age * _square + new Vector<float>(_linear) + slot.SuccessAlone(node) * perSuccess);
        }
    }

    private readonly struct Terms(AgeIndex index) : ITerms
    {
        private readonly float _square = (float)index.Square;
        private readonly float _linear = (float)index.Linear;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> IndexAt(in NetworkWide slot, int node)
        {
            Vector<float> age = Vector.ConvertToSingle(slot.Age(node));
            return age * (age * _square + new Vector<float>(_linear));
        }
    }

    private readonly struct OneSender<TTerms>(TTerms[] sensors) : INetworkPolicy, IChoosesAble
        where TTerms : struct, ITerms
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            // Floats that are not negative order as their bits do, and integers compare faster. An empty sensor has −1.
            Span<TTerms> terms = sensors;
            Vector<int> best = Vector<int>.AllBitsSet;
            for (int i = 0; i < terms.Length; i++)
            {
                Vector<int> score = Vector.AsVectorInt32(terms[i].IndexAt(slot, i)) | ~slot.CanSend(i).Bits;
                send[i] = Mask.Greater(score, best);
                best = Vector.Max(best, score);
            }

            // The winner is the last sensor that took the lead.
            Mask later = Mask.None;
            for (int i = send.Length - 1; i >= 0; i--)
            {
                Mask led = send[i];
                send[i] = led & !later;
                later |= led;
            }
        }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }

    private readonly struct SeveralSenders<TTerms>(TTerms[] sensors, int most) : INetworkPolicy, IChoosesAble
        where TTerms : struct, ITerms
    {
        private readonly TopScores _best = new(most, [.. Enumerable.Range(0, sensors.Length)], win: 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            Span<Vector<float>> scores = _best.Scores;
            for (int i = 0; i < scores.Length; i++)
                scores[i] = slot.CanSend(i).Select(sensors[i].IndexAt(slot, i), new(TopScores.Never));

            _best.Choose(send);
        }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }

    private sealed class InIndexOrder(int agesCompared, Func<INetworkPolicy> kernel) : ChainPolicy
    {
        public override IEnumerable<(StatePart Part, Need Need)> Reads =>
            Enumerable.Range(0, agesCompared).Select(node => (new StatePart(PartKind.Age, node), default(Need)));

        public override Func<ulong> DecisionIn(Slot slot) => new KernelChoice(slot, kernel()).Decide;
    }

    private sealed class InNetwork(NetworkModel model, IndexPolicy policy) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => false;

        public override bool ComparesAges => !Model.LeavesAllUndisturbed;

        public override bool IsDeterministic => true;

        public override ChainPolicy InChain =>
            new InIndexOrder(ComparesAges ? Model.Nodes.Count : 0, () =>
                IndexFollowsState ? Kernel(InSlot) : Kernel(Fixed)
            );

        private int Senders => Model.Capacity ?? 1;

        private bool IndexFollowsState =>
            Model.Nodes.Any(sensor => sensor.KnownSuccess is null && policy.IndexInSlot(sensor) is not null);

        public override Tile CreateTile(TileSetup setup) =>
            IndexFollowsState ? CreateTile(setup, InSlot) : CreateTile(setup, Fixed);

        public override double? SteadyShare(int node) => Model.LeavesAllUndisturbed ? 1 : null;

        public override SensorAges[]? AgesOnMains() =>
            Senders == 1 ? policy.AgesOnMains(Model.Nodes)
            : Senders >= Model.Nodes.Count ? [.. Model.Nodes.Select(node => SensorAges.Memoryless(node.SuccessAlone))]
            : null;

        private SlotTerms InSlot(NetworkNode sensor) => new(policy.IndexInSlot(sensor)!.Value);

        private Terms Fixed(NetworkNode sensor) => new(policy.Index(sensor));

        private INetworkPolicy Kernel<TTerms>(Func<NetworkNode, TTerms> termsOf)
            where TTerms : struct, ITerms =>
            Senders == 1
                ? new OneSender<TTerms>([.. Model.Nodes.Select(termsOf)])
                : new SeveralSenders<TTerms>([.. Model.Nodes.Select(termsOf)], Senders);

        private Tile CreateTile<TTerms>(TileSetup setup, Func<NetworkNode, TTerms> termsOf)
            where TTerms : struct, ITerms
        {
            TTerms[] terms = [.. Model.Nodes.Select(termsOf)];
            return Senders == 1
                ? Compile(setup, _ => new OneSender<TTerms>(terms))
                : Compile(setup, _ => new SeveralSenders<TTerms>(terms, Senders));
        }
    }
}
