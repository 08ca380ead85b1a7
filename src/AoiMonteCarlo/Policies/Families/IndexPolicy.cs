using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Policies.Families;

/// <summary>A sensor's index at age A: A·(Square·A + Linear), which is never negative.</summary>
internal readonly record struct AgeIndex(double Square, double Linear);

/// <summary>The charged sensor with the highest index sends. Ties go to the first.</summary>
internal abstract class IndexPolicy(string name) : PolicyDefinition(name), IForNetworks
{
    public override bool IsForSensorsOnly => true;

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, this);

    protected abstract AgeIndex Index(NetworkNode sensor);

    /// <inheritdoc cref="INetworkTheory.AgesOnMains"/>
    protected virtual SensorAges[]? AgesOnMains(IReadOnlyList<NetworkNode> sensors) => null;

    private readonly struct Kernel(IEnumerable<AgeIndex> indices) : INetworkPolicy
    {
        private readonly (float Square, float Linear)[] _indices =
        [
            .. indices.Select(index => ((float)index.Square, (float)index.Linear)),
        ];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            // Floats that are not negative order as their bits do, and integers compare faster. An empty sensor has −1.
            ReadOnlySpan<(float Square, float Linear)> terms = _indices;
            Vector<int> best = Vector<int>.AllBitsSet;
            for (int i = 0; i < terms.Length; i++)
            {
                Vector<float> age = Vector.ConvertToSingle(slot.Age(i));
                Vector<float> index = age * (age * terms[i].Square + new Vector<float>(terms[i].Linear));
                Vector<int> score = Vector.AsVectorInt32(index) | ~slot.CanSend(i).Bits;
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

    private sealed class InNetwork(NetworkModel model, IndexPolicy policy) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => false;

        public override bool IsDeterministic => true;

        public override Tile CreateTile(TileSetup setup) =>
            Compile(setup, _ => new Kernel(Model.Nodes.Select(policy.Index)));

        public override SensorAges[]? AgesOnMains() => policy.AgesOnMains(Model.Nodes);
    }
}
