namespace AoiMonteCarlo.Exact;

/// <summary>Moves and grows a box of states until next to no probability leaves it.</summary>
internal sealed class BoxTruncation(TransitionLaw law, WorkBudget budget)
{
    // The most that may leave a side in the time that a walk takes to cross the box, which is its length squared.
    private const double Tolerance = 1e-7;

    // Strides double, so a box that has not come to rest by then is chasing something that has no long run.
    private const int MostRounds = 80;

    // Small enough that a wrong guess costs nothing.
    private const int FirstStride = 8;

    // A side moves in over levels with less than this share of what may escape, so that it need not move out again.
    private const double EmptyShare = 1e-3;

    // A tail's fall is measured over this part of the box, away from the mass that piles up at its edge.
    private const int TailParts = 8;

    // A stride aims at an escape this many times under the tolerance, since the larger box is allowed less.
    private const double Overshoot = 30;

    // A few hundred megabytes of steps, where a state's entry takes the room of so many more.
    private const long MostCachedSteps = 6_000_000;
    private const int StepsPerEntry = 4;

    private readonly Dictionary<ChainState, Transition[]> _known = [];
    private long _cachedSteps;

    public UpdateCycle Cycle { get; } = new(law, budget);

    public BoxedChain Solve(ChainState guess)
    {
        long[] strides = [FirstStride, FirstStride, FirstStride];
        return Solve(Widen(new(guess, guess), strides, strides), guess);
    }

    /// <summary>With <paramref name="keepAll"/> the box only grows, so the thin way between modes stays in.</summary>
    public BoxedChain Solve(StateBox box, ChainState start, bool keepAll = false)
    {
        long[] down = new long[ChainState.Axes];
        long[] up = new long[ChainState.Axes];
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
            start = chain.Likeliest;
            box = Widen(box, down, up);
            ForgetOutside(box);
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

    /// <summary>How far to move the side at the marginal's end: out if too much escapes, in if it is empty.</summary>
    private static long Stride(double escaping, double allowed, long last, double[] marginal, bool keepAll)
    {
        if (escaping <= allowed)
            return keepAll ? 0 : -EmptyLevels(marginal, allowed * EmptyShare);

        // A tail that already falls shows how much further it needs. Otherwise the stride doubles.
        long doubled = Math.Max(2 * last, Math.Max(FirstStride, marginal.Length / 2));
        if (FallPerLevel(marginal) is not double fall)
            return doubled;
        return (long)Math.Clamp(Math.Log(Overshoot * escaping / allowed) / fall + 1, 2, 2 * doubled);
    }

    /// <summary>The levels at the end with next to no mass, less one that is kept as the edge.</summary>
    private static int EmptyLevels(double[] marginal, double negligible)
    {
        int edge = Array.FindLastIndex(marginal, mass => mass > negligible) + 1;
        return Math.Max(marginal.Length - 1 - edge, 0);
    }

    /// <summary>In natural logarithms, or null if the tail does not fall yet.</summary>
    private static double? FallPerLevel(double[] marginal)
    {
        int span = Math.Max(marginal.Length / TailParts, 1);
        if (marginal.Length <= 2 * span + 1)
            return null;
        double inner = marginal[^(2 * span + 1)];
        double outer = marginal[^(span + 1)];
        return outer >= inner || outer == 0 ? null : Math.Log(inner / outer) / span;
    }

    private StateBox Widen(StateBox box, long[] down, long[] up) =>
        StateBox.From(
            axis => (int)Math.Max(box.Low[axis] - down[axis], law.Least[axis]),
            axis => (int)Math.Min(box.High[axis] + up[axis], law.Most[axis])
        );

    private void ForgetOutside(StateBox box)
    {
        foreach ((ChainState state, Transition[] steps) in _known.Where(entry => !box.Holds(entry.Key)).ToArray())
        {
            _known.Remove(state);
            _cachedSteps -= steps.Length + StepsPerEntry;
        }
    }

    private Transition[] Steps(ChainState from)
    {
        if (_known.TryGetValue(from, out Transition[]? steps))
            return steps;
        steps = law.Rule.LooksAtAge ? ToNextUpdate(from) : ToNextSlot(from);
        _cachedSteps += steps.Length + StepsPerEntry;
        if (_cachedSteps > MostCachedSteps)
            throw new ChainTooLargeException();
        return _known[from] = steps;
    }

    private Transition[] ToNextUpdate(ChainState from) =>
        Array.ConvertAll(Cycle.Follow([(from, 1)]), landing => new Transition(
            landing.State,
            landing.Mass,
            Updated: true
        ));

    private Transition[] ToNextSlot(ChainState from)
    {
        Collector collector = new([]);
        law.Step(from, age: 1, mass: 1, ref collector);
        return [.. collector.Steps];
    }

    private readonly record struct Collector(List<Transition> Steps) : ISlotSink
    {
        public void Add(ChainState next, bool updated, double mass) => Steps.Add(new(next, mass, updated));
    }
}
