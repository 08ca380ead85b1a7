using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Breadth-first search for the states that some starts reach, and their steps. Threads play the slots, and one numbers
/// the new states, so the numbering is always the same.
/// </summary>
internal sealed class ReachabilitySearch(
    StateSpace space,
    Cutoffs cutoffs,
    ChainBudget budget,
    Projection? projection = null
)
{
    // The first stretches are short, since one state may have thousands of outcomes.
    private const int MostInStretch = 512;
    private const int OutcomesInStretch = 1 << 15;
    private const int StretchesAtOnce = 32;

    private readonly ConcurrentBag<Player> _players = [];
    private readonly RowsBuilder _rows = new();
    private readonly List<int> _firstActions = [];
    private readonly List<double> _costs = [];
    private readonly List<short> _choices = [];
    private double _outcomes;

    public StateSet States { get; } = new(space.Parts.Length);

    /// <summary>By part, whether a start or any step passes its cut-off, however unlikely or early.</summary>
    public bool[] Passes { get; } = new bool[space.Parts.Length];

    /// <summary>The chain under the state space's policy.</summary>
    /// <exception cref="ChainTooLargeException">It passes a limit.</exception>
    public SparseRows Chain(double[] start)
    {
        Explore([start], actions: null);
        return _rows.Finish();
    }

    /// <summary>
    /// The process in which any action may be taken, with the cost of each and its place among the sets.
    /// </summary>
    /// <inheritdoc cref="Chain" path="/exception"/>
    public (MarkovDecisionProcess Process, double[] Costs, short[] Choices) Process(
        double[][] starts,
        ActionSet actions
    )
    {
        Explore(starts, actions);
        return (new([.. _firstActions, _costs.Count], _rows.Finish()), [.. _costs], [.. _choices]);
    }

    private void Explore(double[][] starts, ActionSet? actions)
    {
        foreach (double[] start in starts)
        {
            Keep(start);
            States.Add(start);
        }

        Stretch[] stretches = [.. Enumerable.Range(0, StretchesAtOnce).Select(_ => new Stretch())];
        for (int done = 0; done < States.Count; )
        {
            int first = done;
            int length = (int)Math.Clamp(OutcomesInStretch * (double)done / (_outcomes + 1), 1, MostInStretch);
            int count = Math.Min(States.Count - done, length * StretchesAtOnce);
            budget.Work.Threads.InStretches(count, length, (number, from, to) =>
                Play(first + from, first + to, actions, stretches[number])
            );
            foreach (Stretch stretch in stretches.AsSpan(0, SolverThreads.Stretches(count, length)))
                Take(stretch);
            done += count;
            budget.Admit(space, States, _rows.Steps);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(double[] state)
    {
        projection?.Freeze(state);
        cutoffs.NotePasses(state, Passes);
        cutoffs.Keep(state);
        projection?.Lump(state, nodes: []);
    }

    private void Play(int first, int end, ActionSet? actions, Stretch into)
    {
        Player player = _players.TryTake(out Player? free) ? free : new(this, new(space), cutoffs, actions);
        for (int state = first; state < end; state++)
            player.Play(state, into);
        _players.Add(player);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(Stretch stretch)
    {
        ReadOnlySpan<double> unknown = CollectionsMarshal.AsSpan(stretch.Unknown);
        int step = 0;
        foreach (Row row in stretch.Rows)
        {
            for (; step < row.End; step++)
            {
                (int state, double chance) = stretch.Steps[step];
                if (state == StateSet.Missing)
                {
                    state = States.Add(unknown[..States.Width]);
                    unknown = unknown[States.Width..];
                }

                _rows.Add(state, chance);
            }

            _rows.EndRow();
            if (row.Cost is not double cost)
                continue;
            if (row.Choice == 0)
                _firstActions.Add(_costs.Count);
            _costs.Add(cost);
            _choices.Add(row.Choice);
        }

        _outcomes += step;
        budget.SpendOnOutcomes(space, step);
        stretch.Clear();
    }

    /// <summary>A state's steps, or those of one of its choices, which then has a cost.</summary>
    private readonly record struct Row(int End, short Choice, double? Cost);

    /// <summary>The rows of some states. A step to a state that has no number yet has its values in turn.</summary>
    private sealed class Stretch
    {
        public List<Row> Rows { get; } = [];

        public List<(int State, double Chance)> Steps { get; } = [];

        public List<double> Unknown { get; } = [];

        public void Clear()
        {
            Rows.Clear();
            Steps.Clear();
            Unknown.Clear();
        }
    }

    private sealed class Player(ReachabilitySearch search, Slot slot, Cutoffs cutoffs, ActionSet? actions)
    {
        private readonly double[] _kept = new double[search.States.Width];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Play(int state, Stretch into)
        {
            slot.Enter(search.States[state]);
            if (actions is null)
            {
                PlayRow(choice: 0, into);
                return;
            }

            slot.FindAble();
            for (short choice = 0; choice < actions.Sets.Length; choice++)
            {
                if ((actions.Sets[choice] & ~slot.Able) != 0)
                    continue;
                slot.Choose(actions.Sets[choice]);
                PlayRow(choice, into);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void PlayRow(short choice, Stretch into)
        {
            (double cost, int steps, int unknown) = (0, into.Steps.Count, into.Unknown.Count);
            while (double.IsFinite(cost) && slot.TryPlay())
            {
                cost += (actions?.Cost(slot, cutoffs) ?? 0) * slot.Tree.Probability;
                slot.Next.CopyTo(_kept, 0);
                search.Keep(_kept);
                into.Steps.Add((search.States.Find(_kept), slot.Tree.Probability));
                if (into.Steps[^1].State == StateSet.Missing)
                    into.Unknown.AddRange(_kept);
            }

            // An infinite cost forbids the choice, which so leads nowhere.
            if (!double.IsFinite(cost))
            {
                CollectionsMarshal.SetCount(into.Steps, steps);
                CollectionsMarshal.SetCount(into.Unknown, unknown);
            }

            into.Rows.Add(new(into.Steps.Count, choice, actions is null ? null : cost));
        }
    }
}
