using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

internal sealed partial class Pra
{
    /// <summary>A node sends with this probability, and a sensor only once its age reaches the threshold.</summary>
    private readonly record struct NodeAccess(double Probability, int AgeThreshold);

    private sealed class InNetwork : NetworkScheduler
    {
        private readonly NodeAccess[] _rules;
        private readonly int _alwaysSending;
        private CollisionChance? _collisions;

        public InNetwork(NetworkModel model, NodeAccess[] rules)
            : base(model)
        {
            _rules = rules;
            _alwaysSending = Enumerable.Range(0, rules.Length).Count(AlwaysSends);
        }

        public override bool ReadsQueue => false;

        public override bool ComparesAges => false;

        public override bool IsDeterministic => _rules.All(rule => rule.Probability is 0 or 1);

        public override ChainPolicy InChain =>
            new CoinChoice([.. _rules.Select(rule => (rule.Probability, rule.AgeThreshold))]);

        public override Tile CreateTile(TileSetup setup) => Compile(setup, Rules);

        public override int AgeThreshold(int node) => _rules[node].AgeThreshold;

        public override double MostShare(int node)
        {
            bool isJammed = _alwaysSending - (AlwaysSends(node) ? 1 : 0) >= Model.Capacity;
            return isJammed ? 0 : _rules[node].Probability;
        }

        public override double? SteadyShare(int node) =>
            Model.LeavesAllUndisturbed && _rules[node].AgeThreshold == 1 ? _rules[node].Probability : null;

        public override SensorAges[]? AgesOnMains() =>
            _rules.All(rule => rule.AgeThreshold == 1)
                ? [.. Model.Nodes.Select((_, node) => SensorAges.Memoryless(Success(node)))]
                : null;

        private CoinRule[] Rules(NetworkSetup point) =>
            [
                .. point.Nodes.Zip(_rules, (node, rule) =>
                    new CoinRule(point.NewCoin(rule.Probability), node.IsSensor ? rule.AgeThreshold - 1 : -1)
                ),
            ];

        private bool AlwaysSends(int node) =>
            Model.Nodes[node] is { KnownRate: 1, NeedsOnlyStore: true }
            && _rules[node] is { Probability: 1, AgeThreshold: 1 };

        private CollisionChance Collisions(int capacity) =>
            _collisions ??= new(Array.ConvertAll(_rules, rule => rule.Probability), capacity);

        /// <summary>The chance that a node sends in a slot, and gets through whatever the others do.</summary>
        private double Success(int node)
        {
            double success = Model.Nodes[node].SuccessAlone;
            if (Model.Capacity is > 1 and int capacity)
                return success * _rules[node].Probability * Collisions(capacity).FewerOthers(node);

            for (int other = 0; other < _rules.Length; other++)
            {
                double sends = _rules[other].Probability;
                success *= other == node ? sends : 1 - sends * (1 - Model.Survives(node, other));
            }

            return success;
        }
    }
}
