using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A set of nodes as the bits of a number.</summary>
internal static class NodeSet
{
    public const int MostNodes = 64;

    public static ulong Of(int node) => 1UL << node;

    public static ulong Of(IEnumerable<int> nodes) => nodes.Aggregate(0UL, (set, node) => set | Of(node));

    public static bool Has(this ulong set, int node) => (set & Of(node)) != 0;

    public static int[] Nodes(this ulong set) => [.. Enumerable.Range(0, MostNodes).Where(node => set.Has(node))];
}

/// <summary>A policy's decision as a chain asks for it. It sees the queues and batteries without saying so.</summary>
internal abstract class ChainPolicy
{
    /// <summary>The other parts that it reads, beside those that its formulas name.</summary>
    public virtual IEnumerable<(StatePart Part, Need Need)> Reads => [];

    /// <summary>Gives who wants to send in the slot's state. Each thread has a slot of its own.</summary>
    public abstract Func<ulong> DecisionIn(Slot slot);

    /// <summary>One of its <see cref="PartKind.Memory"/> parts after a slot.</summary>
    public virtual double Remember(StatePart memory, double value, ulong delivered) => value;
}

/// <summary>Each node sends with a chance of its own, and a sensor only from an age on.</summary>
internal sealed class CoinChoice((double Chance, int LeastAge)[] rules) : ChainPolicy
{
    public override IEnumerable<(StatePart Part, Need Need)> Reads =>
        from node in rules.Index()
        where node.Item.LeastAge > 1
        select (new StatePart(PartKind.Age, node.Index), new Need(node.Item.LeastAge, EndsThere: true));

    public override Func<ulong> DecisionIn(Slot slot)
    {
        // Once too many send, the other coins count only if a send costs energy, is read, or is a data node's.
        bool onlyCollide =
            slot.Space.Model.Nodes.All(node => node.OnMains)
            && !slot.Space.Tape.Cells.Exists(cell => cell is { Operation: Operation.Input, Input: NodeInput.Sent })
            && !slot.ShowsEverySender;
        int? most = onlyCollide ? slot.Space.Model.Network.Capacity : null;
        return () => Wishes(slot, most ?? rules.Length);
    }

    private ulong Wishes(Slot slot, int most)
    {
        ulong wishes = 0;
        for (int node = 0; node < rules.Length && BitOperations.PopCount(wishes) <= most; node++)
        {
            (double chance, int leastAge) = rules[node];
            bool isDue = leastAge <= 1 || slot.Read(NodeInput.Age, node) >= leastAge;
            wishes |= slot.Able.Has(node) && isDue && slot.Tree.Toss(chance) ? NodeSet.Of(node) : 0;
        }

        return wishes;
    }
}
