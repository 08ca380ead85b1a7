namespace AoiMonteCarlo.Exact;

/// <summary>
/// Sums the tail of an unlimited battery that drains only slowly. Where nothing reads its level, each level has the
/// same share of the mass of the one below. A cut-off disturbs that only near itself, so the middle of the chain shows
/// it.
/// </summary>
/// <param name="Part">The battery's place in a state.</param>
/// <param name="Shares">By state. Those at the middle level stand for all higher levels too.</param>
internal sealed record BatteryTail(int Part, double[] Shares)
{
    // A lower cut-off has no middle that is clear of both ends.
    private const int LeastCutoff = 64;

    // A shorter tail is cheaper to follow, and this share at the cut-off tells the two apart.
    private const double LongTail = 1e-6;

    // The fall is geometric if it is the same, to this share, an eighth of the chain to either side.
    private const double Even = 0.01;
    private const int SideParts = 8;

    /// <summary>Null unless a battery has such a tail.</summary>
    public static BatteryTail? Find(
        StateSpace space,
        Cutoffs cutoffs,
        StateSet states,
        LimitingDistribution distribution
    ) =>
        Enumerable
            .Range(0, space.Parts.Length)
            .Where(part => distribution.Visits is null && !cutoffs.Grows(part) && cutoffs.Levels[part] >= LeastCutoff)
            .Where(part => space.UnreadBatteryFrom(part) < cutoffs.Levels[part] / SideParts)
            .Select(part => Of(part, (int)cutoffs.Levels[part], states, distribution.Shares))
            .FirstOrDefault(tail => tail is not null);

    private static BatteryTail? Of(int part, int cutoff, StateSet states, double[] shares)
    {
        double[] masses = new double[cutoff + 1];
        for (int state = 0; state < states.Count; state++)
            masses[(int)states[state][part]] += shares[state];
        (int middle, int aside) = (cutoff / 2, cutoff / SideParts);
        double fall = FallAt(middle);
        bool isGeometric =
            fall > 0 && Math.Abs(FallAt(middle - aside) - fall) + Math.Abs(FallAt(middle + aside) - fall) < Even * fall;
        if (!isGeometric || masses[cutoff] < LongTail)
            return null;

        double total = masses[..middle].Sum() + masses[middle] / fall;
        return new(part, [.. shares.Select((share, state) => share * Weight(states[state][part]) / total)]);

        double FallAt(int level) => 1 - masses[level + 1] / masses[level];

        double Weight(double level) =>
            level < middle ? 1
            : level == middle ? 1 / fall
            : 0;
    }
}
