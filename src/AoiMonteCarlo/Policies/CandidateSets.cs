using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>Every set of up to so many senders, in the order that breaks ties: small sets first, then data nodes first.</summary>
internal sealed class CandidateSets
{
    public CandidateSets(NetworkModel model, int maxSenders)
    {
        int[] order = [.. Enumerable.Range(0, model.Nodes.Count).OrderBy(node => model.Nodes[node].IsSensor)];
        List<Member> members = [];
        int sets = 0;
        for (int size = 1; size <= LargestUseful(model, maxSenders); size++)
            Extend(new int[size], 0, 0);
        Members = [.. members];

        void Extend(int[] set, int filled, int from)
        {
            if (filled == set.Length)
            {
                members.AddRange(
                    set.Select(node => new Member(sets, node, (float)model.Success(node, set), node == set[^1]))
                );
                sets++;
                return;
            }

            for (int i = from; i < order.Length; i++)
            {
                set[filled] = order[i];
                Extend(set, filled + 1, i + 1);
            }
        }
    }

    /// <summary>The sets' members, one set after another.</summary>
    public Member[] Members { get; }

    /// <summary>How many sets there are, without listing them.</summary>
    public static double Count(NetworkModel model, int maxSenders)
    {
        double total = 0,
            ofSize = 1;
        for (int size = 1; size <= LargestUseful(model, maxSenders); size++)
            total += ofSize = ofSize * (model.Nodes.Count - size + 1) / size;
        return total;
    }

    // Two senders on a collision channel score nothing.
    private static int LargestUseful(NetworkModel model, int maxSenders) =>
        model.IsFading ? Math.Min(maxSenders, model.Nodes.Count) : 1;

    public readonly record struct Member(int Set, int Node, float Success, bool EndsSet);
}
