using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>All that the stages need of a point, so that two nodes and networks share them. It never changes.</summary>
internal abstract class PointPlan(Scheduler scheduler, MetricSet metrics)
{
    // The chain of more nodes than this seldom fits.
    private const int MostNodesSolved = 6;

    public Scheduler Scheduler => scheduler;

    public PointFacts Facts => scheduler.Facts;

    /// <inheritdoc cref="UpdateQueues.After"/>
    public IReadOnlyList<NetworkNode> Nodes => Facts.Nodes;

    /// <summary>The <see cref="Nodes"/> without the sensors' queues.</summary>
    public IReadOnlyList<NetworkNode> Senders => field ??= [.. Nodes.Where(node => node.Owner is null)];

    public TotalsLayout Layout => metrics.Layout;

    public Metric[] Metrics => metrics.Metrics;

    public MetricSet MetricSet => metrics;

    public ProgramPoint? Formulas => metrics.Formulas;

    /// <summary>The variables that the policy or a metric rests on, at each node.</summary>
    public WatchedVariable[] Variables =>
        field ??= [
            .. from watch in Formulas?.Program.Watches ?? []
            from place in Enumerable.Range(0, Formulas!.Count(watch.Sum.Table))
            select new WatchedVariable(watch, place, metrics),
        ];

    /// <summary>The growth of all batteries together.</summary>
    public Term[] Charging => [.. NodesOf(NodeKind.Sensor).Select(node => new Term(node, NodeTotal.StoreChange))];

    /// <summary>The sensors whose batteries can both rise and fall.</summary>
    public IEnumerable<int> Batteries => NodesOf(NodeKind.Sensor).Where(node => Nodes[node].KnownRate is not (0 or 1));

    /// <summary>Whether a queue's length, or a battery's charge, can change what the nodes do.</summary>
    public bool ReadsQueue => scheduler.ReadsQueue || Levels?.ReadsStores == true;

    /// <summary>The work of one slot, where a two-node slot is 1.</summary>
    public abstract int Cost { get; }

    public abstract int BlockLength { get; }

    /// <summary>Whether empty and loaded starts might settle apart.</summary>
    public virtual bool MayHaveTwoModes => true;

    /// <summary>Whether the model and the policy are known to leave nothing to chance.</summary>
    public bool HasNoChance => Facts.IsForced(MetricKind.Typed, Metric.WholeSystem, level: null);

    /// <summary>Whether <c>solve</c> is worth proposing: nothing is known that would make it refuse.</summary>
    public bool MayBeSolved =>
        Senders.Count <= MostNodesSolved
        && !Op.Closure(Formulas?.Program.Roots ?? [], op =>
                op.Operation.IsDiscreteDraw() ? op.Operands[..1] : op.Operands
            )
            .Any(op => op.Operation == Operation.Uniform)
        && Formulas?.Program.Variables.Any(variable => variable.IsDrawn) != true
        && scheduler.InChain is not null;

    public ReadLevels? Levels => Formulas is null ? null : field ??= new(Formulas);

    public static PointPlan Of(Scheduler scheduler, MetricSet metrics) =>
        scheduler is TwoNodeScheduler ofTwo
            ? new TwoNodePlan(ofTwo, metrics)
            : new NetworkPlan((NetworkScheduler)scheduler, metrics);

    public IEnumerable<int> NodesOf(NodeKind kind) =>
        Enumerable.Range(0, Nodes.Count).Where(node => Nodes[node].Kind == kind);

    /// <summary>The queues whose length a metric grows with.</summary>
    public int[] QueuesBehind(Metric metric) =>
        metric.Kind is MetricKind.Queue or MetricKind.Delay ? [metric.Node]
        : !metric.FollowsQueue ? []
        : metric.Node == Metric.WholeSystem ? [.. Facts.Queues.Values]
        : [Facts.Queues[metric.Node]];

    public Tile CreateTile(DrawBuffer draws, Start start, bool sumsForControls, StartSeeds seeds = default)
    {
        StepMemory? memory = Formulas is null
            ? null
            : new(Formulas, Senders, (scheduler as NetworkScheduler)?.Model.Capacity, draws, seeds, start.IsLoaded);
        if (start.Moved is (Variable variable, int place, double value))
            memory!.Set(variable, place, value);

        return scheduler.CreateTile(new(draws, Layout, start.Levels, sumsForControls, memory));
    }

    /// <summary>The same point with more of its formulas' totals kept.</summary>
    public PointPlan Keeping(Tally[] tallies) =>
        Of(scheduler, new(Senders, new([], [], []), withWeightedAge: false, Formulas!.Keeping(tallies)));

    public IEnumerable<Control> Controls() => ModelControls().Concat(scheduler.Controls());

    /// <inheritdoc cref="PointFacts.IsUnstable"/>
    public bool IsUnstable(Metric metric) => Facts.IsUnstable(metric.Kind, metric.Node);

    /// <inheritdoc cref="PointFacts.IsForced"/>
    public bool IsForced(Metric metric) =>
        metric.Typed is TypedMetric typed
            ? !typed.Dependencies.HasDraws && (!typed.Dependencies.ReadsNodes || HasNoChance)
            : metric.AtNodes.All(each => Facts.IsForced(each.Kind, each.Node, each.Level));

    /// <inheritdoc cref="PointFacts.IsConserved"/>
    public bool IsConserved(Metric metric) => Facts.IsConserved(metric.Kind, metric.Node);

    public KnownValues Known(Metric metric) =>
        metric.Members.Length > 0 ? Pools.Known(metric, Known) : Facts.Values(metric.Kind, metric.Node);

    public abstract NodeStart[] EmptyLevels();

    /// <summary>Levels above where the model and a built-in policy settle.</summary>
    public abstract NodeStart[] LoadedLevels();

    /// <summary>The control variates that hold under any policy.</summary>
    protected abstract IEnumerable<Control> ModelControls();

    /// <summary>A node's arrivals less those expected.</summary>
    protected Term[] ArrivalControl(int node) =>
        Nodes[node].KnownRate is double rate
            ? [new(node, NodeTotal.Arrivals), new(Total.Slots, -rate)]
            : ControlOfKey(Nodes[node].IsSensor ? FollowingKey.Delta : FollowingKey.Lambda, node);

    /// <inheritdoc cref="FollowingKey.Control"/>
    protected Term[] ControlOfKey(string name, int node)
    {
        (int table, int place) = Formulas!.Locate(Nodes[node].Owner ?? node);
        return Formulas.Program.Keys.First(key => key.Table == table && key.Name == name).Control is Tally control
            ? [metrics.TermOf(control, place)]
            : [];
    }
}
