using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// A Markov chain whose steps stay within a band. It solves π = πP by the recurrence of <see cref="StateReduction"/>,
/// from the last state down, which keeps the band. Even tiny probabilities keep their relative accuracy.
/// </summary>
internal sealed class BandedChain
{
    // 320 MB of doubles.
    private const long MostEntries = 40_000_000;

    // Weights are rescaled past this, so that a product of two stays finite.
    private const double LargestWeight = 1e150;

    // Smaller entries change nothing, and their products are denormal, which is very slow.
    private const double Negligible = 1e-120;

    private readonly int _states;
    private readonly int _down;
    private readonly int _up;
    private readonly int _width;
    private readonly double[] _entries;
    private readonly double[] _leaving;
    private readonly WorkBudget _budget;

    /// <summary>A step goes at most so many states down and up.</summary>
    public BandedChain(int states, int down, int up, WorkBudget budget)
    {
        _states = states;
        _down = down;
        _up = up;
        _width = down + up + 1;
        _budget = budget;
        if ((long)states * _width > MostEntries)
            throw new ChainTooLargeException();
        _entries = new double[states * _width];
        _leaving = new double[states];
    }

    public ref double this[int from, int to] => ref _entries[from * _width + to - from + _down];

    /// <summary>The stationary distribution. The chain is used up.</summary>
    public double[] Stationary()
    {
        double[] weights = new double[_states];
        int root = Math.Max(Reduce(new double[_states], weights), 0);
        weights[root] = 1;
        for (int state = root + 1; state < _states; state++)
        {
            weights[state] = Inflow(weights, state) / _leaving[state];
            if (weights[state] > LargestWeight)
            {
                double scale = 1 / weights[state];
                for (int i = 0; i <= state; i++)
                    weights[i] *= scale;
            }
        }

        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>
    /// The expected visits to each state, x = source + x·P, of a chain that ends with probability
    /// <paramref name="ending"/> at each step. Null if it may never end. The chain is used up.
    /// </summary>
    public double[]? Visits(double[] source, double[] ending)
    {
        double[] visits = [.. source];
        if (Reduce([.. ending], visits) >= 0)
            return null;
        for (int state = 0; state < _states; state++)
            visits[state] = (visits[state] + Inflow(visits, state)) / _leaving[state];
        return visits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<double> to, ReadOnlySpan<double> from, double factor)
    {
        int i = 0;
        for (; i <= from.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(to[i..]) + new Vector<double>(from[i..]) * factor).CopyTo(to[i..]);
        for (; i < from.Length; i++)
            to[i] += from[i] * factor;
    }

    /// <summary>Removes states from the top, up to one that leads nowhere lower. Returns that, or −1.</summary>
    private int Reduce(double[] ending, double[] source)
    {
        for (int state = _states - 1; state >= 0; state--)
        {
            int lowest = Math.Max(state - _down, 0);
            while (lowest < state && this[state, lowest] < Negligible)
                lowest++;
            Span<double> row = _entries.AsSpan(state * _width + lowest - state + _down, state - lowest);
            double leaving = ending[state];
            foreach (ref double entry in row)
            {
                entry = entry < Negligible ? 0 : entry;
                leaving += entry;
            }

            if (leaving == 0)
                return state;

            _leaving[state] = leaving;
            AddScaled(source.AsSpan(lowest, row.Length), row, source[state] / leaving);
            long work = 0;
            for (int from = Math.Max(state - _up, 0); from < state; from++)
            {
                double share = this[from, state];
                if (share < Negligible)
                    continue;
                AddScaled(_entries.AsSpan(from * _width + lowest - from + _down, row.Length), row, share / leaving);
                ending[from] += share / leaving * ending[state];
                work += row.Length;
            }

            _budget.Spend(work);
        }

        return -1;
    }

    private double Inflow(double[] weights, int state)
    {
        double inflow = 0;
        for (int from = Math.Max(state - _up, 0); from < state; from++)
            inflow += weights[from] * this[from, state];
        return inflow;
    }
}
