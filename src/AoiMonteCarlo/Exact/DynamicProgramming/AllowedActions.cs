namespace AoiMonteCarlo.Exact;

/// <summary>
/// An action of infinite cost is forbidden, and so is one that may lead to a state in which all are. This is the
/// process of the others.
/// </summary>
internal sealed class AllowedActions
{
    // By action of this process, the one that it is of the whole.
    private readonly List<int> _originals = [];

    public AllowedActions(MarkovDecisionProcess whole, double[] costs, WorkBudget budget)
    {
        bool[] isAllowed = Array.ConvertAll(costs, double.IsFinite);
        AvoidDeadEnds(whole, isAllowed, budget);
        List<int> firstActions = [];
        RowsBuilder rows = new();
        for (int state = 0; state < whole.Count; state++)
        {
            firstActions.Add(_originals.Count);
            IEnumerable<int> allowed = whole.ActionsOf(state).Where(action => isAllowed[action]);
            foreach (int action in allowed.DefaultIfEmpty(AverageCostSolution.NoAction))
                Add(action);
        }

        Process = new([.. firstActions, _originals.Count], rows.Finish());
        Costs = [.. _originals.Select(action => action == AverageCostSolution.NoAction ? 0 : costs[action])];

        // Nothing leads to a state with no action, so it may go anywhere.
        void Add(int action)
        {
            _originals.Add(action);
            if (action == AverageCostSolution.NoAction)
                rows.Add(state: 0, chance: 1);
            else
                rows.Add(whole.Transitions, action);
            rows.EndRow();
        }
    }

    public MarkovDecisionProcess Process { get; }

    public double[] Costs { get; }

    /// <summary>A solution of this process as one of the whole.</summary>
    public AverageCostSolution InWhole(AverageCostSolution solution) =>
        solution with
        {
            Policy = Array.ConvertAll(solution.Policy, action => _originals[action]),
            Gain = _originals[0] == AverageCostSolution.NoAction ? double.PositiveInfinity : solution.Gain,
        };

    /// <summary>Forbids each action that may lead to a state with no allowed action, until none does.</summary>
    public static void AvoidDeadEnds(MarkovDecisionProcess process, bool[] isAllowed, WorkBudget budget)
    {
        bool[] isDead = new bool[process.Count];
        for (bool hasChanged = true; hasChanged; )
        {
            // States are numbered as they were reached, so going backwards follows most ways in one pass.
            hasChanged = false;
            budget.SpendOnSteps(process.Transitions.Steps);
            for (int state = process.Count - 1; state >= 0; state--)
            {
                bool hasAction = false;
                for (int action = process.FirstActions[state]; action < process.FirstActions[state + 1]; action++)
                {
                    foreach (int next in process.Transitions.StatesOf(action))
                        isAllowed[action] &= !isDead[next];
                    hasAction |= isAllowed[action];
                }

                hasChanged |= !hasAction && !isDead[state];
                isDead[state] = !hasAction;
            }
        }
    }
}
