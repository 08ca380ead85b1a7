using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies.Families;

/// <summary>Every set of up to so many senders, in the order that breaks ties: small sets, then data nodes.</summary>
internal sealed class CandidateSets
{
    public CandidateSets(NetworkModel model, int mostSenders)
    {
        int[] order = [.. Enumerable.Range(0, model.Nodes.Count).OrderBy(node => model.Nodes[node].IsSensor)];
        List<Member> members = [];
        foreach ((int number, int[] set) in SenderSets.Of(order, LargestUseful(model, mostSenders)).Index())
        {
            foreach (int node in set)
                members.Add(new(number, node, (float)model.Success(node, set), EndsSet: node == set[^1]));
        }

        Members = [.. members];
    }

    /// <summary>The sets' members, one set after another.</summary>
    public Member[] Members { get; }

    /// <summary>Two senders on a collision channel score nothing.</summary>
    public static int LargestUseful(NetworkModel model, int mostSenders) => model.IsFading ? mostSenders : 1;

    public readonly record struct Member(int Set, int Node, float Success, bool EndsSet);
}
