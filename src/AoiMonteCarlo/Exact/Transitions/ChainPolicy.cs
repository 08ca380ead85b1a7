namespace AoiMonteCarlo.Exact;

/// <summary>A set of nodes as the bits of a number.</summary>
internal static class NodeSet
{
    public const int MostNodes = 64;

    public static ulong Of(int node) => 1UL << node;

    public static ulong Of(IEnumerable<int> nodes) => nodes.Aggregate(0UL, (set, node) => set | Of(node));

    public static ulong First(int count) => Of(Enumerable.Range(0, count));

    public static bool Has(this ulong set, int node) => (set & Of(node)) != 0;

    public static int[] Nodes(this ulong set) => [.. Enumerable.Range(0, MostNodes).Where(node => set.Has(node))];
}

/// <summary>A policy's decision as a chain asks for it. It sees the queues and batteries without saying so.</summary>
internal abstract class ChainPolicy
{
    /// <summary>The other parts that it reads, beside those that its formulas name.</summary>
    public virtual IEnumerable<(StatePart Part, Need Need)> Reads => [];

    /// <summary>Those of them with which its decisions repeat at high levels, and after how many.</summary>
    public virtual IEnumerable<(StatePart Part, double Period)> Periods => [];

    /// <summary>
    /// Whether it stands for the best policy, from which it may differ at levels that hardly ever come.
    /// </summary>
    public virtual bool IsOptimum => false;

    /// <summary>Gives who wants to send in the slot's state. Each thread has a slot of its own.</summary>
    public abstract Func<ulong> DecisionIn(Slot slot);

    /// <summary>Whether two alike nodes are exchangeable under it. They are not if it breaks ties by order.</summary>
    public virtual bool TreatsAlike(int node, int other) => false;

    /// <summary>One of its <see cref="PartKind.Memory"/> parts after a slot.</summary>
    public virtual double Remember(StatePart memory, double value, ulong delivered) => value;
}
