namespace AoiMonteCarlo.Exact;

/// <summary>
/// Estimates what the states beyond a chain would add to its typed metrics. A value may stand still only because a
/// steep cost, or a condition, begins further out. So this follows the likeliest way up for each part, with no cut-off.
/// </summary>
internal sealed class TailWalk(TruncatedChain chain)
{
    // The way ends after so many outcomes, or at a mass too small for any cost to matter.
    private const int MostOutcomes = 20_000;
    private const double LeastMass = 1e-300;

    private readonly Slot _slot = new(chain.Space);
    private readonly (int Cell, int Total)[] _tallies = chain.Space.Tallies;
    private readonly double[] _totals = new double[chain.Sums.Totals.Length];

    /// <summary>The sums of absolute values, laid out as the chain's totals.</summary>
    public static double[] TotalsBeyond(TruncatedChain chain)
    {
        TailWalk walk = new(chain);
        for (int part = 0; part < chain.States.Width; part++)
        {
            if (walk.IsFree(part) && !chain.HasSummedTail(part))
                walk.Climb(part);
        }

        return walk._totals;
    }

    private void Climb(int part)
    {
        if (LikeliestHigh(part) is not int first)
            return;
        double[]? state = chain.States[first].ToArray();
        (double foot, double pathMass) = (Math.Abs(state[part]), chain.Distribution.Shares[first]);
        double footMass = chain.MassesOf(part).First(at => at.Key == foot).Value;
        double fall = chain.FallPerLevel(part);
        double[] sizes = new double[_tallies.Length];
        for (long end = _slot.Outcomes + MostOutcomes; state is not null && _slot.Outcomes < end; )
        {
            // A queue has many ways to a level, whose mass is then that of the geometric tail.
            double mass = Math.Max(pathMass, fall > 0 ? footMass * Math.Exp(fall * (foot - Math.Abs(state[part]))) : 0);
            if (mass < LeastMass)
                return;
            bool isBeyond = state
                .Where((level, each) => IsFree(each) && Math.Abs(level) > chain.Cutoffs.Levels[each])
                .Any();
            (double[]? next, double chance) = StepUp(state, part, sizes);
            for (int tally = 0; isBeyond && tally < sizes.Length; tally++)
                _totals[_tallies[tally].Total] += mass * sizes[tally];
            (state, pathMass) = (next is null ? null : WithinClosedCutoffs(next), pathMass * chance);
        }
    }

    /// <summary>A part that grows, or whose higher levels nothing reads, stays as the chain has it.</summary>
    private double[] WithinClosedCutoffs(double[] state)
    {
        double[] kept = [.. state];
        chain.Cutoffs.Keep(kept);
        return [.. state.Select((level, part) => IsFree(part) ? level : kept[part])];
    }

    private bool IsFree(int part) => chain.IsOpen(part) && !chain.Cutoffs.Grows(part);

    /// <summary>Of the states of the long run in the upper half of a part's levels, and on no cut-off.</summary>
    private int? LikeliestHigh(int part)
    {
        double half = chain.LevelWithTail(part, share: 0) / 2;
        (int? likeliest, double most) = (null, 0);
        for (int state = 0; state < chain.States.Count; state++)
        {
            if (chain.Distribution.Shares[state] > most && Math.Abs(chain.States[state][part]) >= half && IsReal(state))
                (likeliest, most) = (state, chain.Distribution.Shares[state]);
        }

        return likeliest;

        bool IsReal(int state) =>
            chain
                .States[state]
                .ToArray()
                .Index()
                .All(at => !chain.IsOpen(at.Index) || Math.Abs(at.Item) != chain.Cutoffs.Levels[at.Index]);
    }

    /// <summary>The likeliest next state in which the part is higher, or else as high. It sets the tallies' sizes.</summary>
    private (double[]? State, double Chance) StepUp(double[] state, int part, double[] sizes)
    {
        (double[]? best, (int Rise, double Chance) rank) = (null, (0, 0));
        Array.Clear(sizes);
        _slot.Enter(state);
        while (_slot.TryPlay())
        {
            double[] values = Array.ConvertAll(_tallies, tally => Math.Abs(_slot.Values[tally.Cell]));
            for (int tally = 0; tally < sizes.Length; tally++)
                sizes[tally] += _slot.Tree.Probability * values[tally];
            (int, double) own = (Math.Abs(_slot.Next[part]).CompareTo(Math.Abs(state[part])), _slot.Tree.Probability);
            if (own.CompareTo(rank) > 0)
                (best, rank) = ([.. _slot.Next], own);
        }

        return (best, rank.Chance);
    }
}
