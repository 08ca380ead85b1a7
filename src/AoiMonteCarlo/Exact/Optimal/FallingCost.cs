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
    /// Whether a slot costs less at some level beyond a part's cut-off than at a lower one, with or without a send.
    /// </summary>
    /// <param name="chain">Its one metric is the objective.</param>
    public static bool IsBeyond(TruncatedChain chain, int part)
    {
        StatePart own = chain.Space.Parts[part];
        if (
            !chain.Space.Reads.Thresholds.ContainsKey(own)
            || chain.Space.Tallies.Length == 0
            || own.Kind == PartKind.Battery
        )
            return false;
        ulong[] choices = own.Node == StatePart.NoNode ? [ActionSet.Idle] : [ActionSet.Idle, NodeSet.Of(own.Node)];
        return Array.Exists(choices, senders => Falls(CostsBeyond(chain, part, senders)));
    }

    /// <summary>Cut-offs for a part under which the least cost is lower than in a chain, or null.</summary>
    public static Cutoffs? Cheaper(TruncatedChain chain, int part, Truncations optima)
    {
        (Cutoffs cutoffs, double level) = (chain.Cutoffs, chain.Cutoffs.Levels[part]);
        TruncatedChain? deep = cutoffs.Tied.Any(parts => parts.Contains(part)) ? null : Deep(chain, part, optima);
        TruncatedChain? far =
            optima.Bounds.MayGrow(part) && double.IsInfinity(optima.Bounds.Bound(part))
                ? optima.Try(cutoffs.With(part, level, grows: true))
                : null;

        // A policy that came back from the far level would have taken a short cut to it.
        if (
            far?.Drifts.KeepsGrowing(part) == true
            && far.Sums.FarFaults.Count == 0
            && IsCheaper(far, chain)
            && !IsCheaper(deep, far)
        )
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

    /// <summary>
    /// In the likeliest state, from the cut-off up to the far level or to where the formula goes wrong.
    /// </summary>
    private static List<double> CostsBeyond(TruncatedChain chain, int part, ulong senders)
    {
        (Slot slot, double[] shares, List<double> costs) = (new(chain.Space), chain.Distribution.Shares, []);
        double[] state = chain.States[Array.IndexOf(shares, shares.Max())].ToArray();
        for (
            double level = Math.Max(chain.Cutoffs.Levels[part], 1);
            level <= Cutoffs.Far;
            level = Math.Ceiling(Spacing * level)
        )
        {
            (state[part], double cost) = (level, 0);
            slot.Enter(state);
            slot.Choose(senders);
            while (slot.TryPlay())
            {
                if (Array.Exists(chain.Space.FaultSites, slot.GoesWrong))
                    return costs;
                cost += slot.Values[chain.Space.Tallies[0].Cell] * slot.Tree.Probability;
            }

            costs.Add(cost);
        }

        return costs;
    }
}
