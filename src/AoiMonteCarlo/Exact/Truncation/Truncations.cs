namespace AoiMonteCarlo.Exact;

/// <summary>The chains of a state space at any cut-offs, and which of them are worth a trial.</summary>
internal abstract class Truncations(StateSpace space, bool keepsOrder)
{
    public StateSpace Space => space;

    public CutoffBounds Bounds { get; } = new(space, keepsOrder);

    /// <exception cref="ChainTooLargeException">It passes a limit.</exception>
    public abstract TruncatedChain Solve(Cutoffs cutoffs);

    /// <summary>A chain beside those that give the values. Null where the cut-offs admit none.</summary>
    public abstract TruncatedChain? Try(Cutoffs cutoffs);

    /// <summary>A chain's twin with a part at the far level, if the part does keep growing there.</summary>
    public TruncatedChain? TryGrowing(TruncatedChain near, int part) =>
        Try(near.Cutoffs.With(part, near.Cutoffs.Levels[part], grows: true)) is TruncatedChain far
        && far.Drifts.KeepsGrowing(part)
            ? far
            : null;

    /// <summary>The same, if that twin is then the one to go on from.</summary>
    public virtual TruncatedChain? TryFar(TruncatedChain near, int part) => TryGrowing(near, part);

    /// <summary>A chain's twin with <see cref="Cutoffs.Spikes"/>, or null where that shows nothing.</summary>
    public virtual TruncatedChain? TrySpikes(TruncatedChain chain, bool[] spikes) => null;

    /// <summary>Other cut-offs, within which a choice does better than any within a chain's. Else null.</summary>
    public virtual Cutoffs? Better(TruncatedChain chain) => null;
}

/// <summary>The chains of one policy.</summary>
/// <param name="sumsTail">Whether a <see cref="BatteryTail"/> may be summed.</param>
internal sealed class PolicyTruncations(StateSpace space, ChainBudget budget, bool sumsTail)
    : Truncations(space, keepsOrder: true)
{
    public override TruncatedChain Solve(Cutoffs cutoffs) => new(Space, cutoffs, budget, sumsTail);

    public override TruncatedChain Try(Cutoffs cutoffs) => Solve(cutoffs);

    public override TruncatedChain TrySpikes(TruncatedChain chain, bool[] spikes) =>
        Solve(chain.Cutoffs with { Spikes = spikes });
}
