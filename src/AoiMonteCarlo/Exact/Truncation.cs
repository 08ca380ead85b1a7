namespace AoiMonteCarlo.Exact;

/// <summary>Moves and grows a box of states until next to no probability leaves it.</summary>
internal sealed class Truncation(SlotLaw law, WorkBudget budget)
{
    /// <summary>The most that may leave a side per step, times the box's length squared, which is how long a walk takes to cross it.</summary>
    private const double Tolerance = 1e-7;

    private const int MostRounds = 80,
        FirstStride = 8;
    private const long MostCachedSteps = 6_000_000;

    private readonly Dictionary<ChainState, Transition[]> _known = [];
    private long _cachedSteps;

    public UpdateCycle Cycle { get; } = new(law, budget);

    public BoxedChain Solve(ChainState guess) =>
        Solve(
            Widen(new(guess, guess), [FirstStride, FirstStride, FirstStride], [FirstStride, FirstStride, FirstStride]),
            guess
        );

    /// <summary>With <paramref name="keepAll"/> the box only grows, so that the thin way between two modes stays in it.</summary>
    public BoxedChain Solve(StateBox box, ChainState start, bool keepAll = false)
    {
        long[] down = new long[ChainState.Axes],
            up = new long[ChainState.Axes];
        for (int round = 0; round < MostRounds; round++)
        {
            BoxedChain chain = new(box, start, Steps, budget);
            (double[] below, double[] above) = chain.Escapes();
            for (int axis = 0; axis < ChainState.Axes; axis++)
            {
                double[] marginal = Marginal(chain, axis);
                double allowed = Tolerance / ((double)box.Extent(axis) * box.Extent(axis));
                down[axis] = Stride(below[axis], allowed, down[axis], [.. marginal.Reverse()], keepAll);
                up[axis] = Stride(above[axis], allowed, up[axis], marginal, keepAll);
            }

            if (down.Concat(up).All(stride => stride <= 0))
                return chain;
            start = chain.States[Array.IndexOf(chain.Weights, chain.Weights.Max())];
            box = Widen(box, down, up);
            foreach (ChainState left in _known.Keys.Where(state => !box.Holds(state)).ToArray())
                _cachedSteps -= _known.Remove(left, out Transition[]? steps) ? steps.Length + 4 : 0;
        }

        throw new ChainTooLargeException();
    }

    private static double[] Marginal(BoxedChain chain, int axis)
    {
        double[] marginal = new double[chain.Box.Extent(axis)];
        foreach ((ChainState state, double mass) in chain.Distribution)
            marginal[state[axis] - chain.Box.Low[axis]] += mass;
        return marginal;
    }

    /// <summary>How far to move the side at the end of <paramref name="marginal"/>: outwards if too much escapes, inwards over what is empty.</summary>
    private static long Stride(double escaping, double allowed, long last, double[] marginal, bool keepAll)
    {
        if (escaping <= allowed)
            return keepAll
                ? 0
                : Math.Min(Array.FindLastIndex(marginal, mass => mass > allowed * 1e-3) + 2 - marginal.Length, 0);

        // A tail that already falls shows how much further it needs. Otherwise the stride doubles.
        long doubled = Math.Max(2 * last, Math.Max(FirstStride, marginal.Length / 2));
        int span = Math.Max(marginal.Length / 8, 1);
        if (
            marginal.Length <= 2 * span + 1
            || marginal[^(span + 1)] >= marginal[^(2 * span + 1)]
            || marginal[^(span + 1)] == 0
        )
            return doubled;
        double fall = Math.Log(marginal[^(2 * span + 1)] / marginal[^(span + 1)]) / span;
        return (long)Math.Clamp(Math.Log(30 * escaping / allowed) / fall + 1, 2, 2 * doubled);
    }

    private StateBox Widen(StateBox box, long[] down, long[] up) =>
        StateBox.From(
            axis => (int)Math.Max(box.Low[axis] - down[axis], law.Least[axis]),
            axis => (int)Math.Min(box.High[axis] + up[axis], law.Most[axis])
        );

    private Transition[] Steps(ChainState from)
    {
        if (_known.TryGetValue(from, out Transition[]? steps))
            return steps;
        if (law.Rule.LooksAtAge)
        {
            steps = Array.ConvertAll(Cycle.Follow([(from, 1)]), landing => new Transition(
                landing.State,
                landing.Mass,
                Updated: true
            ));
        }
        else
        {
            Collector collector = new([]);
            law.Step(from, 1, 1, ref collector);
            steps = [.. collector.Steps];
        }

        if ((_cachedSteps += steps.Length + 4) > MostCachedSteps)
            throw new ChainTooLargeException();
        return _known[from] = steps;
    }

    private readonly record struct Collector(List<Transition> Steps) : ISlotSink
    {
        public void Add(ChainState next, bool updated, double mass) => Steps.Add(new(next, mass, updated));
    }
}
