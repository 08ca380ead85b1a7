using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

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
