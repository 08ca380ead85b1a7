using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Each node sends with a chance of its own, and a sensor only from an age on.</summary>
internal sealed class CoinChoice((double Chance, int LeastAge)[] rules) : ChainPolicy
{
    public override IEnumerable<(StatePart Part, Need Need)> Reads =>
        from node in rules.Index()
        where node.Item.LeastAge > 1
        select (new StatePart(PartKind.Age, node.Index), new Need(node.Item.LeastAge, EndsThere: true));

    public override bool TreatsAlike(int node, int other) => rules[node] == rules[other];

    public override Func<ulong> DecisionIn(Slot slot)
    {
        return new IndependentWishes(slot, node => rules[node].Chance, Wishes).Decide;

        bool Wishes(int node) =>
            (rules[node].LeastAge <= 1 || slot.Read(NodeInput.Age, node) >= rules[node].LeastAge)
            && slot.Tree.Toss(rules[node].Chance);
    }
}
