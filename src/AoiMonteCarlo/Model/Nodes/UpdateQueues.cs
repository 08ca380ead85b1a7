namespace AoiMonteCarlo.Model;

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
