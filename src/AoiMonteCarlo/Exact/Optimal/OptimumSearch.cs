using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>Raises the cut-offs until the least cost stands still, and then tries the policy beyond them.</summary>
/// <param name="findsMetrics">Whether to keep the exact values that come with the policy.</param>
internal sealed class OptimumSearch(ActionSet actions, bool findsMetrics, ChainBudget budget)
{
    // The least cost and the policy's own each have the error of their cut-offs.
    private const double Agreement = 5 * ConvergenceTest.Tolerance;

    private readonly StateSpace _space = actions.Space;
    private readonly OptimalTruncations _optima = new(actions, budget);

    /// <exception cref="ChainTooLargeException">It passes a limit, or the policy fails a check.</exception>
    /// <exception cref="FaultException">A formula goes wrong under some choice.</exception>
    public Optimum Run()
    {
        (Approximation[] found, TruncatedChain? chain, _) = new SuccessiveTruncation(_optima).Run();
        Finding least = found[0].Finding;
        if (least.Status == Status.Unstable)
            return new(null, new(Reasons.NoOptimum, chain!.Value(_optima.Objective).Value ?? 0));
        if ((least.Diagnosis ?? Verify(chain!)) is Diagnosis failure)
            return new(null, failure);

        return new((DecisionTable)chain!.Space.Policy)
        {
            Findings =
                findsMetrics && _optima.ProductOf(chain) is TruncatedOptimum best && IsExactBeyondCutoffs(chain)
                    ? [least, .. SearchFindings.Of(chain, best, budget.Work)]
                    : [],
        };
    }

    /// <summary>
    /// The policy's own chain must cost the gain that the solver found. And a policy that had exploited a cut-off would
    /// cost more without it, or let a level grow.
    /// </summary>
    private Diagnosis? Verify(TruncatedChain found)
    {
        if (!found.Choices!.IsCertain)
            throw new ChainTooLargeException("some states last so long that rounding hides the best choice");
        if (!_optima.Costs(found, found.Choices.Gain + _optima.Objective.Offset, Agreement))
            throw new ChainTooLargeException("the policy that was found does not reach the least cost");
        if (IsExactBeyondCutoffs(found))
            return null;
        Finding own = new SuccessiveTruncation(new PolicyTruncations(found.Space, budget, sumsTail: false))
            .Run()
            .Found[0]
            .Finding;
        return own.Status is Status.Unsupported or Status.Invalid ? own.Diagnosis
            : own.Mean is double cost && _optima.Costs(found, cost, Agreement) ? null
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
        && !_space.IsReadByKey(part)
        && !_space.Tape.Nexts.Any(next => _space.Reads.PartsIn(next).Contains(part));
}
