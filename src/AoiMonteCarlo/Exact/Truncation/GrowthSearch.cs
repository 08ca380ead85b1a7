namespace AoiMonteCarlo.Exact;

/// <summary>
/// Finds the parts that grow for ever. Each is put at a far level, and grows if it does not fall there on average.
/// </summary>
/// <param name="slice">The parts.</param>
/// <param name="limits">Of their cut-offs.</param>
/// <param name="solve">Gives the chain at some cut-offs.</param>
/// <param name="isPolicyFixed">If not, it is chosen anew for each chain.</param>
internal sealed class GrowthSearch(Slice slice, PartLimits limits, Func<Cutoffs, SolvedChain> solve, bool isPolicyFixed)
{
    // A trial is a second chain, which only a chain of moderate size can afford.
    private const int MostStatesTried = 100_000;

    // A drift may be off by so many times the other parts' pressure, once that is under the high one.
    private const double DoubtPerPressure = 100;

    // An age with this pressure is at its cut-off in most slots.
    private const double GivenUp = 0.5;

    // Parts whose growth depends on each other's could take turns for ever.
    private const int MostRefutations = 2;

    private readonly int[] _refutations = new int[slice.Parts.Length];

    public static bool AllKeepGrowing(SolvedChain chain) => Growing(chain).All(part => chain.KeepsGrowing(part));

    /// <summary>The cut-offs to begin again with, if the chain shows that other parts grow than it took to.</summary>
    public Cutoffs? Revise(SolvedChain chain, Trend trend) => Refute(chain) ?? TryOthers(chain, trend);

    private static IEnumerable<int> Growing(SolvedChain chain) =>
        Enumerable.Range(0, chain.States.Width).Where(part => chain.Cutoffs.Grows[part] && chain.IsCut(part));

    private Cutoffs? Refute(SolvedChain chain)
    {
        if (chain.HighestPressure > Trend.HighPressure)
            return null;
        double doubt = DoubtPerPressure * chain.HighestPressure;
        int[] falling = [.. Growing(chain).Where(part => !chain.KeepsGrowing(part, doubt))];
        if (falling.Length > 0)
        {
            int part = falling.MinBy(chain.Drift);
            _refutations[part]++;
            return Afresh(chain.Cutoffs).With(part, limits.FirstLevel(part), grows: false);
        }

        // A large store that tends to fill must be followed whole.
        int[] filling =
        [
            .. Growing(chain).Where(part => double.IsFinite(limits.Bound(part)) && chain.KeepsGrowing(part)),
        ];
        return filling is [int store, ..] ? chain.Cutoffs.With(store, limits.Bound(store), grows: false) : null;
    }

    /// <summary>What was found beside a battery that does not fill after all says nothing.</summary>
    private Cutoffs Afresh(Cutoffs cutoffs) =>
        Enumerable
            .Range(0, slice.Parts.Length)
            .Where(part => slice.Parts[part].Kind == PartKind.Battery)
            .Aggregate(limits.First(), (sofar, part) => sofar.With(part, cutoffs.Levels[part], cutoffs.Grows[part]));

    /// <summary>A chosen policy would never drain a far queue, so under one only an age is tried.</summary>
    private bool IsGivenUp(SolvedChain chain, int part) =>
        slice.Parts[part].Kind == PartKind.Age && chain.Pressure(part) > GivenUp;

    /// <summary>
    /// The cut-off flatters giving up and the far level does not, so the optimum lies between the two.
    /// </summary>
    private bool CostsTheSame(SolvedChain near, SolvedChain far) =>
        Verdict.Agree(near.Value(slice.Metrics[0]), far.Value(slice.Metrics[0]), Verdict.FineTolerance);

    /// <summary>A queue is tried at once, since it may grow only from a level that is all but never reached.</summary>
    private Cutoffs? TryOthers(SolvedChain chain, Trend trend)
    {
        if (chain.States.Count > MostStatesTried)
            return null;
        IEnumerable<int> suspects = Enumerable
            .Range(0, slice.Parts.Length)
            .Where(part => !chain.Cutoffs.Grows[part] && chain.IsCut(part) && limits.MayGrow(part))
            .Where(part =>
                slice.Parts[part].Kind != PartKind.Variable
                || double.IsInfinity(limits.LikelyBound(part, chain.Cutoffs.Levels[part]))
            )
            .Where(part => _refutations[part] < (slice.Parts[part].Kind == PartKind.Battery ? 1 : MostRefutations))
            .Where(part => (trend.IsFirst && slice.Parts[part].Kind == PartKind.Queue) || trend.IsStuck(part))
            .Where(part => isPolicyFixed || IsGivenUp(chain, part));
        foreach (int part in suspects)
        {
            Cutoffs trial = chain.Cutoffs.With(part, chain.Cutoffs.Levels[part], grows: true);
            SolvedChain far = solve(trial);
            if (far.KeepsGrowing(part) && (isPolicyFixed || CostsTheSame(chain, far)))
                return double.IsFinite(limits.Bound(part)) ? trial.With(part, limits.Bound(part), grows: false) : trial;
        }

        return null;
    }
}
