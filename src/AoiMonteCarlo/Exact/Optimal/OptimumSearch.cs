using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>Raises the cut-offs until the least cost stands still, and then tries the policy beyond them.</summary>
/// <param name="findsMetrics">Whether to keep the exact values that come with the policy.</param>
internal sealed class OptimumSearch(ActionSet actions, bool findsMetrics, ChainBudget budget)
{
    // The least cost and the policy's own each have the error of their cut-offs.
    private const double Agreement = 5 * ConvergenceTest.Tolerance;

    // A product's own long run must give its gain to this share, or the policy's chain is solved instead.
    private const double ProductAgreement = 0.1 * ConvergenceTest.Tolerance;

    // A gain that has fallen to 0 keeps this share of the first one.
    private const double Rounding = 1e-12;

    private readonly StateSpace _space = actions.Space;
    private readonly Metric _objective = actions.Space.Metrics[0];
    private readonly TruncatedProcess _process = new(actions, budget);
    private double? _firstGain;
    private TruncatedChain? _last;
    private TruncatedOptimum? _best;

    /// <exception cref="ChainTooLargeException">It passes a limit, or the policy fails a check.</exception>
    /// <exception cref="FaultException">A formula goes wrong under some choice.</exception>
    public Optimum Run()
    {
        (Approximation[] found, TruncatedChain? chain, _) = new SuccessiveTruncation(
            _space,
            Evaluate,
            isPolicyFixed: false
        ).Run();
        Finding least = found[0].Finding;
        if (least.Status == Status.Unstable)
            return new(null, new(Reasons.NoOptimum, chain!.Value(_objective).Value ?? 0));
        if ((least.Diagnosis ?? Verify(chain!)) is Diagnosis failure)
            return new(null, failure);

        bool hasMetrics = findsMetrics && chain == _last && _best!.Product is not null && IsExactBeyondCutoffs(chain!);
        return new((DecisionTable)chain!.Space.Policy)
        {
            Findings = hasMetrics ? [least, .. SearchFindings.Of(chain, _best!, budget.Work)] : [],
        };
    }

    private TruncatedChain Evaluate(Cutoffs cutoffs)
    {
        (_last, _best) = (null, null);
        _best = _process.Solve(cutoffs);
        _firstGain ??= Math.Abs(_best.Choices.Gain);
        Garbage.CollectAfter(_best.Choices.States);
        StateSpace space = new(_space.Model, _best.Table, _space.Metrics);
        if (_best.Product?.Find(budget.Work) is ChosenShares shares)
        {
            _last = new(space, _best.Cutoffs, shares, _best.Choices, budget);
            if (Costs(_last, _best.Choices.Gain + _objective.Offset, ProductAgreement))
                return _last;
        }

        _best = _best with { Product = null };
        return _last = new(space, _best.Cutoffs, budget) { Choices = _best.Choices };
    }

    private bool Costs(TruncatedChain chain, double cost, double tolerance) =>
        new ChainValue(cost).AgreesWith(
            new(chain.Value(_objective).Value, chain.Value(_objective).Negligible + Rounding * _firstGain ?? 0),
            tolerance
        );

    /// <summary>
    /// The policy's own chain must cost the gain that the solver found. And a policy that had exploited a cut-off would
    /// cost more without it, or let a level grow.
    /// </summary>
    private Diagnosis? Verify(TruncatedChain found)
    {
        if (!found.Choices!.IsCertain)
            throw new ChainTooLargeException("some states last so long that rounding hides the best choice");
        if (!Costs(found, found.Choices.Gain + _objective.Offset, Agreement))
            throw new ChainTooLargeException("the policy that was found does not reach the least cost");
        StateSpace space = found.Space;
        if (IsExactBeyondCutoffs(found))
            return null;
        Finding own = new SuccessiveTruncation(space, cutoffs => new(space, cutoffs, budget)).Run().Found[0].Finding;
        return own.Status is Status.Unsupported or Status.Invalid ? own.Diagnosis
            : own.Mean is double cost && Costs(found, cost, Agreement) ? null
            : throw new ChainTooLargeException(
                "the best policy within the cut-offs does worse beyond them. Give the stores capacities, or read an "
                    + "age only as min(age, k)"
            );
    }

    /// <summary>Whether each part moves beyond its cut-off just as it does on it.</summary>
    private bool IsExactBeyondCutoffs(TruncatedChain chain) =>
        chain.Space.Parts.Where((_, part) => chain.IsCut(part)).All(MovesAsOnCutoff) && chain.Cutoffs.Tied.Length == 0;

    /// <summary>An age does, unless a key or a variable reads it.</summary>
    private bool MovesAsOnCutoff(StatePart part) =>
        part.Kind == PartKind.Age
        && !_space.Reads.Stepped.Contains(part)
        && !_space
            .Keys.Values.Select(key => key.Happens)
            .Concat(_space.Tape.Nexts)
            .Any(cell => _space.Reads.PartsIn(cell).Contains(part));
}
