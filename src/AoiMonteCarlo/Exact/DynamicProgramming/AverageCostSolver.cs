using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Solves a decision process whose transitions are stored. <see cref="RelativeValueIteration"/> begins, and hands over
/// to <see cref="PolicyIteration"/> as soon as a policy's values take no more work than all its sweeps so far.
/// </summary>
internal sealed class AverageCostSolver : IBellmanOperator
{
    private const int FirstHandover = 32;

    // What touching a step takes in state reduction, in steps of a sweep, and what setting up takes for a state.
    private const double StepsPerRemoval = 4;
    private const double RemovalsPerState = 60;

    // So much work takes no time that anyone would notice.
    private const double LeastWork = 1e6;

    // A mean change of the residual under this share of its absolute terms is none.
    private const double NoRise = 1e-8;

    private const int StatesAtOnce = 1 << 13;

    private readonly MarkovDecisionProcess _process;
    private readonly double[] _costs;
    private readonly WorkBudget _budget;
    private readonly RelativeValueIteration _iteration;
    private readonly int[] _greedy;

    private AverageCostSolver(
        MarkovDecisionProcess process,
        double[] costs,
        CostScale scale,
        double[] values,
        WorkBudget budget
    )
    {
        (_process, _costs, _budget, _greedy) = (process, scale.WithoutOffset(costs), budget, new int[process.Count]);
        _iteration = new(this, scale, values, budget);
    }

    public double Steps => _process.Transitions.Steps;

    private List<int[]> Classes => field ??= CommunicatingClasses.All(_process.AllSteps);

    /// <param name="costs">Each action's, for one slot. An infinite one forbids the action.</param>
    /// <param name="guess">
    /// Relative values to start from, as of the same process at other prices. It is used up.
    /// </param>
    /// <exception cref="ChainTooLargeException">It does not end within the budget.</exception>
    public static AverageCostSolution Solve(
        MarkovDecisionProcess process,
        double[] costs,
        WorkBudget budget,
        double[]? guess = null
    )
    {
        if (!Array.TrueForAll(costs, double.IsFinite))
        {
            AllowedActions allowed = new(process, costs, budget);
            return allowed.InWhole(Solve(allowed.Process, allowed.Costs, budget, guess));
        }

        CostScale scale = CostScale.Of(costs);
        return scale.WithOffset(
            new AverageCostSolver(process, costs, scale, guess ?? new double[process.Count], budget).Run()
        );
    }

    public void Apply(double[] values, double[] residuals, SolverThreads threads) =>
        threads.InStretches(_process.Count, StatesAtOnce, (_, first, end) => Apply(values, residuals, first, end));

    private AverageCostSolution Run()
    {
        while (true)
        {
            bool isDue = _iteration.Sweeps >= FirstHandover && long.IsPow2(_iteration.Sweeps);
            bool hasEnded = _iteration.Sweep() || (isDue && EachClassIsSettled());
            double work = LeastWork + (hasEnded ? 0 : _iteration.Sweeps * Steps / StepsPerRemoval);
            if (
                (isDue || hasEnded)
                && work >= RemovalsPerState * _process.Count
                && new PolicyIteration(_process, _costs, _budget).TrySolve([.. _greedy], work) is { } solution
            )
                return solution;
            if (hasEnded)
                return _iteration.SolutionWith(FirstOfTied());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(double[] values, double[] residuals, int first, int end)
    {
        (int[] firstActions, SparseRows transitions) = _process;
        double[] costs = _costs;
        for (int state = first; state < end; state++)
        {
            (double least, int best) = (double.PositiveInfinity, firstActions[state]);
            for (int action = firstActions[state]; action < firstActions[state + 1]; action++)
            {
                double value = costs[action] + transitions.Dot(action, values);
                if (value < least)
                    (least, best) = (value, action);
            }

            (residuals[state], _greedy[state]) = (least - values[state], best);
        }
    }

    /// <summary>
    /// Where the gain differs between states, the bounds never meet. The residuals are then the gains if they are level
    /// within each communicating class, no action leads to a lower mean, and the best to none that is higher.
    /// </summary>
    private bool EachClassIsSettled() =>
        Classes.TrueForAll(members => members.All(state => Rise(members[0], state) == 0))
        && Enumerable
            .Range(0, _process.Count)
            .All(state =>
                MeanRise(state, _greedy[state]) <= 0
                && _process.ActionsOf(state).All(action => MeanRise(state, action) >= 0)
            );

    /// <summary>Of the residual, or 0 within the tolerance.</summary>
    private double Rise(int from, int to)
    {
        double rise = _iteration.Residuals[to] - _iteration.Residuals[from];
        double allowed = _iteration.Allowed + _iteration.RoundingError(from) + _iteration.RoundingError(to);
        return Math.Abs(rise) > allowed ? rise : 0;
    }

    private double MeanRise(int state, int action)
    {
        (int[] starts, int[] states, double[] chances) = _process.Transitions;
        (double mean, double size) = (0, 0);
        for (int step = starts[action]; step < starts[action + 1]; step++)
        {
            double term = chances[step] * Rise(state, states[step]);
            (mean, size) = (mean + term, size + Math.Abs(term));
        }

        return Math.Abs(mean) > NoRise * size ? mean : 0;
    }

    private int[] FirstOfTied()
    {
        int[] first = _process.FirstActions[..^1];
        for (int state = 0; state < first.Length; state++)
        {
            while (first[state] < _greedy[state] && !IsTied(state, first[state]))
                first[state]++;
        }

        return first;
    }

    private bool IsTied(int state, int action) =>
        _costs[action] + _process.Transitions.Dot(action, _iteration.Values) - _iteration.Values[state]
            <= _iteration.Residuals[state] + _iteration.Tie(state)
        && MeanRise(state, action) <= 0;
}
