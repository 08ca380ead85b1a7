using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Policies.Families;

/// <summary>A sensor's index at age A: A·(Square·A + Linear), which is never negative.</summary>
internal readonly record struct AgeIndex(double Square, double Linear);

/// <summary>The sensors with the highest index send, as many as the channel takes. Ties go to the first.</summary>
internal abstract class IndexPolicy(string name) : PolicyDefinition(name), IForNetworks
{
    public override bool IsForSensorsOnly => true;

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, this);

    protected abstract AgeIndex Index(NetworkNode sensor);

    /// <inheritdoc cref="INetworkTheory.AgesOnMains"/>
    protected virtual SensorAges[]? AgesOnMains(IReadOnlyList<NetworkNode> sensors) => null;

    /// <summary>A sensor's <see cref="AgeIndex"/> in single precision.</summary>
    private readonly struct Terms(AgeIndex index)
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

    private readonly struct OneSender(Terms[] sensors) : INetworkPolicy
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            // Floats that are not negative order as their bits do, and integers compare faster. An empty sensor has −1.
            ReadOnlySpan<Terms> terms = sensors;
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

    private readonly struct SeveralSenders(Terms[] sensors, int most) : INetworkPolicy
    {
        private readonly BestFew _best = new(most, [.. Enumerable.Range(0, sensors.Length)], win: 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            Span<Vector<float>> scores = _best.Scores;
            for (int i = 0; i < scores.Length; i++)
                scores[i] = slot.CanSend(i).Select(sensors[i].IndexAt(slot, i), new(BestFew.Never));

            _best.Choose(send);
        }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }

    private sealed class InNetwork(NetworkModel model, IndexPolicy policy) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => false;

        public override bool IsDeterministic => true;

        private int Senders => Model.Capacity ?? 1;

        public override Tile CreateTile(TileSetup setup)
        {
            Terms[] terms = [.. Model.Nodes.Select(sensor => new Terms(policy.Index(sensor)))];
            return Senders == 1
                ? Compile(setup, _ => new OneSender(terms))
                : Compile(setup, _ => new SeveralSenders(terms, Senders));
        }

        public override double? SteadyShare(int node) => Model.LeavesAllUndisturbed ? 1 : null;

        public override SensorAges[]? AgesOnMains() =>
            Senders == 1 ? policy.AgesOnMains(Model.Nodes)
            : Senders >= Model.Nodes.Count ? [.. Model.Nodes.Select(node => SensorAges.Memoryless(node.SuccessAlone))]
            : null;
    }
}
