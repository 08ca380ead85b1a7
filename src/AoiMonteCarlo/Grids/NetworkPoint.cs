using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>A point of a network.</summary>
internal sealed class NetworkPoint : Point
{
    private readonly PolicySettings _settings;
    private readonly bool _isFading;
    private readonly long _nodeCount;

    public NetworkPoint(Grid grid, GridBlock.Coordinates place, long index)
        : base(grid, place, index)
    {
        _isFading = place.Block.Preset == ModelSettings.Rayleigh;
        Identify(place.Block.Preset);
        _settings = DefinePolicy();
        if (_settings.IsDpp)
        {
            _settings = _settings with
            {
                MaxSenders = (int)(place[PolicyParameters.MaxSenders]?.Whole ?? (_isFading ? 2 : 1)),
            };
            Define(PolicyParameters.MaxSenders, _settings.MaxSenders);
        }

        foreach (NodeGroup group in grid.Experiment.Nodes)
        {
            _nodeCount += Given(group, NodeKeys.Count)?.Whole ?? 1;
            Identify(group.Name, (int)group.Kind);
            foreach (Setting key in group.Keys)
            {
                if (Given(group, key) is not Value value)
                    continue;
                Report(group.Column(key), value.Number);
                if (value != GivenValues.None.One(key))
                    Identify(key.Column, value.Number);
            }
        }
    }

    public override Metric[] Metrics => field ??= Plan(CancellationToken.None).Metrics;

    public override void Validate()
    {
        if (_nodeCount > Limits.Nodes)
            throw new ExperimentException(
                $"the network has {_nodeCount} nodes, and the limit is {Limits.Nodes}.",
                null
            );
        NetworkModel model = Model();
        if (model.Nodes.CountBy(node => node.Name).FirstOrDefault(name => name.Value > 1).Key is string repeated)
            throw new ExperimentException(
                $"two nodes are named '{repeated}' once count has numbered them. Rename one.",
                null
            );
        if (
            _settings.IsDpp
            && CandidateSets.Count(model, _settings.MaxSenders) is > Limits.CandidateSets and double sets
        )
            throw new ExperimentException(
                $"max-senders: {_settings.MaxSenders} of {_nodeCount} nodes gives {sets:G6} candidate sets, and the limit is {Limits.CandidateSets}.",
                "max-senders"
            );
        foreach (NetworkNode node in model.Nodes.Where(node => node.IsSensor && Policy.Kind == PolicyKind.DppPeakAge))
            VirtualQueueScale.For(node.Weight * _settings.V, _settings.AlphaMax);
        long totals = (long)Grid.Rules.Replicas * Grid.Rules.Tails.TotalsFor((int)_nodeCount);
        if (totals > Limits.TotalsPerPoint)
            throw new ExperimentException(
                $"replicas: {Grid.Rules.Replicas} replicas of {_nodeCount} nodes need {totals} counters, and the limit is {Limits.TotalsPerPoint}. Use fewer replicas and more slots.",
                "replicas"
            );
    }

    public override NetworkPlan Plan(CancellationToken cancellation) =>
        new(Model(), _settings, Policy.Networks!, Grid.Rules);

    private Value? Given(NodeGroup group, Setting key) => Place[group.Column(key)];

    private Value Of(NodeGroup group, Setting key) => Given(group, key) ?? GivenValues.None.Of(key)[0];

    private double SuccessAlone(NodeGroup group) => _isFading ? Link(group).Alone : Of(group, NodeKeys.P).Number;

    private Link Link(NodeGroup group) =>
        AoiMonteCarlo.Model.Link.FromDecibels(
            Of(group, NodeKeys.Snr).Number,
            Of(group, ModelSettings.Threshold).Number
        );

    private NetworkModel Model()
    {
        double[] shares = Shares();
        return new([.. Grid.Experiment.Nodes.SelectMany((group, i) => Nodes(group, shares[i]))], _isFading);
    }

    private IEnumerable<NetworkNode> Nodes(NodeGroup group, double share)
    {
        bool sensor = group.Kind == NodeKind.Sensor;
        Value rate = Of(group, sensor ? NodeKeys.Delta : ModelSettings.Lambda);
        int? capacity = rate.Word is null
            ? Capacity(Given(group, sensor ? ModelSettings.BatteryCapacity : ModelSettings.QueueCapacity))
            : null;
        (double weight, double success, Link link) = (
            Of(group, NodeKeys.Weight).Number,
            SuccessAlone(group),
            Link(group)
        );
        (double q, int threshold) = (
            Given(group, NodeKeys.Q)?.Number ?? 1.0 / _nodeCount,
            (int)Of(group, NodeKeys.AgeThreshold).Whole
        );
        IEnumerable<string> names = Given(group, NodeKeys.Count) is Value count
            ? Enumerable.Range(1, (int)count.Whole).Select(number => group.Name + Numbers.Text(number))
            : [group.Name];
        return names.Select(name => new NetworkNode(name, group.Kind)
        {
            Rate = rate.Word is null ? rate.Number : 1,
            OnMains = rate.Word is not null,
            Capacity = capacity,
            Weight = weight,
            SuccessAlone = success,
            Link = link,
            SendProbability = Policy.Kind == PolicyKind.RandomAccess ? q : 1,
            AgeThreshold = threshold,
            Share = share,
        });
    }

    /// <summary>For each group, one node's probability of being drawn by the randomized policy.</summary>
    private double[] Shares()
    {
        NodeGroup[] groups = [.. Grid.Experiment.Nodes];
        if (Policy.Kind != PolicyKind.Randomized)
            return new double[groups.Length];
        bool anyGiven = groups.Any(group => group.Given.Has(NodeKeys.Share)),
            sensorsOnly = groups.All(group => group.Kind == NodeKind.Sensor);
        double[] shares = Array.ConvertAll(groups, group => anyGiven
                ? Given(group, NodeKeys.Share)?.Number
                    ?? throw new ExperimentException(
                        $"node '{group.Name}' has no share. Give every node a share, or none.",
                        null
                    )
            : sensorsOnly && SuccessAlone(group) > 0
                ? Math.Sqrt(Of(group, NodeKeys.Weight).Number) / Math.Sqrt(SuccessAlone(group))
            : 1);
        double total = groups.Select((group, i) => shares[i] * (Given(group, NodeKeys.Count)?.Whole ?? 1)).Sum();
        return total > 0
            ? Array.ConvertAll(shares, share => share / total)
            : throw new ExperimentException("every node's share is 0. At least one must be above 0.");
    }
}
