using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Who gets through, on a channel where the senders' successes depend on each other.</summary>
internal sealed class SharedChannel(NetworkModel model)
{
    // Each sender more doubles the ways, and the sums that cancel lose a bit.
    private const int MostSenders = 12;

    // What those sums leave of a chance that is 0.
    private const double Rounding = 1e-14;

    private readonly Dictionary<ulong, (ulong, double)[]> _ways = [];

    /// <summary>Each set of the senders that may be just the one to succeed.</summary>
    public (ulong Nodes, double Chance)[] Ways(ulong senders) =>
        _ways.GetValueOrDefault(senders) ?? (_ways[senders] = Find(senders.Nodes()));

    private (ulong, double)[] Find(int[] senders)
    {
        if (senders.Length > MostSenders)
            throw new ChainTooLargeException($"more than {MostSenders} nodes can send at once under fading");
        int[][] sets =
        [
            .. Enumerable
                .Range(0, 1 << senders.Length)
                .Select(bits => senders.Where((_, place) => ((ulong)bits).Has(place)).ToArray()),
        ];
        double[] chances = Array.ConvertAll(sets, set => AllSucceed(set, senders));

        // Inclusion and exclusion turn "at least these" into "just these".
        for (int bit = 1; bit < chances.Length; bit *= 2)
        {
            foreach (int without in Enumerable.Range(0, chances.Length).Where(bits => (bits & bit) == 0))
                chances[without] -= chances[without | bit];
        }

        return [.. sets.Select(NodeSet.Of).Zip(chances).Where(way => way.Second > Rounding)];
    }

    private double AllSucceed(int[] set, int[] senders) =>
        set switch
        {
            [] => 1,
            [int node] => model.Success(node, senders),
            _ => model.Pair?.PBoth ?? AllSucceedUnderFading(set, senders),
        };

    /// <summary>
    /// Each must have the share θ/(1 + θ) of the noise and all power. Counting each gain from what it just needs leaves
    /// independent exponential gains again, whose integral is a product.
    /// </summary>
    private double AllSucceedUnderFading(int[] set, int[] senders)
    {
        Link[] links = Array.ConvertAll(set, node => model.Nodes[node].Link);
        double shareLeft = 1 - links.Sum(Share);
        if (shareLeft <= 0)
            return 0;
        double rate = links.Sum(link => Share(link) / link.Snr) / shareLeft;
        return senders.Aggregate(Math.Exp(-rate) / shareLeft, (chance, node) =>
            chance / (1 + rate * model.Nodes[node].Link.Snr)
        );

        static double Share(Link link) => link.Threshold / (1 + link.Threshold);
    }
}
