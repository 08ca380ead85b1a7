using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>One node a slot, drawn by each node's share, whether or not it can send.</summary>
internal sealed class Randomized() : PolicyDefinition("randomized"), IForNetworks
{
    // Shares are relative, and the draws cannot resolve a wider ratio than this.
    private const double MostShare = 1e9;

    public static readonly Setting Share = Setting
        .Real("share", null, "The share of slots under randomized", 0, MostShare)
        .CheckedAt(Checking.Extremes);

    public override string Title => "Randomized";

    public override IReadOnlyList<Setting> NodeKeys(NodeKind kind) => [Share];

    public override void Validate(IPoint point) => Schedule((INetworkPoint)point);

    public NetworkScheduler Schedule(INetworkPoint point)
    {
        bool anyGiven = point.Tables.Any(table => table.Given(Share) is not null);
        bool sensorsOnly = point.Nodes.All(node => node.IsSensor);
        double total = point.Tables.Sum(table => Relative(table) * table.Nodes.Length);
        return total > 0
            ? new InNetwork(point.Model, NodeTable.ForEachNode(point.Tables, table => Relative(table) / total))
            : throw new ExperimentException("every node's share is 0. At least one must be above 0.");

        double Relative(NodeTable table) =>
            anyGiven ? GivenShare(table)
            : table.Nodes[0].KnownSuccess is null
                ? throw new ExperimentException(
                    $"node '{table.Name}' has a p that follows the state, so randomized cannot choose the shares. "
                        + "Give every node a share."
                )
            : sensorsOnly ? BestShare(table.Nodes[0])
            : 1;
    }

    private static double GivenShare(NodeTable table) =>
        table.Given(Share)?.Number
        ?? throw new ExperimentException($"node '{table.Name}' has no share. Give every node a share, or none.");

    /// <summary>Shares of √(w/p) give the least weighted age that this policy can.</summary>
    private static double BestShare(NetworkNode sensor) =>
        sensor.SuccessAlone > 0 ? Math.Sqrt(sensor.Weight) / Math.Sqrt(sensor.SuccessAlone) : 1;

    private sealed class Lottery(double[] shares) : ChainPolicy
    {
        public override Func<ulong> DecisionIn(Slot slot)
        {
            // One of the nodes that are not followed stands for them all.
            (ulong, double)[] lots =
            [
                .. from lot in shares.Index()
                where lot.Item > 0
                group lot by slot.Space.Followed.Has(lot.Index) ? lot.Index : StatePart.NoNode into same
                select (NodeSet.Of(same.First().Index), same.Sum(lot => lot.Item)),
            ];
            return () => slot.Tree.Pick(lots);
        }

        public override bool TreatsAlike(int node, int other) => shares[node] == shares[other];
    }

    private sealed class InNetwork(NetworkModel model, double[] shares) : NetworkScheduler(model)
    {
        public override bool ReadsQueue => false;

        public override bool ComparesAges => false;

        public override bool IsDeterministic => shares.All(share => share is 0 or 1);

        public override ChainPolicy InChain => new Lottery(shares);

        public override Tile CreateTile(TileSetup setup) =>
            Compile(setup, point => Array.ConvertAll(point.NewLottery(shares), coin => new CoinRule(coin)));

        public override double MostShare(int node) => shares[node];

        public override double? SteadyShare(int node) => shares[node];

        public override SensorAges[] AgesOnMains() =>
            [.. Model.Nodes.Zip(shares, (node, share) => SensorAges.Memoryless(node.SuccessAlone * share))];
    }
}
