namespace AoiMonteCarlo.Exact;

/// <summary>
/// The maximal end components of a decision process: the sets of states that some policy never leaves.
/// </summary>
internal static class EndComponents
{
    /// <summary>By action, whether it belongs to one. Any other is taken only finitely often.</summary>
    public static bool[] ActionsOf(MarkovDecisionProcess process, WorkBudget budget)
    {
        bool[] stays = new bool[process.Transitions.Count];
        Array.Fill(stays, true);
        for (bool hasChanged = true; hasChanged; )
        {
            hasChanged = false;
            AllowedActions.AvoidDeadEnds(process, stays, budget);
            int[] classOf = Classes(process, stays);
            for (int state = 0; state < process.Count; state++)
            {
                foreach (int action in process.ActionsOf(state).Where(action => stays[action]))
                {
                    foreach (int next in process.Transitions.StatesOf(action))
                        stays[action] &= classOf[next] == classOf[state];
                    hasChanged |= !stays[action];
                }
            }
        }

        return stays;
    }

    /// <summary>By state, its communicating class under some of the actions.</summary>
    private static int[] Classes(MarkovDecisionProcess process, bool[] isTaken)
    {
        RowsBuilder rows = new();
        for (int state = 0; state < process.Count; state++)
        {
            foreach (int action in process.ActionsOf(state).Where(action => isTaken[action]))
                rows.Add(process.Transitions, action);
            rows.EndRow();
        }

        int[] classOf = new int[process.Count];
        foreach ((int number, int[] members) in CommunicatingClasses.All(rows.Finish()).Index())
            Array.ForEach(members, state => classOf[state] = number);
        return classOf;
    }
}
