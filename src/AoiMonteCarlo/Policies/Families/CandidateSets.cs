using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>Every set of up to so many senders, in the order that breaks ties: small sets, then data nodes.</summary>
internal sealed class CandidateSets
{
    public CandidateSets(NetworkModel model, int mostSenders)
    {
        List<Member> members = [];
        foreach ((int number, int[] set) in SenderSets.Of(DataFirst(model), mostSenders).Index())
        {
            foreach (int node in set)
                members.Add(new(number, node, (float)model.Success(node, set), EndsSet: node == set[^1]));
        }

        Members = [.. members];
    }

    /// <summary>The sets' members, one set after another.</summary>
    public Member[] Members { get; }

    public static int[] DataFirst(NetworkModel model) =>
        [.. Enumerable.Range(0, model.Nodes.Count).OrderBy(node => model.Nodes[node].IsSensor)];

    public readonly record struct Member(int Set, int Node, float Success, bool EndsSet);
}
