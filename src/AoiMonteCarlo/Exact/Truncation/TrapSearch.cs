namespace AoiMonteCarlo.Exact;

/// <summary>
/// A breadth-first search for a way back from the far level. Unlike a chain it keeps high levels as they are, so it
/// also serves parts that are compared with others, read through <c>mod</c>, or high only together.
/// </summary>
internal static class TrapSearch
{
    // A search that has played so many outcomes tells nothing.
    private const int MostOutcomes = 200_000;

    // A level that comes down with less than this chance has no mean.
    private const double LeastChance = 1 / Cutoffs.Far;

    /// <summary>
    /// Whether no high part comes down in as many slots as a part's cut-off is high, which within it is ample time.
    /// </summary>
    /// <param name="beyond">A state that can be reached. Its parts that lie beyond go on to the far level.</param>
    public static bool IsTrapped(TruncatedChain chain, int part, double[] beyond)
    {
        int[] far = [.. Enumerable.Range(0, beyond.Length).Where(IsBeyond)];
        if (!far.Contains(part))
            return false;
        (Slot slot, Cutoffs cutoffs, StateSet states) = (new(chain.Space), chain.Cutoffs, new(beyond.Length));
        double[] next = [.. beyond];
        Array.ForEach(far, each => next[each] += Math.CopySign(Cutoffs.Far, next[each]));
        states.Add(next);
        for ((int state, int slots) = (0, 0); state < states.Count && slots < cutoffs.Levels[part]; slots++)
        {
            for (int end = states.Count; state < end; state++)
            {
                if (slot.Outcomes > MostOutcomes || ChanceOfFall(state) is not < LeastChance)
                    return false;
            }
        }

        return true;

        bool IsBeyond(int each) =>
            Math.Abs(beyond[each]) > chain.Cutoffs.Levels[each]
            && !chain.Cutoffs.Grows(each)
            && double.IsInfinity(chain.Space.Model.BoundOf(chain.Space.Parts[each]));

        // Null where a formula has no value.
        double? ChanceOfFall(int state)
        {
            double chance = 0;
            slot.Enter(states[state]);
            while (slot.TryPlay())
            {
                if (Array.Exists(chain.Space.FaultSites, site => site.Lasts && slot.GoesWrong(site)))
                    return null;
                chance += Array.Exists(far, each => Math.Abs(slot.Next[each]) < Math.Abs(slot.Now[each]))
                    ? slot.Tree.Probability
                    : 0;
                slot.Next.CopyTo(next, 0);
                cutoffs.Keep(next);
                Array.ForEach(far, each => next[each] = slot.Next[each]);
                states.Add(next);
            }

            return chance;
        }
    }
}
