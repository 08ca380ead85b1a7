using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The parts of the state that a policy and some metrics depend on, and the formulas that they need. An age or a
/// variable that neither reads is left out, so each sensor's age may have a small chain of its own.
/// </summary>
internal sealed class StateSpace
{
    // Each update that may wait is a part, and the states at least double with each.
    private const int MostWaitingUpdates = 20;

    private readonly Dictionary<StatePart, Need> _needs = [];
    private readonly Dictionary<StatePart, int> _places;

    /// <exception cref="ChainTooLargeException">No chain can follow them.</exception>
    public StateSpace(ChainModel model, ChainPolicy policy, Metric[] metrics)
    {
        if (model.Nodes.Count > NodeSet.MostNodes)
            throw new ChainTooLargeException($"a chain takes at most {NodeSet.MostNodes} nodes");
        (Model, Policy, Metrics, Tape) = (model, policy, metrics, new(model.Formulas));
        SlotProgram? program = model.Formulas?.Program;
        Rules = [.. EachNode(program?.Wishes ?? program?.Scores ?? [])];
        Keys = KeysOf(program?.Keys ?? []);
        Tallies = [.. metrics.SelectMany(TalliesOf).Distinct()];

        // A slot moves just the variables on the tape, so it must be whole before its reads are gathered.
        foreach ((StatePart read, _) in policy.Reads.Where(read => read.Part.Variable is not null))
            Tape.Add(read.Variable!.Value, read.PlaceIn(model.Formulas!));
        FaultSites = FaultSite.AllOn(Tape, model.Formulas, metrics);
        Reads = new(Tape, policy);
        GatherNeeds();
        Parts = [.. _needs.Keys.OrderBy(part => part.Node).ThenBy(part => part.Kind).ThenBy(OrderWithinKind)];
        _places = Parts.Index().ToDictionary(part => part.Item, part => part.Index);
        Followed = NodeSet.Of(FindFollowed().Where(node => node != StatePart.NoNode));
    }

    public ChainModel Model { get; }

    public ChainPolicy Policy { get; }

    public Metric[] Metrics { get; }

    public Tape Tape { get; }

    public TapeReads Reads { get; }

    /// <summary>The numbers of a state, in their order.</summary>
    public StatePart[] Parts { get; }

    /// <summary>
    /// The nodes that have a part, or that a formula or a metric reads. The others can always send, and count only as
    /// senders on the channel.
    /// </summary>
    public ulong Followed { get; }

    /// <summary>By node, the cell of a typed policy's wish or score.</summary>
    public int[] Rules { get; }

    /// <summary>By name and node, the cells of each key that follows the state.</summary>
    public Dictionary<(string Name, int Node), (int Value, int Happens)> Keys { get; }

    public FaultSite[] FaultSites { get; }

    /// <summary>The cells that the typed metrics add up, each with its place among a replica's totals.</summary>
    public (int Cell, int Total)[] Tallies { get; }

    public TapeRanges Ranges =>
        field ??= new(
            Tape,
            [
                .. Rules,
                .. Keys.Values.SelectMany(key => new[] { key.Value, key.Happens }),
                .. Tallies.Select(tally => tally.Cell),
                .. Tape.Nexts,
            ],
            Model.Formulas!
        );

    public double[] StateAt(Start start) => Array.ConvertAll(Parts, part => Model.ValueAt(start, part));

    public Need NeedOf(StatePart part) => _needs[part];

    /// <summary>Whether a cut-off of the part at a place changes nothing.</summary>
    public bool IsExactAt(int place, double level) =>
        NeedOf(Parts[place]).EndsThere || level >= Model.BoundOf(Parts[place]);

    /// <summary>For an unlimited battery, a level from which nothing tells it from a higher one. Else null.</summary>
    public double? UnreadBatteryFrom(int place) =>
        Parts[place] is { Kind: PartKind.Battery } part && double.IsInfinity(Model.BoundOf(part))
            ? NeedOf(part).Through + (Reads.Thresholds.ContainsKey(part) ? Ranges.ReadThrough(part) : 0)
            : null;

    /// <summary>
    /// Whether a formula could keep a part from ever coming down from a high level. The best policy would bring it down
    /// unless a key prevents that, even where its table does not.
    /// </summary>
    public bool MayTrap(StatePart part) => Policy.IsOptimum ? IsReadByKey(part) : Reads.Thresholds.ContainsKey(part);

    public bool IsReadByKey(StatePart part) => Keys.Values.Any(key => Reads.PartsIn(key.Happens).Contains(part));

    /// <summary>Whether a metric rests on a formula that goes wrong.</summary>
    public bool Spoils(FaultSite site, Metric metric) =>
        Model.Formulas!.Program.Policy.Faults.Contains(site.Fault)
        || (
            metric.Typed?.Dependencies.Faults.Contains(site.Fault) == true && (site.Lasts || site.Place == metric.Place)
        );

    /// <summary>A part's place in a state, or <see cref="Tape.None"/>.</summary>
    public int PlaceOf(StatePart part) => _places.GetValueOrDefault(part, Tape.None);

    /// <summary>The places of a node's parts, which stand together.</summary>
    public int[] PlacesOf(int node) => [.. Enumerable.Range(0, Parts.Length).Where(place => Parts[place].Node == node)];

