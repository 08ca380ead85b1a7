using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Relative value iteration for the least long-run average cost. With the Bellman operator
/// (Th)(s) = min over a of c(s, a) + Σ P(s′ | s, a)·h(s′), each sweep is h ← h + τ·(Th − h − (Th − h)(s₀)), where the
/// damping τ is the aperiodicity transformation. For any h, min(Th − h) ≤ g ≤ max(Th − h), so it stops when these
/// bounds have met. Anderson acceleration and steps of policy iteration shorten the way on slow chains.
/// </summary>
internal sealed class RelativeValueIteration
{
    // The bounds meet to this share of the cost, and actions that differ by twice that are tied.
    private const double Tolerance = 1e-9;
    private const double Tie = 2 * Tolerance;

    // A gain that changes by less than this share in a step is level. It adds up over the steps, so it is far tighter.
    private const double LevelGain = 1e-11;

    // What rounding leaves unsure of a state's value, as a share of it.
    private const double Rounding = 1e-13;

    // A cost near 0 is judged beside this share of the costs of the first actions.
    private const double ShareOfUsualCost = 1e-3;
    private const int FirstCosts = 256;

    // Part of each step is left out, which keeps the values of a periodic chain from oscillating for ever.
    private const double Damping = 0.8;

    // A policy's values are worked out outright after so many sweeps, with no more work than all sweeps so far took.
    private const int FirstEvaluation = 32;
    private const int MostEvaluations = 100;

    // What touching a step takes in state reduction, in steps of a sweep, and what setting up takes for a state.
    private const double StepsPerRemoval = 4;
    private const double RemovalsPerState = 60;

    // The values are accelerated after so many sweeps, from so many such rounds.
    private const int SweepsPerRound = 8;
    private const int RoundsMixed = 8;

    // Bounds that keep more than this share of their gap in a round are not drawing nearer.
    private const double Nearer = 1 - 1e-6;

    // A state whose class costs more in the long run is charged for so many slots of that.
    private const double Horizon = 1e4;

    // Values are summed up to a state. One that is this much rarer than another would cost them their digits.
    private const double TooRare = 1e4;

    // Values this far above every cost come from a trap that a poor policy all but never leaves.
    private const double Trapped = 1e12;

    // What even a sweep over a few states takes.
    private const int StepsPerSweep = 500;
    private const int StatesAtOnce = 1 << 13;

    private readonly MarkovDecisionProcess _process;
    private readonly double[] _costs;
    private readonly WorkBudget _budget;

    // The Bellman residual Th − h by state, which tends to the gain, and the action that attains it.
    private readonly double[] _residuals;
    private readonly int[] _greedy;

    private readonly double _usualCost;
    private readonly AndersonAcceleration _acceleration = new(RoundsMixed);
    private double[] _values;
    private double[]? _atRound;
    private double _leastGap = double.PositiveInfinity;
    private int _likeliest;

    private RelativeValueIteration(MarkovDecisionProcess process, double[] costs, WorkBudget budget)
    {
        (_process, _costs, _budget) = (process, costs, budget);
        _values = new double[process.Count];
        (_residuals, _greedy) = (new double[process.Count], new int[process.Count]);
        _usualCost = costs.Take(FirstCosts).Average(Math.Abs);
    }

    private double Scale => Math.Max(Math.Abs(_residuals[0]), ShareOfUsualCost * _usualCost);

    private List<int[]> Classes => field ??= ClosedClasses.Of(_process.AllSteps);

    /// <param name="costs">Each action's, for one slot. All are finite.</param>
    /// <exception cref="ChainTooLargeException">The bounds do not meet within the budget.</exception>
    public static AverageCostSolution Solve(MarkovDecisionProcess process, double[] costs, WorkBudget budget)
    {
        RelativeValueIteration iteration = new(process, costs, budget);
        iteration.Run();
        double[] residuals = iteration._residuals;
        return new(iteration.FirstOfTied(), residuals[0], residuals.Min(), residuals.Max(), iteration._values);
    }

    private void Run()
    {
        int evaluations = 0;
        bool hasEvaluated = false;
        for (long sweep = 1, nextEvaluation = FirstEvaluation; ; sweep++)
        {
            ApplyBellmanOperator();
            if (
                BoundsMeet(Enumerable.Range(0, _process.Count))
                || ((hasEvaluated || sweep % FirstEvaluation == 0) && EachStateIsSettled())
            )
                return;
            hasEvaluated =
                sweep == nextEvaluation
                && evaluations < MostEvaluations
                && TryPolicyIteration((double)sweep * _process.Transitions.Steps / StepsPerRemoval);
            if (hasEvaluated)
            {
                (evaluations, nextEvaluation, _atRound) = (evaluations + 1, nextEvaluation + SweepsPerRound, null);
                _acceleration.Forget();
                continue;
            }

            nextEvaluation *= sweep == nextEvaluation ? 2 : 1;
            double ofFirst = _residuals[0];
            for (int state = 0; state < _values.Length; state++)
                _values[state] += Damping * (_residuals[state] - ofFirst);
            if (sweep % SweepsPerRound == 0)
                Accelerate();
        }
    }

