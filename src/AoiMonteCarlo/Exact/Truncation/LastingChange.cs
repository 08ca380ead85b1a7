namespace AoiMonteCarlo.Exact;

/// <summary>
/// Looks for what a rare high level changes for good: a variable, as a running maximum or a latch, or the level itself,
/// in a trap. However seldom a cut-off is met, the long run then lies beyond it.
/// </summary>
internal sealed class LastingChange(Truncations truncations)
{
    // A variable has changed if this share of its mass is at values that it never had.
    private const double NewMass = 0.01;

    private TruncatedChain? _last;
    private StatePart? _trapped;
    private bool _survivesSpikes;

    /// <summary>Takes each chain in turn.</summary>
    /// <exception cref="ChainTooLargeException">There is a change, and the chain is too large to follow it.</exception>
    public bool IsSeenIn(TruncatedChain chain)
    {
        string? change = chain.IsExact || !chain.HasSmallOvershoots ? null : Trap(chain) ?? ChangeOfVariable(chain);
        _last = chain.HasSmallOvershoots && chain.Space.Tape.Variables.Count > 0 ? chain : null;
        return change is not null && chain.Size > StabilityTest.MostStatesTried / 2
            ? throw new ChainTooLargeException(change)
            : change is not null;
    }

    /// <summary>A trap that was seen once is there at any cut-offs, until its part is taken to grow.</summary>
    private string? Trap(TruncatedChain chain)
    {
        _trapped ??= Array.Exists(chain.Space.Parts, chain.Space.MayTrap) ? chain.Walk!.Trapped : null;
        return _trapped is null || chain.Cutoffs.Grows(chain.Space.PlaceOf(_trapped))
            ? null
            : $"{chain.Space.Model.NameOf(_trapped)} does not come down again once it is very high, so it may grow for "
                + "ever. Keep the chance that it falls above 0, or use run";
    }

    private static StatePart? Changed(TruncatedChain before, TruncatedChain after) =>
        before.Space.Tape.Variables.Find(variable =>
        {
            int part = before.Space.PlaceOf(variable);
            HashSet<double> had = [.. before.MassesOf(part).Where(at => at.Value > 0).Select(at => at.Key)];
            return !after.Cutoffs.Grows(part)
                && after.MassesOf(part).Where(at => !had.Contains(at.Key)).Sum(at => at.Value) > NewMass;
        });

    private string? ChangeOfVariable(TruncatedChain chain) =>
        chain.Space.Tape.Variables.Count > 0
        && ((_last is null ? null : Changed(_last, chain)) ?? ChangedBySpikes(chain)) is StatePart variable
            ? $"a rare high level changes {chain.Space.Model.NameOf(variable)} for good, so the long run lies beyond "
                + "every cut-off. Bound the variable with min, or let it forget"
            : null;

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
