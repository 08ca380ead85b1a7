using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A point as its chains see it: the very nodes, formulas and starts that its kernel has.</summary>
/// <param name="network">The two-node model is a network too.</param>
internal sealed class ChainModel(NetworkModel network, MetricSet metrics, Start start)
{
    public const double UsualGeometricTail = 1e-18;

    public NetworkModel Network => network;

    public IReadOnlyList<NetworkNode> Nodes => network.Nodes;

    public MetricSet Metrics => metrics;

    public ProgramPoint? Formulas => metrics.Formulas;

    public Start Start => start;

    /// <summary>The mass of a geometric draw that may be left beyond its cut-off.</summary>
    public double GeometricTail { get; private init; } = UsualGeometricTail;

    public ChainModel Cutting(double geometricTail) => new(network, metrics, start) { GeometricTail = geometricTail };

    public double ValueAt(Start first, StatePart part)
    {
        if (part.Variable is Variable variable)
            return Formulas!.Known.At(first.IsLoaded ? variable.Loaded : variable.Start, part.PlaceIn(Formulas));
        if (part.Kind is PartKind.Memory or PartKind.Age)
            return part.Kind == PartKind.Age ? first.Levels[part.Node].Age : 0;
        if (part.Kind == PartKind.Battery || Nodes[part.Node].Buffer is not UpdateBuffer buffer)
            return first.Levels[part.Node].Store;

        // The updates of a loaded start came one in each slot.
        int updates = Math.Min(first.Levels[network.Queues[part.Node]].Store, buffer.Capacity ?? int.MaxValue);
        return part.Kind == PartKind.Queue ? updates : Math.Max(updates - 1 - part.Position, 0);
    }

    /// <summary>The most that the model lets a part be.</summary>
    public double BoundOf(StatePart part) =>
        part.Kind switch
        {
            PartKind.Queue when Nodes[part.Node].Buffer is UpdateBuffer buffer => buffer.Capacity,
            PartKind.Queue or PartKind.Battery => Nodes[part.Node].Capacity,
            PartKind.Wait => Nodes[part.Node].Buffer!.Lifetime - 1,
            _ => null,
        } ?? double.PositiveInfinity;

    /// <summary>As a trace names it. The waits behind the oldest update's are numbered from 2.</summary>
    public string NameOf(StatePart part)
    {
        string number = part is { Kind: PartKind.Wait, Position: > 0 } ? Numbers.Text(part.Position + 1) : "";
        return part.Node == StatePart.NoNode ? part.Name : $"{Nodes[part.Node].Name}.{part.Name}{number}";
    }
}
