namespace AoiMonteCarlo.Exact;

/// <summary>One of two independent decision processes, with the cost of each action.</summary>
internal sealed record Factor(MarkovDecisionProcess Process, double[] Costs);

/// <summary>One choice of each state of a process, with equally many steps for each (the ELLPACK format).</summary>
/// <param name="Costs">By state. It is infinite where the state has no such choice.</param>
/// <param name="Steps">Those that only fill a row have no chance.</param>
internal sealed record PaddedRows(double[] Costs, int Width, PaddedRows.Step[] Steps)
{
    public static PaddedRows Of(Factor factor, int choice)
    {
        (int[] firstActions, SparseRows steps) = factor.Process;
        int[] states =
        [
            .. Enumerable
                .Range(0, factor.Process.Count)
                .Where(state => firstActions[state] + choice < firstActions[state + 1]),
        ];
        int width = states.Select(state => steps.StatesOf(firstActions[state] + choice).Length).Append(1).Max();
        PaddedRows rows = new(new double[factor.Process.Count], width, new Step[factor.Process.Count * width]);
        Array.Fill(rows.Costs, double.PositiveInfinity);
        foreach (int state in states)
        {
            int action = firstActions[state] + choice;
            rows.Costs[state] = factor.Costs[action];
            for (int step = 0; step < steps.StatesOf(action).Length; step++)
                rows.Steps[state * width + step] = new(steps.StatesOf(action)[step], steps.ChancesOf(action)[step]);
        }

        return rows;
    }

    public readonly record struct Step(nint State, double Chance);
}

/// <summary>
/// Two independent processes whose costs add, and of which only some pairs of actions may be taken together. The
/// transitions are the Kronecker product of theirs, which is never stored. A state's number is its outer state's times
/// the count of inner states, plus its inner state's, so an outer step moves a whole line of values at once. The inner
/// process has a first and perhaps a second choice in each state, and a pair's number is twice its outer action plus that.
/// </summary>
/// <param name="Ranks">By pair, its place in the order that breaks ties, or <see cref="Barred"/>.</param>
internal sealed record ProductProcess(Factor Outer, Factor Inner, short[] Ranks)
{
    public const short Barred = -1;
    public const int InnerChoices = 2;

    /// <summary>The count of inner states.</summary>
    public int Line { get; } = Inner.Process.Count;

    /// <summary>By inner choice.</summary>
    public PaddedRows[] InnerRows { get; } = [PaddedRows.Of(Inner, choice: 0), PaddedRows.Of(Inner, choice: 1)];

    public int Count => Outer.Process.Count * Line;

    /// <summary>Its policy has pairs. Null if the bounds do not meet in so many sweeps. All costs are finite.</summary>
    /// <param name="guess">Relative values to start from. It is used up.</param>
    /// <exception cref="ChainTooLargeException">It does not end within the budget.</exception>
    public AverageCostSolution? TrySolve(double[]? guess, long mostSweeps, WorkBudget budget)
    {
        CostScale scale = CostScale.Of(Outer.Costs);
        scale = scale with { Step = Math.Min(scale.Step, CostScale.Of(Inner.Costs).Step) };
        ProductBellmanOperator bellman = new(this, scale.WithoutOffset(Outer.Costs));
        RelativeValueIteration iteration = new(bellman, scale, guess ?? new double[Count], budget);
        while (!iteration.Sweep())
        {
            if (iteration.Sweeps == mostSweeps)
                return null;
        }

        return scale.WithOffset(iteration.SolutionWith(bellman.FirstOfTied(iteration, budget.Threads)));
    }
}
