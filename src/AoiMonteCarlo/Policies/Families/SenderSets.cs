using AoiMonteCarlo.Input;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>The sets of up to so many senders that a decision chooses among.</summary>
internal static class SenderSets
{
    /// <summary>In the order that breaks ties: small sets first, and then those with earlier nodes.</summary>
    public static IEnumerable<int[]> Of(int[] nodes, int mostSenders) =>
        Enumerable.Range(1, Math.Min(mostSenders, nodes.Length)).SelectMany(size => OfSize(nodes, size));

    /// <exception cref="ExperimentException">There are too many to score in each slot.</exception>
    public static void RequireFew(int nodes, int mostSenders)
    {
        double sets = 0;
        double ofSize = 1;
        for (int size = 1; size <= Math.Min(mostSenders, nodes); size++)
        {
            ofSize = ofSize * (nodes - size + 1) / size;
            sets += ofSize;
        }

        if (sets > Limits.CandidateSets)
        {
            throw ExperimentException.About(
                DriftPlusPenalty.MaxSenders.Name,
                $"{mostSenders} of {nodes} nodes gives {sets:G6} candidate sets, and the limit is "
                    + $"{Limits.CandidateSets}."
            );
        }
    }

    private static IEnumerable<int[]> OfSize(ArraySegment<int> nodes, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(0, nodes.Count)
                .SelectMany(
                    first => OfSize(nodes[(first + 1)..], size - 1),
                    (first, rest) => (int[])[nodes[first], .. rest]
                );
}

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