    /// <summary>
    /// It may lead astray while actions still change, so it is kept up only while the bounds draw nearer.
    /// </summary>
    private void Accelerate()
    {
        double gap = _residuals.Max() - _residuals.Min();
        if (gap > Nearer * _leastGap)
            _acceleration.Forget();
        _leastGap = Math.Min(gap, _leastGap);
        if (_atRound is double[] before)
            _values = _acceleration.Next(_values, [.. _values.Select((value, state) => value - before[state])]);
        _atRound = [.. _values];
    }

    private void ApplyBellmanOperator()
    {
        _budget.SpendOnSteps(_process.Transitions.Steps + StepsPerSweep);
        _budget.Threads.InStretches(_process.Count, StatesAtOnce, ApplyBellmanOperator);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyBellmanOperator(int stretch, int first, int end)
    {
        (int[] firstActions, SparseRows transitions) = _process;
        double[] costs = _costs;
        for (int state = first; state < end; state++)
        {
            double least = double.PositiveInfinity;
            for (int action = firstActions[state]; action < firstActions[state + 1]; action++)
            {
                double value = costs[action] + transitions.Dot(action, _values);
                if (value < least)
                    (least, _greedy[state]) = (value, action);
            }

            _residuals[state] = least - _values[state];
        }
    }

    private double RoundingError(int state) => Rounding * (Math.Abs(_values[state]) + Math.Abs(_costs[_greedy[state]]));

    private bool BoundsMeet(IEnumerable<int> states)
    {
        (double lower, double upper) = (double.PositiveInfinity, double.NegativeInfinity);
        double allowed = Tolerance * Scale;
        foreach (int state in states)
        {
            lower = Math.Min(lower, _residuals[state] + RoundingError(state));
            upper = Math.Max(upper, _residuals[state] - RoundingError(state));
            if (upper - lower > allowed)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Where the gain differs between states, the bounds never meet. A state's residual is then its gain if no action
    /// leads to a lower mean residual, and its best action to none that is higher.
    /// </summary>
    private bool EachStateIsSettled() =>
        Classes.TrueForAll(BoundsMeet) && Enumerable.Range(0, _process.Count).All(IsSettled);

    private bool IsSettled(int state)
    {
        double allowed = LevelGain * Scale + RoundingError(state);
        return Rise(state, _greedy[state]) <= allowed
            && ActionsOf(state).All(action => Rise(state, action) >= -allowed);
    }

    private double Rise(int state, int action) => _process.Transitions.Dot(action, _residuals) - _residuals[state];

    private IEnumerable<int> ActionsOf(int state) =>
        Enumerable.Range(_process.FirstActions[state], _process.FirstActions[state + 1] - _process.FirstActions[state]);

    /// <summary>Policy iteration: solves g + h = c + Ph for the greedy policy. False if that costs too much.</summary>
    private bool TryPolicyIteration(double mostWork)
    {
        if (mostWork < RemovalsPerState * _process.Count)
            return false;
        SparseRows chain = _process.Transitions.Select(_greedy);
        StateReduction? reduced = StateReduction.Try(chain, areInto: false, _likeliest, mostWork, _budget);
        if (reduced?.Weights() is double[] weights && weights.Max() > TooRare * weights[_likeliest])
        {
            _likeliest = Array.IndexOf(weights, weights.Max());
            reduced = StateReduction.Try(chain, areInto: false, _likeliest, mostWork, _budget);
        }

        if (reduced is null)
            return false;
        double[] costs = Array.ConvertAll(_greedy, action => _costs[action]);
        double[] averages = reduced.Averages(costs);
        double[] values = reduced.ExpectedSums([.. costs.Zip(averages, (cost, average) => cost - average)], _values);
        double most = Trapped * costs.Max(Math.Abs);
        if (!Array.TrueForAll(values, value => Math.Abs(value) <= most))
            return false;
        _values = [.. values.Zip(averages, (value, average) => value - values[0] + Horizon * Beyond(average))];
        return true;

        double Beyond(double average) => Math.Abs(average - averages[0]) > Tie * Scale ? average - averages[0] : 0;
    }

    private int[] FirstOfTied()
    {
        int[] first = _process.FirstActions[..^1];
        for (int state = 0; state < first.Length; state++)
        {
            double allowed = Tie * Scale + RoundingError(state);
            while (first[state] < _greedy[state] && !IsTied(state, first[state], allowed))
                first[state]++;
        }

        return first;
    }

    private bool IsTied(int state, int action, double allowed) =>
        _costs[action] + _process.Transitions.Dot(action, _values) - _values[state] <= _residuals[state] + allowed
        && Rise(state, action) <= allowed;
}
