using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A typed policy, whose wishes or scores are on the state space's tape.</summary>
internal sealed class FormulaChoice(ProgramPoint formulas) : ChainPolicy
{
    public override Func<ulong> DecisionIn(Slot slot)
    {
        if (formulas.Program.Wishes is not null)
            return WishesIn(slot);
        (ulong Nodes, (int Node, double Success)[] Members)[] candidates = Candidates(slot.Nodes.Length);
        double[] scores = new double[candidates.Length];
        return () =>
        {
            for (int candidate = 0; candidate < scores.Length; candidate++)
            {
                scores[candidate] = 0;
                foreach ((int node, double success) in candidates[candidate].Members)
                    scores[candidate] += slot.Values.With(success, slot.Space.Rules[node]);
            }

            return Best(candidates, scores);
        };
    }

    public override bool TreatsAlike(int node, int other) => formulas.Program.Wishes is not null;

    private static Func<ulong> WishesIn(Slot slot)
    {
        (List<Cell> cells, int[] rules) = (slot.Space.Tape.Cells, slot.Space.Rules);
        HashSet<int> read =
        [
            .. cells.SelectMany(cell => cell.Operands),
            .. slot.Space.Tallies.Select(tally => tally.Cell),
        ];
        return new IndependentWishes(slot, SteadyChance, node => slot.Values[rules[node]] != 0).Decide;

        // A coin of a known chance that is this node's alone, and that nothing else reads.
        double? SteadyChance(int node) =>
            cells[rules[node]] is { Operation: Operation.Coin } coin
            && cells[coin.A] is { Lifetime: Lifetime.Run, Number: >= 0 and <= 1 and double chance }
            && rules.AsSpan().Count(rules[node]) == 1
            && !read.Contains(rules[node])
            && !slot.Space.Tape.Nexts.Contains(rules[node])
                ? chance
                : null;
    }

    private (ulong, (int, double)[])[] Candidates(int nodes)
    {
        if (formulas.Candidates is not Candidates sets)
            return [.. Enumerable.Range(0, nodes).Select(node => (NodeSet.Of(node), new[] { (node, 0.0) }))];
        ILookup<int, (int, double)> members = sets
            .Members.SelectMany((ofTable, table) => ofTable.Select(member => (Table: table, Member: member)))
            .ToLookup(at => at.Member.Set, at => (formulas.FirstNode(at.Table) + at.Member.Place, at.Member.Success));
        return [.. sets.Sets.Select((set, number) => (NodeSet.Of(set), members[number].ToArray()))];
    }

    /// <summary>Takes the best candidate, and again while another clearly adds to the sum.</summary>
    private ulong Best((ulong Nodes, (int, double)[])[] candidates, double[] scores)
    {
        ulong senders = 0;
        double sum = 0;
        for (int taken = 0; taken < formulas.MostTaken; taken++)
        {
            (int? winner, double toBeat) = (null, sum);
            for (int candidate = 0; candidate < scores.Length; candidate++)
            {
                if (sum + scores[candidate] > toBeat * SlotProgram.Win)
                    (winner, toBeat) = (candidate, sum + scores[candidate]);
            }

            if (winner is not int best)
                break;
            (senders, sum, scores[best]) = (senders | candidates[best].Nodes, toBeat, double.NegativeInfinity);
        }

        return senders;
    }
}