    /// <summary>The age or the queue that a built-in metric of a node is about.</summary>
    public StatePart LevelOf(int node) =>
        Model.Network.NodesAndQueues[node] is { IsSensor: false } queue
            ? new(PartKind.Queue, queue.Owner ?? node)
            : new(PartKind.Age, node);

    /// <summary>The ages and waits that a built-in metric reads.</summary>
    public IEnumerable<StatePart> PartsOf(Metric metric)
    {
        if (metric.Kind.IsAge() || metric.Kind == MetricKind.AoiViolation)
        {
            IEnumerable<int> all = Enumerable.Range(0, Model.Nodes.Count).Where(node => Model.Nodes[node].IsSensor);
            foreach (int sensor in metric.Node == Metric.WholeSystem ? all : [metric.Node])
                yield return new(PartKind.Age, sensor);
        }

        if (metric.Kind == MetricKind.Delay && Model.Network.NodesAndQueues[metric.Node].Owner is int owner)
            yield return new(PartKind.Wait, owner);
    }

    private IEnumerable<int> Places(int table) => Enumerable.Range(0, Model.Formulas!.Count(table));

    private IEnumerable<int> EachNode(Op[] byTable) =>
        byTable.SelectMany((op, table) => Places(table).Select(place => Tape.Add(op, place)));

    private Dictionary<(string, int), (int, int)> KeysOf(FollowingKey[] keys) =>
        keys.SelectMany(key => Places(key.Table), (key, place) => (Key: key, Place: place))
            .ToDictionary(
                at => (at.Key.Name, StatePart.NodeAt(Model.Formulas!, at.Key.Table, at.Place)),
                at => (Tape.Add(at.Key.Value, at.Place), Tape.Add(at.Key.Happens, at.Place))
            );

    private IEnumerable<(int, int)> TalliesOf(Metric metric)
    {
        if (metric.Typed is not TypedMetric typed)
            yield break;
        (int Sum, int Size)? own = metric.Summands is null
            ? null
            : Tape.Add(metric.Summands, typed.Count is null ? null : CellOf(typed.Count.Value));
        yield return (own?.Sum ?? CellOf(typed.Sum.Value), TotalOf(typed.Sum));
        if (typed.Count is Tally count)
            yield return (CellOf(count.Value), TotalOf(count));

        // A chain has no largest value, so that total takes the mean size.
        if (typed.Magnitudes is Magnitudes magnitudes)
            yield return (own?.Size ?? CellOf(magnitudes.Size), TotalOf(magnitudes.Largest));

        int CellOf(Op op) => Tape.Add(op, metric.Place);

        int TotalOf(Tally tally) => Model.Metrics.TermOf(tally, metric.Place).Total;
    }

    private IEnumerable<int> FindFollowed() =>
        [
            .. Parts.Select(part => part.Node),
            .. Keys.Keys.Select(key => key.Node),
            .. Tape.Cells.Where(cell => cell.Operation == Operation.Input).Select(cell => cell.Owner),
            .. Metrics
                .Where(metric => metric.Typed is null)
                .SelectMany(metric =>
                    metric.Node == Metric.WholeSystem
                        ? Enumerable.Range(0, Model.Nodes.Count)
                        : [LevelOf(metric.Node).Node]
                ),
        ];

    private int OrderWithinKind(StatePart part) =>
        part.Variable is null ? part.Position : Array.IndexOf(Model.Formulas!.Program.Variables, part.Variable);

    private void Require(StatePart part, Need need = default) =>
        _needs[part] = _needs.TryGetValue(part, out Need before) ? before.And(need) : need;

    private void GatherNeeds()
    {
        foreach ((StatePart part, Need need) in Policy.Reads)
            Require(part, need);
        foreach ((StatePart part, double threshold) in Reads.Thresholds)
        {
            if (part.Kind != PartKind.Battery || !Model.Nodes[part.Node].OnMains)
                Require(part, part.Kind == PartKind.Age ? AgeRead(part, threshold) : new(threshold));
        }

        foreach (StatePart part in Metrics.SelectMany(PartsOf))
            Require(part);
        foreach ((int index, NetworkNode node) in Model.Nodes.Index())
            GatherStores(index, node);
    }

    /// <summary>A formula that can go wrong may do so at any age, which its range does not show.</summary>
    private Need AgeRead(StatePart age, double threshold) =>
        !FaultSites.Any(site => Reads.PartsIn(site.Cell).Contains(age)) && Ranges.ReadThrough(age) is double end
            ? new(end, EndsThere: true)
            : new(threshold);

    private void GatherStores(int index, NetworkNode node)
    {
        if (node is { IsSensor: true, OnMains: false })
            Require(new(PartKind.Battery, index));
        if (!node.IsSensor || node.Buffer is not null)
            Require(new(PartKind.Queue, index));
        if (node.Buffer is not UpdateBuffer buffer)
            return;
        StatePart oldest = new(PartKind.Wait, index);
        if (buffer.Lifetime is null && !_needs.ContainsKey(oldest) && !_needs.ContainsKey(new(PartKind.Age, index)))
            return;
        if (buffer.Capacity is not (<= MostWaitingUpdates and int updates))
        {
            throw new ChainTooLargeException(
                $"the waits of all the updates that {node.Name} may queue are too many states. "
                    + "Give it a small queue_capacity or deadline"
            );
        }

        for (int position = 0; position < updates; position++)
            Require(oldest with { Position = position }, _needs.GetValueOrDefault(oldest));
    }
}
