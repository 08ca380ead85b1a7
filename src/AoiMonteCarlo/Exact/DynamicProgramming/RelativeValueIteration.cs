using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The Bellman operator of a decision process: (Th)(s) = min over a of c(s, a) + Σ P(s′ | s, a)·h(s′).
/// </summary>
internal interface IBellmanOperator
{
    /// <summary>What applying it takes, in steps of a sparse chain.</summary>
    double Steps { get; }

    /// <summary>Sets the residuals Th − h.</summary>
    void Apply(double[] values, double[] residuals, SolverThreads threads);
}

/// <summary>
/// Relative value iteration for the least long-run average cost. Each sweep is h ← h + τ·(Th − h − (Th − h)(s₀)), where
/// the damping τ is the aperiodicity transformation. For any h, min(Th − h) ≤ g ≤ max(Th − h), so it ends when these
/// bounds have met. Anderson acceleration shortens the way on slow chains.
/// </summary>
/// <param name="values">The first h, which is used up.</param>
internal sealed class RelativeValueIteration(
    IBellmanOperator bellman,
    CostScale scale,
    double[] values,
    WorkBudget budget
)
{
    // The bounds meet to this share of the scale of the costs.
    private const double Tolerance = 3e-8;

    // What rounding leaves unsure of a state's value, as a share of it.
    private const double Rounding = 1e-13;

    // Part of each step is left out, which keeps the values of a periodic chain from oscillating for ever.
    private const double Damping = 0.8;

    // The values are accelerated after so many sweeps, from so many such rounds.
    private const int SweepsPerRound = 5;
    private const int RoundsMixed = 6;

    // Bounds that keep more than this share of their gap in a round are not drawing nearer.
    private const double Nearer = 1 - 1e-6;

    // What even a sweep over a few states takes.
    private const int StepsPerSweep = 500;
    private const int StatesAtOnce = 1 << 14;

    private readonly AndersonAcceleration _acceleration = new(RoundsMixed);
    private readonly (double Lower, double Upper)[] _bounds = new (double, double)[
        SolverThreads.Stretches(values.Length, StatesAtOnce)
    ];
    private double _leastGap = double.PositiveInfinity;

    public double[] Values { get; } = values;

    /// <summary>Th − h by state, which tends to the gain.</summary>
    public double[] Residuals { get; } = new double[values.Length];

    public long Sweeps { get; private set; }

    /// <summary>Between the bounds, beyond what rounding explains.</summary>
    public double Gap { get; private set; } = double.PositiveInfinity;

    /// <summary>The gap that the bounds may keep.</summary>
    public double Allowed => Tolerance * scale.At(Residuals[0]);

    public double RoundingError(int state) => Rounding * (Math.Abs(Values[state]) + Math.Abs(Residuals[state]));

    /// <summary>Actions of a state that differ by no more are tied.</summary>
    public double Tie(int state) => 2 * (Allowed + RoundingError(state));

    /// <summary>Works out the next values and their residuals, and tells whether the bounds have met.</summary>
    public bool Sweep()
    {
        if (Sweeps > 0)
            budget.Threads.InStretches(Values.Length, StatesAtOnce, Step);
        if (Sweeps++ % SweepsPerRound == 0)
            Accelerate();
        budget.SpendOnSteps(bellman.Steps + StepsPerSweep);
        bellman.Apply(Values, Residuals, budget.Threads);
        budget.Threads.InStretches(Values.Length, StatesAtOnce, FindBounds);
        Gap = _bounds.Max(stretch => stretch.Upper) - _bounds.Min(stretch => stretch.Lower);
        return Gap <= Allowed;
    }

    public AverageCostSolution SolutionWith(int[] policy) =>
        new(policy, Residuals[0], Residuals.Min(), Residuals.Max(), Values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(int stretch, int first, int end)
    {
        (double[] values, double[] residuals, double ofFirst) = (Values, Residuals, Residuals[0]);
        int state = first;
        for (; state + Vector<double>.Count <= end; state += Vector<double>.Count)
        {
            Vector<double> change = Damping * (new Vector<double>(residuals, state) - new Vector<double>(ofFirst));
            (new Vector<double>(values, state) + change).CopyTo(values, state);
        }

        for (; state < end; state++)
            values[state] += Damping * (residuals[state] - ofFirst);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBounds(int stretch, int first, int end)
    {
        (double[] values, double[] residuals) = (Values, Residuals);
        (Vector<double> lowers, Vector<double> uppers) = (new(double.PositiveInfinity), new(double.NegativeInfinity));
        Vector<double> nans = default;
        int state = first;
        for (; state + Vector<double>.Count <= end; state += Vector<double>.Count)
        {
            Vector<double> residual = new(residuals, state);
            Vector<double> error = Rounding * (Vector.Abs(new Vector<double>(values, state)) + Vector.Abs(residual));
            (lowers, uppers) = (Vector.MinNative(lowers, residual + error), Vector.MaxNative(uppers, residual - error));
            nans += error - error;
        }

        (double lower, double upper) = (Vector.Sum(nans) + lowers[0], uppers[0]);
        for (int lane = 1; lane < Vector<double>.Count; lane++)
            (lower, upper) = (Math.Min(lower, lowers[lane]), Math.Max(upper, uppers[lane]));
        for (; state < end; state++)
            (lower, upper) = (
                Math.Min(lower, residuals[state] + RoundingError(state)),
                Math.Max(upper, residuals[state] - RoundingError(state))
            );
        _bounds[stretch] = double.IsFinite(upper - lower)
            ? (lower, upper)
            : throw new ChainTooLargeException(ChainTooLargeException.Overflows);
    }

    /// <summary>
    /// It may lead astray while actions still change, so it is kept up only while the bounds draw nearer.
    /// </summary>
    private void Accelerate()
    {
        if (Gap > Nearer * _leastGap)
            _acceleration.Forget();
        _leastGap = Math.Min(Gap, _leastGap);
        _acceleration.Advance(Values);
    }
}
