namespace AoiMonteCarlo.Exact;

/// <summary>
/// Foster's drift criterion. A part X is put at a far level, and grows for ever unless E[X(t + 1) − X(t)] &lt; 0 in the
/// stationary distribution of the other parts.
/// </summary>
/// <param name="isPolicyFixed">If not, it is chosen anew for each chain.</param>
internal sealed class StabilityTest(
    StateSpace space,
    CutoffBounds bounds,
    Func<Cutoffs, TruncatedChain> solve,
    bool isPolicyFixed
)
{
    // A trial is a second chain, which only a chain of moderate size can afford.
    public const int MostStatesTried = 100_000;

    // A drift may be off by so many times the other parts' overshoot, once that is under the high one.
    private const double DoubtPerOvershoot = 100;

    // An age with this overshoot is at its cut-off in most slots.
    private const double GivenUp = 0.5;

    // Parts whose growth depends on each other's could take turns for ever.
    private const int MostRefutations = 2;

    // The cost of a far level is above the first, and so many times that of the cut-off.
    private const double BeyondAnyPrice = 10 * Cutoffs.MostWeight;
    private const double FarDearer = 1e4;

    // At twice the far level, a rate that falls as 1/level is half as high.
    private const double SameRate = 0.75;

    private readonly HashSet<int> _triedDeep = [];
    private readonly int[] _refutations = new int[space.Parts.Length];

    /// <summary>The cut-offs to begin again with, if the chain shows that other parts grow than it took to.</summary>
    public Cutoffs? Revise(TruncatedChain chain, TruncationHistory history) =>
        Refute(chain) ?? TryDeep(chain) ?? TryOthers(chain, history);

    private Cutoffs? Refute(TruncatedChain chain)
    {
        if (chain.HighestOvershoot > TruncationHistory.HighOvershoot)
            return null;
        double doubt = DoubtPerOvershoot * chain.HighestOvershoot;
        int[] falling = [.. chain.Drifts.Suspects.Where(part => !chain.Drifts.KeepsGrowing(part, doubt))];
        if (falling.Length > 0)
        {
            int part = falling.MinBy(chain.Drifts.Of);
            _refutations[part]++;
            return Afresh(chain.Cutoffs).With(part, bounds.FirstLevel(part), grows: false);
        }

        // A large store that tends to fill must be followed whole.
        int[] filling =
        [
            .. chain.Drifts.Suspects.Where(part =>
                double.IsFinite(bounds.Bound(part)) && chain.Drifts.KeepsGrowing(part)
            ),
        ];
        return filling is [int store, ..] ? chain.Cutoffs.With(store, bounds.Bound(store), grows: false) : null;
    }

    /// <summary>What was found beside a battery that does not fill after all says nothing.</summary>
    private Cutoffs Afresh(Cutoffs cutoffs) =>
        Enumerable
            .Range(0, space.Parts.Length)
            .Where(part => space.Parts[part].Kind == PartKind.Battery)
            .Aggregate(bounds.First(), (sofar, part) => sofar.With(part, cutoffs.Levels[part], cutoffs.Grows(part)));

    /// <summary>A chosen policy would never drain a far queue, so under one only an age is tried.</summary>
    private bool IsGivenUp(TruncatedChain chain, int part) =>
        space.Parts[part].Kind == PartKind.Age && chain.Overshoot(part) > GivenUp;

    /// <summary>
    /// The cut-off flatters giving up and the far level does not, so the optimum lies between the two if they agree.
    /// And a policy that stays at the far level at a cost beyond any price has no way back.
    /// </summary>
    private bool MustGiveUp(TruncatedChain near, TruncatedChain far) =>
        near.Value(space.Metrics[0]).AgreesWith(far.Value(space.Metrics[0]), ConvergenceTest.FineTolerance)
        || far.Choices!.Gain > Math.Max(BeyondAnyPrice, FarDearer * Math.Abs(near.Choices!.Gain));

    /// <summary>
    /// A part that comes back as often from further out is reset, however seldom and from however high.
    /// </summary>
    private bool IsReset(TruncatedChain far, int part) =>
        far.Drifts.Leaving(part) is > 0 and double rate
        && Try(FarLevels.Further(far.Cutoffs))?.Drifts.Leaving(part) >= SameRate * rate;

    /// <summary>A queue, or what a formula reads, may grow only from a level that is all but never reached.</summary>
    private bool MayHaveTrap(StatePart part) =>
        part.Kind == PartKind.Queue || (part.Kind != PartKind.Battery && space.MayTrap(part));

    private Cutoffs? TryOthers(TruncatedChain chain, TruncationHistory history)
    {
        if (chain.States.Count > MostStatesTried)
            return null;
        IEnumerable<int> suspects = Enumerable
            .Range(0, space.Parts.Length)
            .Where(part => !chain.Cutoffs.Grows(part) && chain.IsCut(part) && bounds.MayGrow(part))
            .Where(part =>
                space.Parts[part].Kind != PartKind.Variable
                || double.IsInfinity(bounds.LikelyBound(part, chain.Cutoffs.Levels[part]))
            )
            .Where(part => chain.Cutoffs.Levels[part] < CutoffBounds.HighestLevel)
            .Where(part => _refutations[part] < (space.Parts[part].Kind == PartKind.Battery ? 1 : MostRefutations))
            .Where(part => (history.IsFirst && MayHaveTrap(space.Parts[part])) || history.IsStuck(part))
            .Where(part => isPolicyFixed || IsGivenUp(chain, part));
        foreach (int part in suspects)
        {
            Cutoffs trial = chain.Cutoffs.With(part, chain.Cutoffs.Levels[part], grows: true);
            if (
                Try(trial) is TruncatedChain far
                && far.Drifts.KeepsGrowing(part)
                && (isPolicyFixed || MustGiveUp(chain, far))
                && !IsReset(far, part)
            )
                return double.IsFinite(bounds.Bound(part)) ? trial.With(part, bounds.Bound(part), grows: false) : trial;
        }

        return null;
    }

    /// <summary>
    /// Where a cost turns down beyond a cut-off, the best policy may go there though none within goes near.
    /// </summary>
    private Cutoffs? TryDeep(TruncatedChain chain)
    {
        foreach (int part in Enumerable.Range(0, isPolicyFixed ? 0 : space.Parts.Length))
        {
            if (
                chain.IsOpen(part)
                && !chain.Cutoffs.Grows(part)
                && _triedDeep.Add(part)
                && FallingCost.IsBeyond(chain, part)
                && FallingCost.Cheaper(chain, part, bounds, Try) is Cutoffs cheaper
            )
                return cheaper;
        }

        return null;
    }

    /// <summary>Null where there is no optimum, as when a steep cost is infinite at the far level.</summary>
    private TruncatedChain? Try(Cutoffs trial)
    {
        try
        {
            return solve(trial);
        }
        catch (Exception problem) when (!isPolicyFixed && problem is (ChainTooLargeException or FaultException))
        {
            return null;
        }
    }
}
