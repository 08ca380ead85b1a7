namespace AoiMonteCarlo.Exact;

/// <summary>
/// Foster's drift criterion. A part X is put at a far level, and grows for ever unless E[X(t + 1) − X(t)] &lt; 0 in the
/// stationary distribution of the other parts.
/// </summary>
internal sealed class StabilityTest(Truncations truncations)
{
    // A trial is a second chain, which only a chain of moderate size can afford.
    public const int MostStatesTried = 100_000;

    // A drift may be off by so many times the other parts' overshoot, once that is under the high one.
    private const double DoubtPerOvershoot = 100;

    // Parts whose growth depends on each other's could take turns for ever.
    private const int MostRefutations = 2;

    // At twice the far level, a rate that falls as 1/level is half as high.
    private const double SameRate = 0.75;

    private readonly StateSpace _space = truncations.Space;
    private readonly CutoffBounds _bounds = truncations.Bounds;
    private readonly int[] _refutations = new int[truncations.Space.Parts.Length];

    /// <summary>The cut-offs to begin again with, if the chain shows that other parts grow than it took to.</summary>
    public Cutoffs? Revise(TruncatedChain chain, TruncationHistory history) =>
        Refute(chain) ?? truncations.Better(chain) ?? TryOthers(chain, history);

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
            return Afresh(chain.Cutoffs).With(part, _bounds.FirstLevel(part), grows: false);
        }

        // A large store that tends to fill must be followed whole.
        int[] filling =
        [
            .. chain.Drifts.Suspects.Where(part =>
                double.IsFinite(_bounds.Bound(part)) && chain.Drifts.KeepsGrowing(part)
            ),
        ];
        return filling is [int store, ..] ? chain.Cutoffs.With(store, _bounds.Bound(store), grows: false) : null;
    }

    /// <summary>What was found beside a battery that does not fill after all says nothing.</summary>
    private Cutoffs Afresh(Cutoffs cutoffs) =>
        Enumerable
            .Range(0, _space.Parts.Length)
            .Where(part => _space.Parts[part].Kind == PartKind.Battery)
            .Aggregate(_bounds.First(), (sofar, part) => sofar.With(part, cutoffs.Levels[part], cutoffs.Grows(part)));

    /// <summary>
    /// A part that comes back as often from further out is reset, however seldom and from however high.
    /// </summary>
    private bool IsReset(TruncatedChain far, int part) =>
        far.Drifts.Leaving(part) is > 0 and double rate
        && truncations.Try(FarLevels.Further(far.Cutoffs))?.Drifts.Leaving(part) >= SameRate * rate;

    /// <summary>A queue, or what a formula reads, may grow only from a level that is all but never reached.</summary>
    private bool MayHaveTrap(StatePart part) =>
        part.Kind == PartKind.Queue || (part.Kind != PartKind.Battery && _space.MayTrap(part));

    private Cutoffs? TryOthers(TruncatedChain chain, TruncationHistory history)
    {
        if (chain.States.Count > MostStatesTried)
            return null;
        IEnumerable<int> suspects = Enumerable
            .Range(0, _space.Parts.Length)
            .Where(part => !chain.Cutoffs.Grows(part) && chain.IsCut(part) && _bounds.MayGrow(part))
            .Where(part =>
                _space.Parts[part].Kind != PartKind.Variable
                || double.IsInfinity(_bounds.LikelyBound(part, chain.Cutoffs.Levels[part]))
            )
            .Where(part => chain.Cutoffs.Levels[part] < CutoffBounds.HighestLevel)
            .Where(part => _refutations[part] < (_space.Parts[part].Kind == PartKind.Battery ? 1 : MostRefutations))
            .Where(part => (history.IsFirst && MayHaveTrap(_space.Parts[part])) || history.IsStuck(part));
        foreach (int part in suspects)
        {
            if (truncations.TryFar(chain, part) is not TruncatedChain far || IsReset(far, part))
                continue;
            bool grows = double.IsInfinity(_bounds.Bound(part));
            return chain.Cutoffs.With(part, grows ? chain.Cutoffs.Levels[part] : _bounds.Bound(part), grows);
        }

        return null;
    }
}
