namespace AoiMonteCarlo.Exact;

/// <summary>
/// Howard's policy iteration, for any number of closed classes. A state first takes an action that lowers Pg. Where no
/// state has one, it takes one that keeps Pg and lowers c + Ph. It changes only for a gain beyond rounding, so there is
/// no tolerance that a large cost elsewhere could widen.
/// </summary>
internal sealed class PolicyIteration(MarkovDecisionProcess process, double[] costs, WorkBudget budget)
{
    // What rounding leaves unsure of a sum, as a share of its absolute terms.
    private const double Rounding = 2e-14;
    private const double RoundingOfChances = 1e-12;

    // A choice that rounding hides may cost this share of the mean absolute cost, well within what is promised.
    private const double MostHidden = 2e-7;

    // Ties are not broken at a loss of more than this share of it.
    private const double Tie = 1e-10;

    // A policy may change in only one state a step, as along a long way to a better class.
    private const int MostSteps = 2000;

    // Later policies may take this many times the work that the first was allowed.
    private const double LaterWork = 4;

    // By action, how it changes the gain of its state. It is 0 where rounding hides the change.
    private readonly double[] _gainChanges = new double[costs.Length];

    private bool[] MayRecur => field ??= EndComponents.ActionsOf(process, budget);

    /// <summary>Null if a policy's values take more than so much work, in steps touched, or it does not end.</summary>
    /// <param name="policy">The one to start from, which is used up.</param>
    public AverageCostSolution? TrySolve(int[] policy, double mostWork)
    {
        PolicyValues? values = Evaluate(policy, before: null, mostWork);
        for (int step = 0; step < MostSteps && values is not null; step++)
        {
            if (!Array.TrueForAll(values.Sizes, double.IsFinite))
                return null;
            budget.SpendOnSteps((double)values.ClassGains.Length * process.Transitions.Steps);
            if (!ImproveGains(policy, values) && !ImproveValues(policy, values))
                return Finish(policy, values, LaterWork * mostWork);
            values = Evaluate(policy, values, LaterWork * mostWork);
        }

        return null;
    }

    private PolicyValues? Evaluate(int[] policy, PolicyValues? before, double mostWork) =>
        PolicyValues.Try(
            process.Transitions.Select(policy),
            Array.ConvertAll(policy, action => costs[action]),
            before,
            mostWork,
            budget
        );

    private bool ImproveGains(int[] policy, PolicyValues values)
    {
        Array.Clear(_gainChanges);
        if (values.ClassGains.Length == 1)
            return false;
        foreach (IGrouping<double, int> near in Enumerable.Range(0, process.Count).GroupBy(NearestGain))
            FindGainChanges(near, near.Key, policy, values);
        return Improve(policy, (_, action) => _gainChanges[action]);

        double NearestGain(int state) => values.ClassGains.MinBy(nearest => Math.Abs(nearest - values.Gains[state]));
    }

    /// <summary>
    /// Gains are measured from the nearest class's, above and below apart. So the least chance of a better class keeps
    /// its digits, as it must: a choice that is made again and again turns it into a certainty.
    /// </summary>
    private void FindGainChanges(IEnumerable<int> states, double nearest, int[] policy, PolicyValues values)
    {
        double[] above = values.MeanAtEnd(gain => Math.Max(gain - nearest, 0));
        double[] below = values.MeanAtEnd(gain => Math.Max(nearest - gain, 0));
        foreach (int state in states)
        {
            foreach (int action in process.ActionsOf(state))
            {
                double rise = process.Transitions.Dot(action, above) + process.Transitions.Dot(policy[state], below);
                double fall = process.Transitions.Dot(action, below) + process.Transitions.Dot(policy[state], above);
                _gainChanges[action] = Math.Abs(rise - fall) > RoundingOfChances * (rise + fall) ? rise - fall : 0;
            }
        }
    }

    private bool ImproveValues(int[] policy, PolicyValues values) =>
        Improve(policy, (present, action) => ValueChange(present, action, values).Most);

