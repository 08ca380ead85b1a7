using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>The chain of the best policy within each set of cut-offs.</summary>
internal sealed class OptimalTruncations(ActionSet actions, ChainBudget budget)
    : Truncations(actions.Space, keepsOrder: false)
{
    // A product's own long run must give its gain to this share, or the policy's chain is solved instead.
    private const double ProductAgreement = 0.1 * ConvergenceTest.Tolerance;

    // A gain that has fallen to 0 keeps this share of the first one.
    private const double Rounding = 1e-12;

    // An age with this overshoot is at its cut-off in most slots.
    private const double GivenUp = 0.5;

    // The cost of a far level is above the first, and so many times that of the cut-off.
    private const double BeyondAnyPrice = 10 * Cutoffs.MostWeight;
    private const double FarDearer = 1e4;

    private readonly TruncatedProcess _process = new(actions, budget);

    // A part is tried at once, and again when the overshoots are small, since a low cut-off flatters the cost to beat.
    private readonly HashSet<(int Part, bool IsLate)> _triedDeep = [];
    private double? _firstGain;
    private (TruncatedChain Chain, TruncatedOptimum Best)? _lastProduct;

    public Metric Objective => Space.Metrics[0];

    /// <exception cref="FaultException">A formula goes wrong under some choice.</exception>
    /// <inheritdoc/>
    public override TruncatedChain Solve(Cutoffs cutoffs)
    {
        _lastProduct = null;
        TruncatedOptimum best = _process.Solve(cutoffs);
        _firstGain ??= Math.Abs(best.Choices.Gain);
        Garbage.CollectAfter(best.Choices.States);
        StateSpace space = new(Space.Model, best.Table, Space.Metrics);
        if (best.Product?.Find(budget.Work) is ChosenShares shares)
        {
            TruncatedChain chain = new(space, best.Table.Cutoffs, shares, best.Choices, budget);
            if (Costs(chain, best.Choices.Gain + Objective.Offset, ProductAgreement))
                return (_lastProduct = (chain, best)).Value.Chain;
        }

        // The product is let go first, since the chain needs its memory.
        best = best with { Product = null };
        return new(space, best.Table.Cutoffs, budget) { Choices = best.Choices };
    }

    /// <summary>There may be no optimum, as when a steep cost is infinite at the far level.</summary>
    public override TruncatedChain? Try(Cutoffs cutoffs)
    {
        try
        {
            return Solve(cutoffs);
        }
        catch (Exception problem) when (problem is ChainTooLargeException or FaultException)
        {
            return null;
        }
    }

    /// <summary>A chosen policy would never drain a far queue, so only an age that it has given up is tried.</summary>
    public override TruncatedChain? TryFar(TruncatedChain near, int part) =>
        Space.Parts[part].Kind == PartKind.Age
        && near.Overshoot(part) > GivenUp
        && base.TryFar(near, part) is TruncatedChain far
        && MustGiveUp(near, far)
            ? far
            : null;

    /// <summary>
    /// Where a cost turns down beyond a cut-off, the best policy may go there though none within goes near.
    /// </summary>
    public override Cutoffs? Better(TruncatedChain chain) =>
        Enumerable
            .Range(0, Space.Parts.Length)
            .Where(part =>
                chain.IsOpen(part) && !chain.Cutoffs.Grows(part) && _triedDeep.Add((part, chain.HasSmallOvershoots))
            )
            .Where(part => FallingCost.MayLieBeyond(chain, part))
            .Select(part => FallingCost.Cheaper(chain, part, this))
            .FirstOrDefault(cheaper => cheaper is not null);

    /// <summary>Null unless the chain is the last that was solved, and the long run of a product.</summary>
    public TruncatedOptimum? ProductOf(TruncatedChain chain) =>
        _lastProduct?.Chain == chain ? _lastProduct.Value.Best : null;

    public bool Costs(TruncatedChain chain, double cost, double tolerance)
    {
        ChainValue own = chain.Value(Objective);
        return new ChainValue(cost).AgreesWith(new(own.Value, own.Negligible + Rounding * _firstGain ?? 0), tolerance);
    }

    /// <summary>
    /// The cut-off flatters giving up and the far level does not, so the optimum lies between the two if they agree.
    /// And a policy that stays at the far level at a cost beyond any price has no way back.
    /// </summary>
    private bool MustGiveUp(TruncatedChain near, TruncatedChain far) =>
        Costs(near, far.Value(Objective).Value ?? double.NaN, ConvergenceTest.FineTolerance)
        || far.Choices!.Gain > Math.Max(BeyondAnyPrice, FarDearer * Math.Abs(near.Choices!.Gain));
}
