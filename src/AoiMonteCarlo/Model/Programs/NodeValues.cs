using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>The built-in names of a node's state and events.</summary>
internal sealed class NodeValues(Graph graph, Outline outline)
{
    public const string Send = "send";
    public const string Senders = "senders";
    public const string Success = "success";
    public const string Next = "next";
    public const string Wait = "wait";
    public const string CanSend = "can_send";

    private static readonly string[] OfAll = [CanSend, Send, "delivered", Success];
    private static readonly string[] OfData = ["queue", "arrived", "dropped", .. OfAll];
    private static readonly string[] OfSensors = ["age", "battery", Wait, "harvested", .. OfAll];
    private static readonly string[] OfBufferedSensors = [.. OfSensors.Union(OfData)];

    public static string[] NamesOf(TableOutline nodes) =>
        nodes.Kind == NodeKind.Data ? OfData
        : nodes.HasBuffer ? OfBufferedSensors
        : OfSensors;

    public static bool IsTaken(string name) =>
        OfData.Contains(name) || OfSensors.Contains(name) || name is Senders or Next;

    /// <summary>One of <see cref="NamesOf"/>, but for those that <see cref="FollowingKeys"/> gives.</summary>
    public Op Read(int table, string name) =>
        name switch
        {
            "age" => Leaf(table, NodeInput.Age),
            "queue" => Leaf(table, NodeInput.Queue),
            "battery" => Battery(table, NodeInput.Battery),
            Wait => WaitOf(table, NodeInput.Wait),
            Send => Leaf(table, NodeInput.Sent),
            "delivered" => Leaf(table, NodeInput.Delivered),
            "arrived" when outline.Tables[table].HasBuffer => Leaf(table, NodeInput.Updated),
            "arrived" or "harvested" => Leaf(table, NodeInput.Arrived),
            _ => Dropped(table),
        };

    /// <summary>A part of the state after the slot, or null if the name is none.</summary>
    public Op? ReadNext(int table, string name) =>
        (outline.Tables[table].Kind, name) switch
        {
            (NodeKind.Sensor, "age") => Leaf(table, NodeInput.NextAge),
            (NodeKind.Sensor, "battery") => Battery(table, NodeInput.NextBattery),
            (NodeKind.Sensor, Wait) => WaitOf(table, NodeInput.NextWait),
            (_, "queue") when NamesOf(outline.Tables[table]).Contains(name) => Leaf(table, NodeInput.NextQueue),
            _ => null,
        };

    /// <summary>
    /// Whether a node has something to send, and the energy. On mains power the slot loop keeps a store of 1.
    /// </summary>
    public Op IsStocked(int table)
    {
        TableOutline nodes = outline.Tables[table];
        Op store = Leaf(table, nodes.Kind == NodeKind.Data ? NodeInput.Queue : NodeInput.Battery);
        Op isStocked = nodes.OnMains == true ? graph.Number(1) : IsAboveZero(store);
        return nodes.HasBuffer
            ? graph.Apply(Operation.And, isStocked, IsAboveZero(Leaf(table, NodeInput.Queue)))
            : isStocked;
    }

    private Op IsAboveZero(Op level) => graph.Apply(Operation.Less, graph.Number(0), level);

    private Op WaitOf(int table, NodeInput wait) =>
        outline.Tables[table].HasBuffer ? Leaf(table, wait) : graph.Number(0);

    private Op Leaf(int table, NodeInput input)
    {
        Time time = input switch
        {
            < NodeInput.Sent => Time.SlotStart,
            NodeInput.Sent => Time.Decided,
            _ => Time.SlotEnd,
        };
        return graph.Leaf(Operation.Input, input, table, time);
    }

    private Op Battery(int table, NodeInput charge)
    {
        Op onMains = outline.Tables[table].OnMains is bool always
            ? graph.Number(always ? 1 : 0)
            : graph.Leaf(
                Operation.Known,
                new KnownName(table, KnownName.OnMains, Interval.Truth),
                table,
                Time.BeforeRun
            );
        return graph.Apply(Operation.If, onMains, graph.Number(double.PositiveInfinity), Leaf(table, charge));
    }

    /// <summary>Whether the queue ends shorter than its delivery and its arrival would leave it.</summary>
    private Op Dropped(int table)
    {
        Op left = graph.Apply(Operation.Subtract, Leaf(table, NodeInput.Queue), Leaf(table, NodeInput.Delivered));
        Op offered = graph.Apply(Operation.Add, left, Read(table, "arrived"));
        return graph.Apply(Operation.Less, Leaf(table, NodeInput.NextQueue), offered);
    }
}