    /// <summary>Gives each state the action with the lowest change from its present one, if that is below 0.</summary>
    private bool Improve(int[] policy, Func<int, int, double> change)
    {
        bool hasChanged = false;
        for (int state = 0; state < policy.Length; state++)
        {
            (int present, double lowest) = (policy[state], 0);
            for (int action = process.FirstActions[state]; action < process.FirstActions[state + 1]; action++)
            {
                if (action != present && change(present, action) is double changed && changed < lowest)
                    (policy[state], lowest, hasChanged) = (action, changed, true);
            }
        }

        return hasChanged;
    }

    /// <summary>
    /// How c + Ph changes from one action of a state to another, as far as rounding lets that be told.
    /// </summary>
    private (double Least, double Most) ValueChange(int present, int action, PolicyValues values)
    {
        if (_gainChanges[action] > 0)
            return (double.PositiveInfinity, double.PositiveInfinity);
        SparseRows steps = process.Transitions;
        if (steps.AreAlike(present, action))
            return Around(costs[action] - costs[present], Math.Abs(costs[action]) + Math.Abs(costs[present]));
        double later = steps.Dot(action, values.Values) - steps.Dot(present, values.Values);
        return Around(costs[action] - costs[present] + later, SizeOf(action) + SizeOf(present));

        static (double, double) Around(double change, double size) =>
            (change - Rounding * size, change + Rounding * size);

        double SizeOf(int each) => Math.Abs(costs[each]) + steps.Dot(each, values.Sizes);
    }

    private AverageCostSolution Finish(int[] policy, PolicyValues values, double mostWork)
    {
        int[] firstOfTied = [.. policy];
        (double leastCost, bool isCertain) = (costs.Min(), true);
        for (int state = 0; state < policy.Length; state++)
        {
            for (int action = process.FirstActions[state]; action < process.FirstActions[state + 1]; action++)
            {
                double mostSaved = action == policy[state] ? 0 : -ValueChange(policy[state], action, values).Least;
                if (mostSaved < 0)
                    continue;
                firstOfTied[state] = Math.Min(action, firstOfTied[state]);

                // By Markov's inequality, no better policy takes a dear action in more than this share of the slots.
                double room = values.Gains[state] - leastCost;
                double mostShare = Math.Min(room / (costs[action] - leastCost), 1);
                double size = values.MeanSizes[state] > 0 ? values.MeanSizes[state] : room;
                if (mostShare * mostSaved > MostHidden * size && MayRecur[action])
                    isCertain = false;
            }
        }

        return new(
            firstOfTied.SequenceEqual(policy) || CostsNoMore(firstOfTied, values, mostWork) ? firstOfTied : policy,
            values.Gains[0],
            values.ClassGains[0],
            values.ClassGains[^1],
            Array.ConvertAll(values.Values, value => value - values.Values[0])
        )
        {
            IsCertain = isCertain || MeetsLowerBound(values),
        };
    }

    /// <summary>No policy costs less than the least c + Ph − h, whatever errors h has gathered on its way.</summary>
    private bool MeetsLowerBound(PolicyValues values)
    {
        (SparseRows steps, double[] sizes) = (process.Transitions, Array.ConvertAll(values.Values, Math.Abs));
        double bound = values.ClassGains[^1] - MostHidden * values.MeanSizes.Min();
        return Enumerable
            .Range(0, process.Count)
            .All(state => process.ActionsOf(state).All(action => LeastResidual(state, action) >= bound));

        double LeastResidual(int state, int action) =>
            costs[action]
            + steps.Dot(action, values.Values)
            - values.Values[state]
            - Rounding * (Math.Abs(costs[action]) + steps.Dot(action, sizes) + sizes[state]);
    }

    /// <summary>On a very long way to a better class, staying put may look like a tie.</summary>
    private bool CostsNoMore(int[] policy, PolicyValues best, double mostWork) =>
        Evaluate(policy, best, mostWork) is PolicyValues own
        && own.Gains.Index().All(at => at.Item <= best.Gains[at.Index] + Tie * best.MeanSizes[at.Index]);
}
