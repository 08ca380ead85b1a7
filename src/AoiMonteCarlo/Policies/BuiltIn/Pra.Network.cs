using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

internal sealed partial class Pra
{
    /// <summary>A node sends with this probability, and a sensor only once its age reaches the threshold.</summary>
    private readonly record struct NodeHabit(double Probability, int AgeThreshold);

    private sealed class InNetwork : NetworkScheduler
    {
        private readonly NodeHabit[] _habits;
        private readonly int _alwaysSending;
        private Crowding? _crowding;

        public InNetwork(NetworkModel model, NodeHabit[] habits)
            : base(model)
        {
            _habits = habits;
            _alwaysSending = Enumerable.Range(0, habits.Length).Count(AlwaysSends);
        }

        public override bool ReadsQueue => false;

        public override bool ComparesAges => false;

        public override bool IsDeterministic => _habits.All(habit => habit.Probability is 0 or 1);

        public override ChainPolicy InChain =>
            new CoinChoice([.. _habits.Select(habit => (habit.Probability, habit.AgeThreshold))]);

        public override Tile CreateTile(TileSetup setup) => Compile(setup, Rules);

        public override int AgeThreshold(int node) => _habits[node].AgeThreshold;

        public override double MostShare(int node)
        {
            bool isJammed = _alwaysSending - (AlwaysSends(node) ? 1 : 0) >= Model.Capacity;
            return isJammed ? 0 : _habits[node].Probability;
        }

        public override double? SteadyShare(int node) =>
            Model.LeavesAllUndisturbed && _habits[node].AgeThreshold == 1 ? _habits[node].Probability : null;

        public override SensorAges[]? AgesOnMains() =>
            _habits.All(habit => habit.AgeThreshold == 1)
                ? [.. Model.Nodes.Select((_, node) => SensorAges.Memoryless(Success(node)))]
                : null;

        private CoinRule[] Rules(NetworkSetup point) =>
            [
                .. point.Nodes.Zip(_habits, (node, habit) =>
                    new CoinRule(point.NewCoin(habit.Probability), node.IsSensor ? habit.AgeThreshold - 1 : -1)
                ),
            ];

        private bool AlwaysSends(int node) =>
            Model.Nodes[node] is { KnownRate: 1, NeedsOnlyStore: true }
            && _habits[node] is { Probability: 1, AgeThreshold: 1 };

        private Crowding Crowding(int capacity) =>
            _crowding ??= new(Array.ConvertAll(_habits, habit => habit.Probability), capacity);

        /// <summary>The chance that a node sends in a slot, and gets through whatever the others do.</summary>
        private double Success(int node)
        {
            double success = Model.Nodes[node].SuccessAlone;
            if (Model.Capacity is > 1 and int capacity)
                return success * _habits[node].Probability * Crowding(capacity).FewerOthers(node);

            for (int other = 0; other < _habits.Length; other++)
            {
                double sends = _habits[other].Probability;
                success *= other == node ? sends : 1 - sends * (1 - Model.Survives(node, other));
            }

            return success;
        }
    }
}
