using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// A point of a network. Its nodes are made only when they are needed, so listing a grid stays cheap.
/// </summary>
internal sealed class NetworkPoint : Point, INetworkPoint
{
    private readonly Channel? _pair;

    public NetworkPoint(Grid grid, Coordinates place, long index)
        : base(grid, place, index)
    {
        if (place.Block.HasPresetChannel)
            _pair = PresetChannel.Define(this);
        else
            Identify(place.Block.Preset);

        DescribeCapacity();
        Policy.Describe(this);
        foreach (NodeGroup group in grid.Scenario.Nodes)
            Describe(group);

        DescribeFormulas();
    }

    public bool IsFading => Place.Block.IsFading;

    public int UsualSenders => ChannelCapacity ?? NetworkModel.UsualSharing;

    public IReadOnlyList<NodeTable> Tables => field ??= [.. Grid.Scenario.Nodes.SelectMany(TablesOf)];

    public NetworkModel Model =>
        field ??= new([.. Tables.SelectMany(table => table.Nodes)], IsFading)
        {
            Capacity = ChannelCapacity,
            Pair = _pair,
            KeysHaveChance = Program?.KeysHaveChance == true,
        };

    public override IReadOnlyList<NetworkNode> Nodes => Model.Nodes;

    private int NodeCount => (int)Grid.Scenario.Nodes.Sum(group => Given(group, NodeKeys.Count)?.Whole ?? 1);

    /// <summary>With no limit, it is all nodes.</summary>
    private int? ChannelCapacity =>
        !Place.Block.IsCollision ? null
        : !Grid.Scenario.HasChannelCapacity ? 1
        : Capacity(this[ModelSettings.ChannelCapacity]) ?? NodeCount;

    public override Scheduler Schedule(CancellationToken cancellation) => ((IForNetworks)Policy).Schedule(this);

    protected override void ValidateModel()
    {
        _pair?.Validate();
        int nodes = NodeCount;
        if (nodes > Limits.Nodes)
            throw new ExperimentException($"the network has {nodes} nodes, and the limit is {Limits.Nodes}.", null);
        IEnumerable<string> pools = Nodes
            .Where(node => node.Pool != node.Name)
            .Select(node => node.Pool)
            .OfType<string>()
            .Distinct();
        if (
            Nodes
                .Select(node => node.Name)
                .Concat(pools)
                .CountBy(name => name)
                .FirstOrDefault(name => name.Value > 1)
                .Key
            is string repeated
        )
            throw new ExperimentException(
                $"two nodes are named '{repeated}' once count has numbered them. Rename one."
            );

        long totals =
            (long)Grid.Rules.Replicas
            * (Grid.Rules.Tails.TotalsFor(Model.NodesAndQueues.Count) + (Program?.TotalsFor(Place.Known!.Count) ?? 0));
        if (totals > Limits.TotalsPerPoint)
        {
            throw ExperimentException.About(
                RunSettings.Replicas.Name,
                $"{Grid.Rules.Replicas} replicas of {nodes} nodes need {totals} counters, "
                    + $"and the limit is {Limits.TotalsPerPoint}. Use fewer replicas and more slots."
            );
        }
    }

    /// <summary>Null for a value that follows the state.</summary>
    private static double? Fixed(Value value) => value.Formula is null ? value.Number : null;

    private void DescribeCapacity()
    {
        if (!Place.Block.IsCollision || !Grid.Scenario.HasChannelCapacity)
            return;

        Setting setting = ModelSettings.ChannelCapacity;
        Report(setting, Number(setting));
        if (this[setting] != setting.DefaultValues[0])
            Identify(setting.Column, Capacity(this[setting]) ?? double.PositiveInfinity);
    }

    /// <summary>A key at its default stays out of the <c>point</c> string, so giving it makes no new point.</summary>
    private void Describe(NodeGroup group)
    {
        Identify(group.Name, (int)group.Kind);
        foreach (Setting key in group.Keys)
        {
            string column = group.Column(key);
            if (
                Place.Block.PositionOf(column) is not int axis
                || Place.Block.Axes[axis] is { IsOnlyRead: true } or { Follows: true }
            )
                continue;

            Value[] values = Place.Known?.On(axis) ?? [Given(group, key)!.Value];
            if (key.Kind == ValueKind.Word)
            {
                Report(column, key.PlaceOf(values[0].Word));
                if (values[0].Word != key.Default)
                    Identify($"{key.Column} {values[0].Word}");
                continue;
            }

            Report(column, values is [Value all] ? all.Number : null);
            foreach (Value value in values.Length == 1 ? values.Except(key.DefaultValues) : values)
                Identify(key.Column, value.Number);
        }
    }

    private Value? Given(NodeGroup group, Setting key, int place = 0) => Place.At(group.Column(key), place);

    private IEnumerable<string> NodeNames(NodeGroup group) =>
        Given(group, NodeKeys.Count) is Value count
            ? Enumerable.Range(1, (int)count.Whole).Select(number => group.Name + Numbers.Text(number))
            : [group.Name];

    private IEnumerable<NodeTable> TablesOf(NodeGroup group) =>
        group.Keys.Any(key => Place.Varies(group.Column(key)))
            ? NodeNames(group).Select((name, place) => Table(group, [name], key => Given(group, key, place)))
            : [Table(group, NodeNames(group), key => Given(group, key))];

    private NodeTable Table(NodeGroup group, IEnumerable<string> names, Func<Setting, Value?> given)
    {
        bool isSensor = group.Kind == NodeKind.Sensor;
        Value rate = GivenOrDefault(isSensor ? NodeKeys.Delta : ModelSettings.Lambda);
        bool onMains = rate.Word == Setting.Mains;
        int? capacity = Capacity(given(isSensor ? ModelSettings.BatteryCapacity : ModelSettings.QueueCapacity));
        double weight = NumberOf(NodeKeys.Weight);
        Link link = Link.FromDecibels(NumberOf(NodeKeys.Snr), NumberOf(ModelSettings.Threshold));
        double? ofPair = isSensor ? _pair?.P2Alone : _pair?.P1Alone;
        double? success = ofPair ?? (IsFading ? link.Alone : Fixed(GivenOrDefault(NodeKeys.P)));
        UpdateBuffer? buffer = group.HasBuffer ? BufferOf() : null;
        return new(group.Name, [.. names.Select(Node)], given);

        Value GivenOrDefault(Setting key) => given(key) ?? key.DefaultValues[0];

        double NumberOf(Setting key) => GivenOrDefault(key).Number;

        UpdateBuffer BufferOf() =>
            new(
                Fixed(GivenOrDefault(NodeKeys.UpdateRate)),
                NodeKeys.KindOf(GivenOrDefault(NodeKeys.Buffer)),
                Capacity(given(ModelSettings.QueueCapacity)),
                Capacity(given(NodeKeys.Deadline))
            );

        NetworkNode Node(string name) =>
            new(name, group.Kind)
            {
                KnownRate = onMains ? 1 : Fixed(rate),
                OnMains = onMains,
                Capacity = onMains ? null : capacity,
                Weight = weight,
                KnownSuccess = success,
                Link = link,
                Pool = group.IsPooled ? group.Name : null,
                Buffer = buffer,
                HasReady = given(NodeKeys.Ready) is not null,
                StartAge = (int?)given(NodeKeys.StartAge)?.Whole,
            };
    }
}
