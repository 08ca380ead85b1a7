namespace AoiMonteCarlo.Exact;

/// <summary>One of two independent decision processes, with the cost of each action.</summary>
internal sealed record Factor(MarkovDecisionProcess Process, double[] Costs);

/// <summary>
/// Two independent processes whose costs add, and of which only some pairs of actions may be taken together. The
/// transitions are the Kronecker product of theirs, which is never stored. A state's number is its outer state's times
/// the count of inner states, plus its inner state's, so an outer step moves a whole line of values at once. The inner
/// process has a first and perhaps a second choice in each state, and a pair's number is twice its outer action plus
/// that.
/// </summary>
/// <param name="Ranks">By pair, its place in the order that breaks ties, or <see cref="Barred"/>.</param>
internal sealed record ProductProcess(Factor Outer, Factor Inner, short[] Ranks)
{
    public const short Barred = -1;
    public const int InnerChoices = 2;

    /// <summary>The count of inner states.</summary>
    public int LineLength { get; } = Inner.Process.Count;

    /// <summary>By inner choice.</summary>
    public PaddedRows[] InnerRows { get; } = [PaddedRows.Of(Inner, choice: 0), PaddedRows.Of(Inner, choice: 1)];

    public int Count => Outer.Process.Count * LineLength;

    /// <summary>Its policy has pairs. All costs are finite. Null if the bounds stop drawing nearer.</summary>
    /// <param name="guess">Relative values to start from. It is used up.</param>
    /// <param name="patience">The sweeps in which they must halve their gap.</param>
    /// <exception cref="ChainTooLargeException">It does not end within the budget.</exception>
    public AverageCostSolution? TrySolve(double[]? guess, int patience, WorkBudget budget)
    {
        CostScale scale = CostScale.Of(Outer.Costs);
        scale = scale with { Step = Math.Min(scale.Step, CostScale.Of(Inner.Costs).Step) };
        ProductBellmanOperator bellman = new(this, scale.WithoutOffset(Outer.Costs));
        RelativeValueIteration iteration = new(bellman, scale, guess ?? new double[Count], budget);
        for ((double gap, long halvedAt) = (double.PositiveInfinity, 0); !iteration.Sweep(); )
        {
            if (iteration.Gap < gap / 2)
                (gap, halvedAt) = (iteration.Gap, iteration.Sweeps);
            if (iteration.Sweeps > halvedAt + patience)
                return null;
        }

        return scale.WithOffset(iteration.SolutionWith(bellman.FirstOfTied(iteration, budget.Threads)));
    }
}
