using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The states kept by a truncation: a range on each axis.</summary>
internal readonly record struct StateBox(ChainState Low, ChainState High)
{
    public static StateBox From(Func<int, int> low, Func<int, int> high) =>
        new(new(low(0), low(1), low(2)), new(high(0), high(1), high(2)));

    public long Extent(int axis) => (long)High[axis] - Low[axis] + 1;

    public ChainState Clamp(ChainState state) =>
        new(
            Math.Clamp(state.Queue, Low.Queue, High.Queue),
            Math.Clamp(state.Battery, Low.Battery, High.Battery),
            Math.Clamp(state.Memory, Low.Memory, High.Memory)
        );

    public StateBox Union(StateBox other)
    {
        StateBox self = this;
        return From(
            axis => Math.Min(self.Low[axis], other.Low[axis]),
            axis => Math.Max(self.High[axis], other.High[axis])
        );
    }

    public bool Holds(ChainState state) => Clamp(state) == state;
}

/// <summary>A step of a chain. In a chain that moves a slot at a time, it tells if the age was reset.</summary>
internal readonly record struct Transition(ChainState To, double Probability, bool Updated);

/// <summary>The chain on the states of a box that a start reaches. A step out of it lands on its edge.</summary>
internal sealed class BoxedChain
{
    // Every cell of the box takes an integer, reachable or not.
    private const long MostCells = 16_000_000;

    // More states than this have a band too wide for memory anyway.
    private const int MostStates = 1_500_000;

    // What finding a state and each of its steps cost, in the budget's multiply-adds.
    private const double WorkPerState = 2000;
    private const double WorkPerStep = 150;

    // Likewise for following the age's tail by one slot, and for each state in that.
    private const double WorkPerTailSlot = 1000;
    private const double WorkPerTailState = 300;

    private readonly Func<ChainState, Transition[]> _steps;
    private readonly WorkBudget _budget;
    private readonly int[] _numbers;
    private int _down;
    private int _up;

    public BoxedChain(StateBox box, ChainState start, Func<ChainState, Transition[]> steps, WorkBudget budget)
    {
        Box = box;
        _steps = steps;
        _budget = budget;
        if ((double)box.Extent(0) * box.Extent(1) * box.Extent(2) > MostCells)
            throw new ChainTooLargeException();
        _numbers = new int[box.Extent(0) * box.Extent(1) * box.Extent(2)];
        (States, int[] reach) = Explore(box.Clamp(start));

        SortForNarrowBand(reach);
        for (int i = 0; i < States.Length; i++)
            Number(States[i]) = i;
        MeasureBand();
        Weights = Matrix(withUpdates: true, out _).Stationary();
    }

    public StateBox Box { get; }

    public ChainState[] States { get; }

    /// <summary>The stationary probability of each state.</summary>
    public double[] Weights { get; }

    public IEnumerable<(ChainState State, double Mass)> Distribution => States.Zip(Weights);

    public ChainState Likeliest => Distribution.MaxBy(cell => cell.Mass).State;

    /// <summary>The probability per step of leaving the box, below and above each axis.</summary>
    public (double[] Below, double[] Above) Escapes()
    {
        double[] below = new double[ChainState.Axes];
        double[] above = new double[ChainState.Axes];
        for (int from = 0; from < States.Length; from++)
        {
            foreach (Transition step in _steps(States[from]))
            {
                for (int axis = 0; axis < ChainState.Axes; axis++)
                {
                    if (step.To[axis] < Box.Low[axis])
                        below[axis] += Weights[from] * step.Probability;
                    else if (step.To[axis] > Box.High[axis])
                        above[axis] += Weights[from] * step.Probability;
                }
            }
        }

        return (below, above);
    }

    /// <summary>The mean age, from x = π + x·P₀, with P₀ the steps with no update and x(s) = E[A; s].</summary>
    public double? MeanAge() => Matrix(withUpdates: false, out double[] updates).Visits(Weights, updates)?.Sum();

    /// <summary>P[A > k] for k = 0, 1, 2 and so on, which is the chance of k slots with no update.</summary>
    public IEnumerable<double> AgeTails()
    {
        for (double[] mass = Weights; ; )
        {
            yield return mass.Sum();
            _budget.Spend(WorkPerTailState * States.Length + WorkPerTailSlot);
            double[] next = new double[States.Length];
            for (int from = 0; from < States.Length; from++)
            {
                foreach (Transition step in _steps(States[from]))
                    next[Number(step.To)] += step.Updated ? 0 : mass[from] * step.Probability;
            }

            mass = next;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Number(ChainState state)
    {
        state = Box.Clamp(state);
        long row = (state.Queue - Box.Low.Queue) * Box.Extent(1) + state.Battery - Box.Low.Battery;
        return ref _numbers[row * Box.Extent(2) + state.Memory - Box.Low.Memory];
    }

    private (ChainState[] States, int[] Reach) Explore(ChainState start)
    {
        List<ChainState> found = [start];
        int[] reach = new int[ChainState.Axes];
        Number(start) = 1;
        for (int i = 0; i < found.Count; i++)
        {
            Transition[] steps = _steps(found[i]);
            _budget.Spend(WorkPerStep * steps.Length + WorkPerState);
            foreach (Transition step in steps)
            {
                ChainState to = Box.Clamp(step.To);
                for (int axis = 0; axis < ChainState.Axes; axis++)
                    reach[axis] = Math.Max(reach[axis], Math.Abs(to[axis] - found[i][axis]));
                if (Number(to) == 0)
                    found.Add(to);
                Number(to) = 1;
            }

            if (found.Count > MostStates)
                throw new ChainTooLargeException();
        }

        return ([.. found], reach);
    }

    /// <summary>The band is narrowest with that axis outermost which is longest beside the steps along it.</summary>
    private void SortForNarrowBand(int[] reach)
    {
        int[] axes = [.. Enumerable.Range(0, ChainState.Axes).OrderByDescending(LengthInSteps)];
        Array.Sort(Array.ConvertAll(States, Place), States);

        double LengthInSteps(int axis) => (double)Box.Extent(axis) / Math.Max(reach[axis], 1);

        long Place(ChainState state) =>
            axes.Aggregate(0L, (place, axis) => place * Box.Extent(axis) + state[axis] - Box.Low[axis]);
    }

    private void MeasureBand()
    {
        for (int from = 0; from < States.Length; from++)
        {
            foreach (Transition step in _steps(States[from]))
            {
                int rise = Number(step.To) - from;
                _down = Math.Max(_down, -rise);
                _up = Math.Max(_up, rise);
            }
        }
    }

    private BandedChain Matrix(bool withUpdates, out double[] leftOut)
    {
        BandedChain matrix = new(States.Length, _down, _up, _budget);
        leftOut = new double[States.Length];
        for (int from = 0; from < States.Length; from++)
        {
            foreach (Transition step in _steps(States[from]))
            {
                if (withUpdates || !step.Updated)
                    matrix[from, Number(step.To)] += step.Probability;
                else
                    leftOut[from] += step.Probability;
            }
        }

        return matrix;
    }
}
