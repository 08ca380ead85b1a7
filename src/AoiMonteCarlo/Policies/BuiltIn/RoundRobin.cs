using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>One node a slot, in turn, whether or not it can send.</summary>
internal sealed class RoundRobin() : PolicyDefinition("round-robin"), IForNetworks
{
    public override string Title => "Round robin";

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model);

    private struct Kernel : INetworkPolicy
    {
        private int _turn;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            send[_turn] = Mask.All;
            _turn = (_turn + 1) % send.Length;
        }

        public readonly void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }

    private sealed class Turns(int nodes) : ChainPolicy
    {
        private static readonly StatePart Turn = new(PartKind.Memory, StatePart.NoNode) { Name = "turn" };

        public override IEnumerable<(StatePart Part, Need Need)> Reads => [(Turn, default)];

        public override Func<ulong> DecisionIn(Slot slot)
        {
            int turn = slot.Space.PlaceOf(Turn);
            return () => NodeSet.Of((int)slot.Now[turn]);
        }

        public override double Remember(StatePart memory, double value, ulong delivered) => (value + 1) % nodes;
    }

    private sealed class InNetwork(NetworkModel model) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => false;

        public override bool ComparesAges => false;

        public override bool FollowsClock => true;

        public override bool IsDeterministic => true;

        public override ChainPolicy InChain => new Turns(Model.Nodes.Count);

        public override Tile CreateTile(TileSetup setup) => Compile(setup, _ => new Kernel());

        public override double MostShare(int node) => 1.0 / Model.Nodes.Count;

        public override bool Fixes(NetworkNode node) =>
            node is { OnMains: true, NeedsOnlyStore: true, KnownSuccess: 1 };

        public override double? SteadyShare(int node) => Model.Nodes.Count == 1 ? 1 : null;

        public override SensorAges[] AgesOnMains() => [.. Model.Nodes.Select(node => Ages(node.SuccessAlone))];

        /// <summary>An update takes a geometric number of rounds.</summary>
        private SensorAges Ages(double success)
        {
            int round = Model.Nodes.Count;
            return new((round * (2 - success) / success + 1) / 2, round / success);
        }
    }
}
