namespace AoiMonteCarlo.Model;

/// <summary>How a sensor keeps its updates. Stored files know each by its place.</summary>
internal enum BufferKind
{
    /// <summary>A new update replaces the held one.</summary>
    Latest,

    /// <summary>Updates queue, and the oldest is sent first.</summary>
    Fcfs,

    /// <summary>An update lives for one slot.</summary>
    None,
}

/// <summary>Where the updates wait of a sensor that does not sample at will.</summary>
/// <param name="Rate">The chance of an update in a slot, or null where that follows the state.</param>
/// <param name="Kind">How they are kept.</param>
/// <param name="Room">Under <see cref="BufferKind.Fcfs"/>, the most that are let in. Null for no limit.</param>
/// <param name="Deadline">The most slots that one is kept for. Null for no limit.</param>
internal sealed record UpdateBuffer(double? Rate, BufferKind Kind, int? Room, int? Deadline)
{
    public int? Lifetime => Kind == BufferKind.None ? 1 : Deadline;

    /// <summary>The most updates that it can come to hold, or null for no limit.</summary>
    public int? Capacity => Kind == BufferKind.Fcfs ? new[] { Room, Deadline }.Min() : 1;

    /// <summary>With one slot to live, an update has left before the next arrives, whatever the kind.</summary>
    public bool Replaces => Kind != BufferKind.Fcfs || Deadline == 1;

    /// <summary>Whether an update can have to wait behind another.</summary>
    public bool Queues => Capacity != 1;
}

/// <summary>
/// A sensor's waiting updates are counted, started and judged as the queue of one more data node, of the same name.
/// </summary>
internal static class UpdateQueues
{
    /// <summary>The nodes, and after them a queue for each sensor that has a buffer.</summary>
    public static IReadOnlyList<NetworkNode> After(IReadOnlyList<NetworkNode> nodes)
    {
        List<NetworkNode> all = [.. nodes];
        foreach ((int owner, NetworkNode sensor) in nodes.Index())
        {
            if (sensor.Buffer is UpdateBuffer buffer)
                all.Add(
                    new(sensor.Name, NodeKind.Data)
                    {
                        KnownRate = buffer.Rate,
                        Capacity = buffer.Capacity,
                        KnownSuccess = sensor.KnownSuccess,
                        Owner = owner,
                    }
                );
        }
        return all;
    }

    /// <summary>By sensor, the place of its queue among the nodes and queues.</summary>
    public static Dictionary<int, int> Places(IReadOnlyList<NetworkNode> withQueues) =>
        withQueues
            .Index()
            .Where(node => node.Item.Owner is not null)
            .ToDictionary(queue => queue.Item.Owner!.Value, queue => queue.Index);
}
