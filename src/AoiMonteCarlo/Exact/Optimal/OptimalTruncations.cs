using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>The chain of the best policy within each set of cut-offs.</summary>
internal sealed class OptimalTruncations(ActionSet actions, ChainBudget budget)
    : Truncations(actions.Space, keepsOrder: false)
{
    // A long run that gives the solver's gain to this share is that of the best policy.
    private const double GainAgreement = 0.1 * ConvergenceTest.Tolerance;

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
            if (ReachesGain(chain))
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

    /// <summary>
    /// The cut-off flatters giving up on an age or a queue, and the far level does not. So the optimum lies between the
    /// two if they agree.
    /// </summary>
    public override TruncatedChain? TryFar(TruncatedChain near, int part) =>
        IsGivenUp(near, part)
        && TryGrowing(near, part) is TruncatedChain far
        && (Agree(near, far) || HasNoWayBack(near, far, part))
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
    /// The solver's own gain has fewer digits, but a table may have discarded the decisions that reach it.
    /// </summary>
    private bool Agree(TruncatedChain near, TruncatedChain far) =>
        Costs(near, far.Value(Objective).Value ?? double.NaN, ConvergenceTest.FineTolerance) && ReachesGain(near);

    private bool ReachesGain(TruncatedChain chain) =>
        Costs(chain, chain.Choices!.Gain + Objective.Offset, GainAgreement);

    private bool IsGivenUp(TruncatedChain chain, int part) =>
        Space.Parts[part].Kind switch
        {
            PartKind.Age => chain.Overshoot(part) > GivenUp,
            PartKind.Queue => chain.Overshoot(part) > TruncationHistory.HighOvershoot,
            _ => false,
        };

    /// <summary>
    /// An age has none if it stays at the far level at a cost beyond any price. No policy drains a far queue.
    /// </summary>
    private bool HasNoWayBack(TruncatedChain near, TruncatedChain far, int part) =>
        Space.Parts[part].Kind == PartKind.Age
        && far.Choices!.Gain > Math.Max(BeyondAnyPrice, FarDearer * Math.Abs(near.Choices!.Gain));
}
