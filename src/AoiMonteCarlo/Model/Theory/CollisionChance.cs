namespace AoiMonteCarlo.Model;

/// <summary>
/// The Poisson binomial chance that nodes which send independently leave room for one more on a collision channel. Each
/// node adds to the count by P′(k) = P(k)·(1 − q) + P(k − 1)·q.
/// </summary>
internal sealed class CollisionChance
{
    // For each place among the nodes, the chance of each count of senders that is below the capacity.
    private readonly double[][] _before;
    private readonly double[][] _after;

    public CollisionChance(double[] sendChances, int capacity)
    {
        _before = Counts(sendChances, capacity);
        _after = Counts([.. sendChances.Reverse()], capacity);
    }

    /// <summary>The chance that fewer of the other nodes send than the capacity.</summary>
    public double FewerOthers(int node)
    {
        (double[] before, double[] after) = (_before[node], _after[^(node + 1)]);
        double fewEnoughAfter = 0;
        double chance = 0;
        for (int count = 0; count < after.Length; count++)
        {
            fewEnoughAfter += after[count];
            chance += before[^(count + 1)] * fewEnoughAfter;
        }

        return Math.Min(chance, 1);
    }

    private static double[][] Counts(double[] sendChances, int capacity)
    {
        double[][] counts = new double[sendChances.Length][];
        counts[0] = [1, .. new double[capacity - 1]];
        for (int node = 1; node < counts.Length; node++)
        {
            (double[] last, double sends) = (counts[node - 1], sendChances[node - 1]);
            counts[node] =
            [
                .. last.Select((same, count) => same * (1 - sends) + (count > 0 ? last[count - 1] * sends : 0)),
            ];
        }

        return counts;
    }
}
