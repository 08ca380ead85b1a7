using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies.Families;

/// <summary>Every set of up to so many senders, in the order that breaks ties: small sets, then data nodes.</summary>
internal sealed class CandidateSets
{
    public CandidateSets(NetworkModel model, int mostSenders)
    {
        int[] order = [.. Enumerable.Range(0, model.Nodes.Count).OrderBy(node => model.Nodes[node].IsSensor)];
        List<Member> members = [];
        int sets = 0;
        for (int size = 1; size <= LargestUseful(model, mostSenders); size++)
            Extend(new int[size], filled: 0, from: 0);
        Members = [.. members];

        void Extend(int[] set, int filled, int from)
        {
            if (filled == set.Length)
            {
                foreach (int node in set)
                    members.Add(new(sets, node, (float)model.Success(node, set), EndsSet: node == set[^1]));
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
    public static double Count(NetworkModel model, int mostSenders)
    {
        double total = 0;
        double ofSize = 1;
        for (int size = 1; size <= LargestUseful(model, mostSenders); size++)
        {
            ofSize = ofSize * (model.Nodes.Count - size + 1) / size;
            total += ofSize;
        }

        return total;
    }

    /// <summary>Two senders on a collision channel score nothing.</summary>
    private static int LargestUseful(NetworkModel model, int mostSenders) =>
        model.IsFading ? Math.Min(mostSenders, model.Nodes.Count) : 1;

    public readonly record struct Member(int Set, int Node, float Success, bool EndsSet);
}
