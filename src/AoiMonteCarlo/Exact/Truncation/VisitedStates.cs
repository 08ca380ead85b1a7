namespace AoiMonteCarlo.Exact;

/// <summary>A state, each node's chance of sending there, and the share of the long run that is spent in it.</summary>
/// <param name="State">A level that grows for ever is infinite.</param>
/// <param name="Sends">By node.</param>
/// <param name="Share">It is 0 for a state that is left for good.</param>
internal sealed record Visit(double[] State, double[] Sends, double Share);

/// <summary>Lists what a policy does in the states of its chain.</summary>
internal static class VisitedStates
{
    // The highest levels of a part that is cut off have this share of the slots, and the cut-off may sway them.
    private const double LeftOut = 1e-6;

    /// <summary>In rising order of their parts.</summary>
    public static Visit[] Of(TruncatedChain chain)
    {
        double[] highest = [.. Enumerable.Range(0, chain.States.Width).Select(part => HighestShown(chain, part))];
        Slot slot = new(chain.Space, showsEverySender: true);
        return
        [
            .. Enumerable
                .Range(0, chain.States.Count)
                .Select(state => (State: chain.States[state].ToArray(), Share: chain.Distribution.Shares[state]))
                .Where(at => at.State.Zip(highest).All(part => Math.Abs(part.First) <= part.Second))
                .Select(at => new Visit([.. at.State.Select(Shown)], SendsIn(slot, at.State), at.Share))
                .OrderBy(visit => visit.State, Comparer<double[]>.Create((one, other) => one.SequenceCompareTo(other))),
        ];

        double Shown(double value, int part) =>
            chain.Cutoffs.IsFar(part, value) ? value * double.PositiveInfinity : value;
    }

    private static double HighestShown(TruncatedChain chain, int part) =>
        chain.IsCut(part) && !chain.Cutoffs.Grows(part)
            ? Math.Max(chain.LevelWithTail(part, LeftOut), 1)
            : double.PositiveInfinity;

    private static double[] SendsIn(Slot slot, double[] state)
    {
        (double[] sends, double[] waits) = (new double[slot.Nodes.Length], new double[slot.Nodes.Length]);
        slot.Enter(state);
        while (slot.TryPlay())
        {
            for (int node = 0; node < sends.Length; node++)
                (slot.Sent.Has(node) ? sends : waits)[node] += slot.Tree.Probability;
        }

        // As a share of both, a sure send is exactly 1.
        return [.. sends.Zip(waits, (yes, no) => yes / (yes + no))];
    }
}
