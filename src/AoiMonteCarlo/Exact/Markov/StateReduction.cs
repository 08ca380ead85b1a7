using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// State reduction after Grassmann, Taksar and Heyman, on a sparse chain. Removing a state k makes
/// P(i, j) += P(i, k)·P(k, j) / Σ P(k, l), over the l ≠ k that are left. Nothing is subtracted, so it is exact however
/// slow the chain is. The least connected state goes first, until one is left of each closed class.
/// </summary>
internal sealed class StateReduction
{
    // Weights are rescaled past this and no chance of leaving is below its inverse, so a quotient stays finite.
    private const double LargestWeight = 1e150;

    // Each step is in two lists, which makes about 400 MB.
    private const long MostFill = 8_000_000;

    // Removing gets dearer as it goes on, but for the last states, which are all connected and ever fewer.
    private const double CheapestShareOfRest = 0.3;

    // The budget is asked after so much work.
    private const double WorkAtOnce = 1e6;

    private readonly List<Step>[] _from;

    // Once a state is removed, these have the chances of the steps into it that were left then.
    private readonly List<Step>[] _into;
    private readonly int[] _sources;
    private readonly int[] _places;
    private readonly double[] _leaving;
    private readonly List<int> _order = [];
    private readonly List<int> _roots = [];
    private long _fill;

    private StateReduction(int states)
    {
        _from = [.. Enumerable.Range(0, states).Select(_ => new List<Step>())];
        _into = [.. Enumerable.Range(0, states).Select(_ => new List<Step>())];
        (_sources, _places, _leaving) = (new int[states], new int[states], new double[states]);
    }

    /// <summary>The steps that were touched.</summary>
    public double Work { get; private set; }

    /// <summary>Null if it would take more than so much work.</summary>
    /// <param name="rows">The steps from each state, or with <paramref name="areInto"/> into it.</param>
    /// <param name="last">States to keep until the end. Values are most accurate if they are likely ones.</param>
    /// <param name="mostWork">In steps touched.</param>
    /// <param name="budget">Pays for the work, whether or not it is finished.</param>
    public static StateReduction? Try(SparseRows rows, bool areInto, int[] last, double mostWork, WorkBudget budget)
    {
        StateReduction reduction = new(rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            for (int step = rows.Starts[row]; step < rows.Starts[row + 1]; step++)
            {
                (int from, int to) = areInto ? (rows.States[step], row) : (row, rows.States[step]);
                if (from != to)
                    reduction.Connect(from, to, rows.Chances[step]);
            }
        }

        return reduction.RemoveAll(last, mostWork, budget) ? reduction : null;
    }

    /// <summary>In proportion to the long-run shares within each closed class, and 0 elsewhere.</summary>
    public double[] Weights()
    {
        double[] weights = new double[_from.Length];
        _roots.ForEach(root => weights[root] = 1);
        for (int place = _order.Count - 1; place >= 0; place--)
        {
            int state = _order[place];
            weights[state] = Dot(_into[state], weights) / _leaving[state];
            if (weights[state] <= LargestWeight)
                continue;
            double scale = 1 / weights[state];
            foreach (ref double weight in weights.AsSpan())
                weight *= scale;
        }

        return weights;
    }

    /// <summary>The long-run average of a cost, from each state.</summary>
    public double[] Averages(double[] costs)
    {
        double[] totals = ForwardSubstitute(costs);
        double[] slots = ForwardSubstitute(Array.ConvertAll(costs, _ => 1.0));
        return AtEnd(root => totals[root] / slots[root]);
    }

    /// <summary>From each state, the mean value of the state that was left of the class in which it ends.</summary>
    public double[] AtEnd(Func<int, double> value) => BackSubstitute(new double[_from.Length], value);

    /// <summary>The expected sum of a cost until the state that was left of a class, plus that state's value.</summary>
    public double[] ExpectedSums(double[] costs, Func<int, double> value) =>
        BackSubstitute(ForwardSubstitute(costs), value);

    private static double Dot(List<Step> steps, double[] values)
    {
        double sum = 0;
        foreach (Step step in CollectionsMarshal.AsSpan(steps))
            sum += step.Chance * values[step.State];
        return sum;
    }

    /// <summary>Each state's cost with that of the visits to the states which were removed before it.</summary>
    private double[] ForwardSubstitute(double[] costs)
    {
        double[] gathered = [.. costs];
        foreach (int state in _order)
        {
            foreach (Step step in _into[state])
                gathered[step.State] += step.Chance / _leaving[state] * gathered[state];
        }

        return gathered;
    }

    private double[] BackSubstitute(double[] gathered, Func<int, double> atRoot)
    {
        double[] values = new double[gathered.Length];
        _roots.ForEach(root => values[root] = atRoot(root));
        foreach (int state in Enumerable.Reverse(_order))
            values[state] = (gathered[state] + Dot(_from[state], values)) / _leaving[state];
        return values;
    }

    private void Connect(int from, int to, double chance)
    {
        _from[from].Add(new(to, chance));
        _into[to].Add(new(from, 0));
        _sources[to]++;
        _fill++;
    }

    private long CostOf(int state) => (long)_sources[state] * _from[state].Count;

    private bool RemoveAll(int[] last, double mostWork, WorkBudget budget)
    {
        IEnumerable<int> others = Enumerable.Range(0, _from.Length).Except(last);
        PriorityQueue<int, long> cheapest = new(others.Select(state => (state, CostOf(state))));
        double paid = 0;
        while (cheapest.TryDequeue(out int state, out long cost))
        {
            if (CostOf(state) > cost)
            {
                cheapest.Enqueue(state, CostOf(state));
                continue;
            }

            if (Work + CheapestShareOfRest * CostOf(state) * cheapest.Count > mostWork || _fill > MostFill)
                return false;
            Remove(state);
            if (Work - paid < WorkAtOnce)
                continue;
            budget.SpendOnSteps(Work - paid);
            paid = Work;
        }

        Array.ForEach(last, Remove);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Remove(int state)
    {
        if (_from[state].Count == 0)
        {
            _roots.Add(state);
            return;
        }

        double leaving = 0;
        foreach (Step step in CollectionsMarshal.AsSpan(_from[state]))
        {
            leaving += step.Chance;
            _sources[step.State]--;
        }

        _leaving[state] = Math.Max(leaving, 1 / LargestWeight);
        _order.Add(state);
        _into[state].RemoveAll(step => _leaving[step.State] > 0);
        foreach (ref Step step in CollectionsMarshal.AsSpan(_into[state]))
            step.Chance = Bypass(step.State, state);
    }

    /// <summary>Leads the step from one state to another on to where that goes, and returns its chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bypass(int from, int state)
    {
        List<Step> row = _from[from];
        Span<Step> steps = CollectionsMarshal.AsSpan(row);
        for (int place = 0; place < steps.Length; place++)
            _places[steps[place].State] = place;
        double chance = steps[_places[state]].Chance;
        double share = chance / _leaving[state];
        Work += steps.Length + _from[state].Count;
        foreach (Step onward in CollectionsMarshal.AsSpan(_from[state]))
        {
            int place = _places[onward.State];
            if (place < steps.Length && steps[place].State == onward.State)
            {
                steps[place].Chance += share * onward.Chance;
            }
            else if (onward.State != from)
            {
                Connect(from, onward.State, share * onward.Chance);
                steps = CollectionsMarshal.AsSpan(row);
            }
        }

        steps[_places[state]] = steps[^1];
        row.RemoveAt(row.Count - 1);
        return chance;
    }

    private record struct Step(int State, double Chance);
}
