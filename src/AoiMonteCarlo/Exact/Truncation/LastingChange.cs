namespace AoiMonteCarlo.Exact;

/// <summary>
/// Looks for a variable that a rare high level changes for good, as a running maximum or a latch. However seldom a
/// cut-off is met, the long run then lies beyond it.
/// </summary>
internal sealed class LastingChange(Truncations truncations)
{
    // A variable has changed if this share of its mass is at values that it never had.
    private const double NewMass = 0.01;

    private TruncatedChain? _last;
    private bool _survivesSpikes;

    /// <summary>Takes each chain in turn.</summary>
    /// <exception cref="ChainTooLargeException">There is a change, and the chain is too large to follow it.</exception>
    public bool IsSeenIn(TruncatedChain chain)
    {
        if (chain.Space.Tape.Variables.Count == 0 || chain.IsExact || !chain.HasSmallOvershoots)
        {
            _last = null;
            return false;
        }

        StatePart? changed = (_last is null ? null : Changed(_last, chain)) ?? ChangedBySpikes(chain);
        _last = chain;
        return changed is not null && chain.Size > StabilityTest.MostStatesTried / 2
            ? throw new ChainTooLargeException(
                $"a rare high level changes {chain.Space.Model.NameOf(changed)} for good, so the long run lies beyond "
                    + "every cut-off. Bound the variable with min, or let it forget"
            )
            : changed is not null;
    }

    private static StatePart? Changed(TruncatedChain before, TruncatedChain after) =>
        before.Space.Tape.Variables.Find(variable =>
        {
            int part = before.Space.PlaceOf(variable);
            HashSet<double> had = [.. before.MassesOf(part).Where(at => at.Value > 0).Select(at => at.Key)];
            return !after.Cutoffs.Grows(part)
                && after.MassesOf(part).Where(at => !had.Contains(at.Key)).Sum(at => at.Value) > NewMass;
        });

    private StatePart? ChangedBySpikes(TruncatedChain chain)
    {
        if (_survivesSpikes)
            return null;
        bool[] spikes = [.. Enumerable.Range(0, chain.States.Width).Select(MaySpike)];
        StatePart? changed = truncations.TrySpikes(chain, spikes) is TruncatedChain spiked
            ? Changed(chain, spiked)
            : null;
        _survivesSpikes = changed is null;
        return changed;

        bool MaySpike(int part) =>
            chain.IsCut(part)
            && chain.Cutoffs.Levels[part] < CutoffBounds.HighestLevel
            && double.IsInfinity(chain.Space.Model.BoundOf(chain.Space.Parts[part]));
    }
}
