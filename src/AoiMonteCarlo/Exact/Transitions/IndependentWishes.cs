using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Asks each node whether it wants to send, in few outcomes. On a collision channel, of the nodes that are not followed
/// and only toss a coin, just the number that send counts.
/// </summary>
internal sealed class IndependentWishes
{
    private readonly Slot _slot;
    private readonly Func<int, bool> _wishes;
    private readonly int[] _asked;
    private readonly (ulong Nodes, double Chance)[] _others;
    private readonly int _mostSenders;

    /// <param name="steadyChance">
    /// For a node that is not followed, its chance to send if nothing else has a say.
    /// </param>
    public IndependentWishes(Slot slot, Func<int, double?> steadyChance, Func<int, bool> wishes)
    {
        (_slot, _wishes, StateSpace space, int[] all) = (
            slot,
            wishes,
            slot.Space,
            [.. Enumerable.Range(0, slot.Nodes.Length)]
        );
        int? capacity = slot.ShowsEverySender ? null : space.Model.Network.Capacity;
        int[] others = Array.FindAll(all, node =>
            capacity is not null && !space.Followed.Has(node) && steadyChance(node) is not null
        );
        _asked = [.. all.Except(others)];
        _others = ByNumber(others, [.. others.Select(node => steadyChance(node)!.Value)], capacity ?? 0);

        // Once too many send, the other coins count only if a send costs energy, is read, or is a data node's.
        bool onlyCollide =
            space.Model.Nodes.All(node => node.OnMains)
            && !space.Tape.Cells.Exists(cell => cell is { Operation: Operation.Input, Input: NodeInput.Sent });
        _mostSenders = (onlyCollide ? capacity : null) ?? all.Length;
    }

    public ulong Decide()
    {
        ulong senders = _slot.Tree.Pick(_others);
        for (int next = 0; next < _asked.Length && BitOperations.PopCount(senders) <= _mostSenders; next++)
            senders |= _slot.Able.Has(_asked[next]) && _wishes(_asked[next]) ? NodeSet.Of(_asked[next]) : 0;
        return senders;
    }

    /// <summary>
    /// The Poisson binomial distribution, whose last entry is for the capacity or more. The first so many nodes stand
    /// for any so many.
    /// </summary>
    private static (ulong, double)[] ByNumber(int[] nodes, double[] chances, int capacity)
    {
        double[] ways = [1, .. new double[Math.Min(capacity, nodes.Length)]];
        foreach (double chance in chances)
        {
            for (int count = ways.Length - 2; count >= 0; count--)
                (ways[count + 1], ways[count]) = (ways[count + 1] + chance * ways[count], (1 - chance) * ways[count]);
        }

        return [.. ways.Select((chance, count) => (NodeSet.Of(nodes[..count]), chance)).Where(way => way.chance > 0)];
    }
}
