using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>An outer and an inner state with the rank of a pair of actions, and their share of the slots.</summary>
internal readonly record struct ProductShare(int Outer, int Inner, short Rank, double Share);

/// <summary>
/// A distribution on few states of a product that has the marginals of a given one, for each factor's state together
/// with the actions. So it gives any sum of what each factor sees its true mean. It comes from the north-west corner
/// rule, from the smallest shares up so that each keeps its digits.
/// </summary>
internal static class MarginalCoupling
{
    /// <param name="policy">By state, its pair.</param>
    /// <param name="mass">By state, up to a factor. A trace below 0 counts as 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<ProductShare> Of(ProductProcess product, int[] policy, double[] mass)
    {
        (double[] byPair, int[] lines, double[] byInner, double total) = Marginals(product, policy, mass);
        (double[] outerMasses, int[] pairs) = Rising(byPair);
        (double[] innerMasses, int[] cells) = Rising(byInner);

        // By rank, the inner states that have some of their mass left.
        Queue<int>[] open = [.. Enumerable.Range(0, byInner.Length / product.LineLength).Select(_ => new Queue<int>())];
        for (int place = 0; place < cells.Length; place++)
            open[cells[place] / product.LineLength].Enqueue(place);
        List<ProductShare> coupled = [];
        for (int place = 0; place < pairs.Length; place++)
        {
            short rank = product.Ranks[pairs[place]];
            for (double left = outerMasses[place]; left > 0; )
            {
                // The likeliest takes what rounding leaves.
                int inner = open[rank].Peek();
                double taken = open[rank].Count > 1 ? Math.Min(left, innerMasses[inner]) : left;
                coupled.Add(new(lines[pairs[place]], cells[inner] % product.LineLength, rank, taken / total));
                (left, innerMasses[inner]) = (left - taken, innerMasses[inner] - taken);
                if (innerMasses[inner] == 0 && open[rank].Count > 1)
                    open[rank].Dequeue();
            }
        }

        return coupled;
    }

    /// <summary>The masses by pair with each pair's line, and by rank and then inner state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] ByPair, int[] Lines, double[] ByInner, double Total) Marginals(
        ProductProcess product,
        int[] policy,
        double[] mass
    )
    {
        (double[] byPair, int[] lines) = (new double[product.Ranks.Length], new int[product.Ranks.Length]);
        double[] byInner = new double[(product.Ranks.Max() + 1) * product.LineLength];
        for (int state = 0; state < mass.Length; state++)
        {
            ((int line, int inner), int pair) = (Math.DivRem(state, product.LineLength), policy[state]);
            double own = mass[state] > 0 ? mass[state] : 0;
            (byPair[pair], lines[pair]) = (byPair[pair] + own, line);
            byInner[product.Ranks[pair] * product.LineLength + inner] += own;
        }

        return (byPair, lines, byInner, byInner.Sum());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Masses, int[] Places) Rising(double[] all)
    {
        (double[] masses, int[] places, int count) = (new double[all.Length], new int[all.Length], 0);
        for (int place = 0; place < all.Length; place++)
        {
            if (all[place] > 0)
                (masses[count], places[count++]) = (all[place], place);
        }

        Array.Sort(masses, places, 0, count);
        return (masses[..count], places[..count]);
    }
}
