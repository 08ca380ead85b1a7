using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// The policy with the least long-run average of <c>minimize</c>, which is worked out for each point.
/// </summary>
internal sealed class Optimal() : PolicyDefinition("optimal"), IForTwoNodes, IForNetworks
{
    private const string Example = "minimize = \"sensor.age + data.queue\"";

    public override string Title => "Optimal";

    public override bool Minimizes => true;

    public override IReadOnlyList<Setting> Parameters => [DriftPlusPenalty.MaxSenders];

    public override IEnumerable<Setting> Axes(GivenValues given, bool isNetwork) => isNetwork ? Parameters : [];

    public override void Describe(IPoint point)
    {
        if (point is INetworkPoint network)
            point.Define(DriftPlusPenalty.MaxSenders, DriftPlusPenalty.MostSenders(network));
    }

    public override void Validate(IPoint point)
    {
        SenderSets.RequireFew(point.Nodes.Count, MostSenders(point));
        foreach (FollowingKey key in point.Program?.Keys ?? [])
        {
            if (
                key.Name is FollowingKey.P or FollowingKey.Ready
                && Op.Closure([key.Value]).Any(op => op.Operation.IsDraw())
            )
                throw key.Entry.Value.Refuse(
                    $"it reads a draw of this slot, which the policy {Name} does not see. Keep the draw in [state]."
                );
        }

        if (point.Program?.Objective is TypedMetric objective)
            RequireQueues(point, objective);
        else if (point.Nodes.Any(node => !node.IsSensor))
            throw ExperimentException.About(
                "policy",
                $"with a data node, {Name} must be told what to weigh against the age, as in {Example}."
            );
    }

    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        new InTwoNodes(point.Model, SetsAt(point));

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, SetsAt(point));

    private static int MostSenders(IPoint point) =>
        point is INetworkPoint network ? DriftPlusPenalty.MostSenders(network) : point.Nodes.Count;

    private static IEnumerable<int[]> SetsAt(IPoint point) =>
        SenderSets.Of([.. Enumerable.Range(0, point.Nodes.Count)], MostSenders(point));

    private static void RequireQueues(IPoint point, TypedMetric objective)
    {
        Tape tape = new(point.Formulas!);
        try
        {
            tape.Add(objective.Value, place: 0);
        }
        catch (ChainTooLargeException)
        {
            // The point's rows will say why it has no chain.
            return;
        }

        foreach ((int index, NetworkNode node) in point.Nodes.Index())
        {
            if (node is { IsSensor: false, Capacity: null } && !tape.Parts.Contains(new(PartKind.Queue, index)))
                throw point.Program!.Outline.Objective!.Value.Refuse(
                    $"it must read {node.Name}.queue, or never serving that unlimited queue would be optimal. "
                        + $"Add a cost for it, or give it a queue_capacity."
                );
        }
    }

    private readonly struct TwoNodeKernel(TableLanes lanes) : ITwoNodePolicy
    {
        private readonly Mask[] _send = new Mask[2];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            foreach ((int place, StatePart part) in lanes.Levels)
                lanes.Set(
                    place,
                    part.Kind == PartKind.Age ? slot.Age
                        : part.Kind == PartKind.Queue ? slot.Queue
                        : slot.Battery
                );
            (_send[TwoNodeModel.Data], _send[TwoNodeModel.Sensor]) = (slot.HasPacket, slot.HasEnergy);
            lanes.Choose(_send);
            return new(_send[TwoNodeModel.Data], _send[TwoNodeModel.Sensor]);
        }

        public void Observe(MaskPair sent, MaskPair delivered) { }
    }

    private readonly struct NetworkKernel(TableLanes lanes) : INetworkPolicy
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            foreach ((int place, StatePart part) in lanes.Levels)
            {
                lanes.Set(
                    place,
                    part.Kind switch
                    {
                        PartKind.Age => slot.Age(part.Node),
                        PartKind.Queue => slot.Queue(part.Node),
                        PartKind.Battery => slot.Store(part.Node),
                        _ => slot.Wait(part.Node),
                    }
                );
            }

            for (int node = 0; node < send.Length; node++)
                send[node] = slot.CanSend(node);
            lanes.Choose(send);
        }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }

    private sealed class InTwoNodes(TwoNodeModel model, IEnumerable<int[]> senders, Optimum? optimum = null)
        : TwoNodeScheduler(model),
            IOptimizing
    {
        public IEnumerable<int[]> Senders => senders;

        public Optimum? Optimum => optimum;

        public override Diagnosis? Obstacle => optimum?.Failure;

        public override ChainPolicy? InChain => optimum!.Table;

        public Scheduler Following(Optimum found) => new InTwoNodes(Model, senders, found);

        public override Tile CreateTile(TileSetup setup) =>
            Compile(setup, point => new TwoNodeKernel(new(optimum!.Table!, setup, point.Half)));
    }

    private sealed class InNetwork(NetworkModel model, IEnumerable<int[]> senders, Optimum? optimum = null)
        : NetworkScheduler(model),
            IOptimizing
    {
        public IEnumerable<int[]> Senders => senders;

        public Optimum? Optimum => optimum;

        public override Diagnosis? Obstacle => optimum?.Failure;

        public override ChainPolicy? InChain => optimum!.Table;

        public override bool IsDeterministic => true;

        public Scheduler Following(Optimum found) => new InNetwork(Model, senders, found);

        public override Tile CreateTile(TileSetup setup) =>
            Compile(setup, point => new NetworkKernel(new(optimum!.Table!, setup, point.Half)));
    }
}
