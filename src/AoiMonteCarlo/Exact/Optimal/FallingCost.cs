namespace AoiMonteCarlo.Exact;

/// <summary>
/// A cut-off flatters a cost that rises with its part, so the best policy shows by itself where it is too low. It hides
/// a cost that falls further out, which must be looked for.
/// </summary>
internal static class FallingCost
{
    // The cost is read at levels that rise by this factor, and a fall of under this share of it is rounding.
    private const double Spacing = 1.1;
    private const double Rounding = 1e-12;

    // One cut-off is tried higher by this factor at a time, until the process has about this many states.
    private const double Deepening = 8;
    private const double DeepStates = 20_000;

    /// <summary>
    /// Whether a slot costs less at some level beyond a part's cut-off than at a lower one, or a key changes there.
    /// </summary>
    /// <param name="chain">Its one metric is the objective.</param>
    public static bool MayLieBeyond(TruncatedChain chain, int part)
    {
        StateSpace space = chain.Space;
        StatePart own = space.Parts[part];
        if (!space.Reads.Thresholds.ContainsKey(own) || space.Tallies.Length == 0 || own.Kind == PartKind.Battery)
            return false;
        Slot slot = new(space);
        int[] samples = [.. Samples(chain)];
        return Rays(space.Tallies[0].Cell).Any(Falls)
            || space
                .Keys.Values.Where(key => space.Reads.PartsIn(key.Value).Contains(own))
                .SelectMany(key => Rays(key.Value))
                .Any(values => Falls(values) || Falls(values.ConvertAll(value => -value)));

        IEnumerable<List<double>> Rays(int cell) =>
            from state in samples
            from senders in space.Followed.Nodes().Select(NodeSet.Of).Prepend(ActionSet.Idle)
            from sign in own.Kind == PartKind.Variable ? [1, -1] : (int[])[1]
            select Means(cell, Ray(chain, state, part, sign), senders, slot);
    }

    /// <summary>Cut-offs for a part under which the least cost is lower than in a chain, or null.</summary>
    public static Cutoffs? Cheaper(TruncatedChain chain, int part, Truncations optima)
    {
        TruncatedChain? deep = chain.Cutoffs.Tied.Any(parts => parts.Contains(part)) ? null : Deep(chain, part, optima);
        TruncatedChain? far =
            optima.Bounds.MayGrow(part) && double.IsInfinity(optima.Bounds.Bound(part))
                ? optima.TryGrowing(chain, part)
                : null;

        // A policy that came back from the far level would have taken a short cut to it.
        if (far is not null && far.Sums.FarFaults.Count == 0 && IsCheaper(far, chain) && !IsCheaper(deep, far))
            return far.Cutoffs;
        return IsCheaper(deep, chain) ? deep!.Cutoffs : null;
    }

    /// <summary>The first of ever higher cut-offs for a part that is cheaper, or else the last.</summary>
    private static TruncatedChain? Deep(TruncatedChain chain, int part, Truncations optima)
    {
        (double[] levels, TruncatedChain? deep) = (chain.Cutoffs.Levels, null);
        double highest = Math.Min(Math.Ceiling(levels[part] * DeepStates / chain.Size), optima.Bounds.Bound(part));
        while (levels[part] < highest && !IsCheaper(deep, chain))
        {
            levels = [.. levels];
            levels[part] = Math.Min(Deepening * Math.Max(levels[part], 1), highest);
            deep = optima.Try(chain.Cutoffs with { Levels = levels });
        }

        return deep;
    }

    private static bool IsCheaper(TruncatedChain? one, TruncatedChain other) =>
        other.Choices!.Gain - one?.Choices!.Gain > ConvergenceTest.Tolerance * Math.Abs(other.Choices.Gain);

    private static bool Falls(List<double> costs) =>
        costs.Zip(costs.Skip(1)).Any(pair => pair.First - pair.Second > Rounding * Math.Abs(pair.First));

    /// <summary>The likeliest state, and for each part one in which it is largest.</summary>
    private static IEnumerable<int> Samples(TruncatedChain chain)
    {
        IEnumerable<int> states = Enumerable.Range(0, chain.States.Count);
        return Enumerable
            .Range(0, chain.States.Width)
            .Select(part => states.MaxBy(state => Math.Abs(chain.States[state][part])))
            .Prepend(states.MaxBy(state => chain.Distribution.Shares[state]))
            .Distinct();
    }

    /// <summary>A state with one part at ever further levels, from its cut-off to the far level.</summary>
    private static IEnumerable<double[]> Ray(TruncatedChain chain, int state, int part, int sign)
    {
        double level = Math.Max(chain.Cutoffs.Levels[part], 1);
        for (
            double[] values = chain.States[state].ToArray();
            level <= Cutoffs.Far;
            level = Math.Ceiling(Spacing * level)
        )
        {
            values[part] = sign * level;
            yield return values;
        }
    }

    /// <summary>Of a cell in some states, as far as no formula goes wrong.</summary>
    private static List<double> Means(int cell, IEnumerable<double[]> states, ulong senders, Slot slot)
    {
        List<double> means = [];
        foreach (double[] state in states)
        {
            double mean = 0;
            slot.Enter(state);
            slot.Choose(senders);
            while (slot.TryPlay())
            {
                if (Array.Exists(slot.Space.FaultSites, slot.GoesWrong))
                    return means;
                mean += slot.Values[cell] * slot.Tree.Probability;
            }

            means.Add(mean);
        }

        return means;
    }
}
