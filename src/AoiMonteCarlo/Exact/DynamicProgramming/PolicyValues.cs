namespace AoiMonteCarlo.Exact;

/// <summary>
/// Policy evaluation: solves g = Pg and g + h = c + Ph for one policy's chain, by <see cref="StateReduction"/>.
/// </summary>
internal sealed class PolicyValues
{
    // Values are summed up to a state. One that is this much rarer than another would cost them their digits.
    private const double TooRare = 1e4;

    // Gains that differ by under this share of their classes' mean absolute costs are equal.
    private const double EqualGains = 1e-12;

    private readonly StateReduction _reduced;
    private readonly int[] _likeliest;

    private PolicyValues(StateReduction reduced, List<int[]> classes, double[] costs, PolicyValues? before)
    {
        _reduced = reduced;
        Shares = SharesIn(classes, reduced.Weights());
        _likeliest = Likeliest(classes, Shares);
        (Gains, MeanSizes) = (reduced.Averages(costs), reduced.Averages(Array.ConvertAll(costs, Math.Abs)));
        ClassGains = MergeEqualGains(classes);
        if (ClassGains is [double only])
            Array.Fill(Gains, only);
        Values = reduced.ExpectedSums([.. costs.Select((cost, state) => cost - Gains[state])], ValueAtRoot);
        double[] sizes = [.. costs.Select((cost, state) => Math.Abs(cost) + MeanSizes[state])];
        Sizes = reduced.ExpectedSums(sizes, root => Math.Abs(ValueAtRoot(root)));

        // Classes of equal gain keep their values, or a state between two of them could change its mind for ever.
        double ValueAtRoot(int root) =>
            classes.Count > ClassGains.Length && before?.Shares[root] > 0 ? before.Values[root] : 0;
    }

    /// <summary>The long-run average cost g from each state.</summary>
    public double[] Gains { get; }

    /// <summary>The gains of the closed classes, each once and in rising order.</summary>
    public double[] ClassGains { get; }

    /// <summary>The relative values h.</summary>
    public double[] Values { get; }

    /// <summary>The sum of the absolute terms of each relative value, with which its rounding error grows.</summary>
    public double[] Sizes { get; }

    /// <summary>The long-run average of the absolute cost from each state.</summary>
    public double[] MeanSizes { get; }

    /// <summary>Each state's share of the slots of its closed class, or 0.</summary>
    public double[] Shares { get; }

    /// <summary>Null if it would take more than so much work, in steps touched.</summary>
    /// <param name="costs">By state.</param>
    /// <param name="before">Those of the last policy.</param>
    public static PolicyValues? Try(
        SparseRows chain,
        double[] costs,
        PolicyValues? before,
        double mostWork,
        WorkBudget budget
    )
    {
        int[] roots = before?._likeliest ?? [0];
        if (Reduce(roots) is not StateReduction reduced)
            return null;
        List<int[]> classes = CommunicatingClasses.Closed(chain);
        double[] weights = reduced.Weights();
        StateReduction? atLikely = weights.Max() > TooRare ? Reduce(Likeliest(classes, weights)) : reduced;
        return atLikely is null ? null : new(atLikely, classes, costs, before);

        StateReduction? Reduce(int[] last) => StateReduction.Try(chain, areInto: false, last, mostWork, budget);
    }

    /// <summary>From each state, the mean of a function of the gain of the closed class in which it ends.</summary>
    public double[] MeanAtEnd(Func<double, double> ofGain) => _reduced.AtEnd(root => ofGain(Gains[root]));

    private static int[] Likeliest(List<int[]> classes, double[] weights) =>
        [.. classes.Select(members => members.MaxBy(state => weights[state]))];

    private static double[] SharesIn(List<int[]> classes, double[] weights)
    {
        foreach (int[] members in classes)
        {
            double total = Math.Max(members.Sum(state => weights[state]), double.Epsilon);
            Array.ForEach(members, state => weights[state] /= total);
        }

        return weights;
    }

    private double[] MergeEqualGains(List<int[]> classes)
    {
        List<double> gains = [];
        foreach (int[] members in classes.OrderBy(members => Gains[members[0]]))
        {
            if (gains.Count == 0 || Gains[members[0]] - gains[^1] > EqualGains * MeanSizes[members[0]])
                gains.Add(Gains[members[0]]);
            Array.ForEach(members, state => Gains[state] = gains[^1]);
        }

        return [.. gains];
    }
}
