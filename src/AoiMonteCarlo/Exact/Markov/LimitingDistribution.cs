namespace AoiMonteCarlo.Exact;

/// <summary>
/// The Cesàro limit of (1/n)·Σ Pᵗ from a chain's first state, which a periodic chain has too: each closed class's
/// stationary distribution, times the chance of ending in that class.
/// </summary>
/// <param name="Shares">Of the slots, by state.</param>
/// <param name="ClassOf">Each state's closed class, or <see cref="Transient"/>.</param>
/// <param name="Visits">With several closed classes, the expected visits to each state before one is entered.</param>
internal sealed record LimitingDistribution(double[] Shares, int[] ClassOf, double[]? Visits)
{
    public const int Transient = -1;

    /// <param name="explore">Gives the chain, which is not kept beside the steps into each class's states.</param>
    /// <exception cref="ChainTooLargeException">A class does not settle.</exception>
    public static LimitingDistribution Of(Func<SparseRows> explore, WorkBudget budget)
    {
        (LimitingDistribution distribution, ClosedClass[] classes) = Split(explore, budget);
        Garbage.CollectAfter(classes.Sum(closed => closed.Into.Steps));
        foreach ((int[] members, double chance, SparseRows into) in classes)
        {
            double[] within = StationaryDistribution.Of(into, budget);
            for (int place = 0; place < members.Length; place++)
                distribution.Shares[members[place]] = chance * within[place];
        }

        return distribution;
    }

    /// <summary>All but the shares.</summary>
    private static (LimitingDistribution, ClosedClass[]) Split(Func<SparseRows> explore, WorkBudget budget)
    {
        SparseRows chain = explore();
        Garbage.CollectAfter(chain.Steps, chain.Count);
        List<int[]> classes = CommunicatingClasses.Closed(chain);
        int[] classOf = new int[chain.Count];
        int[] places = new int[chain.Count];
        Array.Fill(classOf, Transient);
        foreach ((int number, int[] members) in classes.Index())
        {
            for (int place = 0; place < members.Length; place++)
                (classOf[members[place]], places[members[place]]) = (number, place);
        }

        (double[] chances, double[]? visits) =
            classes.Count > 1 ? Entering(chain, classOf, classes.Count, budget) : ([1], null);
        return (
            new(new double[chain.Count], classOf, visits),
            [
                .. classes.Zip(chances, (members, chance) =>
                    new ClosedClass(members, chance, chain.Into(members, places))
                ),
            ]
        );
    }

    /// <summary>A chain that starts again on entering any class is in each as often as it would end there.</summary>
    private static (double[] Chances, double[]? Visits) Entering(
        SparseRows chain,
        int[] classOf,
        int classes,
        WorkBudget budget
    )
    {
        int[] transient = [.. Enumerable.Range(0, chain.Count).Where(state => classOf[state] == Transient)];
        int[] numbers = Array.ConvertAll(classOf, number => transient.Length + number);
        foreach ((int place, int state) in transient.Index())
            numbers[state] = place;

        SparseRows before = chain.Select(transient, numbers);
        SparseRows again = new(
            [.. before.Starts, .. Enumerable.Range(before.Steps + 1, classes)],
            [.. before.States, .. new int[classes]],
            [.. before.Chances, .. Enumerable.Repeat(1.0, classes)]
        );
        int[] all = [.. Enumerable.Range(0, again.Count)];
        double[] shares = StationaryDistribution.Of(again.Into(all, all), budget);
        double starts = shares[transient.Length..].Sum();
        double[] visits = new double[chain.Count];
        foreach ((int place, int state) in transient.Index())
            visits[state] = shares[place] / starts;
        return (Array.ConvertAll(shares[transient.Length..], share => share / starts), visits);
    }

    private sealed record ClosedClass(int[] Members, double Chance, SparseRows Into);
}
