using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// One level of multilevel aggregation, which is multigrid for π = πP. Gauss–Seidel sweeps,
/// π(j) = Σ π(i)·P(i, j) / (1 − P(j, j)) over i ≠ j, even out neighbours. The <see cref="AggregatedChain"/> moves
/// probability further, so that a slow chain takes hardly longer than a quick one.
/// </summary>
internal sealed class MultilevelAggregation
{
    // A chain of so few states is solved outright.
    private const int FewStates = 40;

    // A coarser chain with under this share of the steps is gone through twice, and all levels still cost little.
    private const double WorthTwoCycles = 0.45;

    // Before and after each correction.
    private const int OverCorrectingSweeps = 2;
    private const int PlainSweeps = 5;

    // No state's mass falls below this, so that each keeps its steps and no product of two is denormal.
    private const double LeastMass = 1e-140;

    private readonly SparseRows _into;
    private readonly double[] _leaving;
    private readonly bool _overCorrects;
    private readonly WorkBudget _budget;
    private (AggregatedChain Chain, MultilevelAggregation Level, double[] Mass)? _coarser;

    /// <param name="into">The steps into each state from the others.</param>
    /// <param name="overCorrects">Whether to go beyond each correction, which is faster and may not settle.</param>
    public MultilevelAggregation(SparseRows into, bool overCorrects, WorkBudget budget)
    {
        (_into, _overCorrects, _budget, _leaving) = (into, overCorrects, budget, new double[into.Count]);
        SumLeaving();
    }

    /// <summary>Makes the next cycle choose its groups anew, from the mass that it is given.</summary>
    public void Regroup() => _coarser = null;

    /// <summary>Brings a guess nearer to the stationary distribution, at about the same total.</summary>
    public void Cycle(double[] mass)
    {
        if (mass.Length <= FewStates)
        {
            SolveOutright(mass);
            return;
        }

        Smooth(mass);
        (AggregatedChain groups, MultilevelAggregation level, double[] coarse) = _coarser ??= Coarsen(mass);
        _budget.SpendOnSteps(_into.Steps);
        groups.Restrict(mass, coarse, _budget.Threads);
        level.SumLeaving();
        level.Cycle(coarse);
        if (coarse.Length > FewStates && groups.Into.Steps < WorthTwoCycles * _into.Steps)
            level.Cycle(coarse);
        groups.Prolong(coarse, mass, _overCorrects);
        Smooth(mass);
    }

    /// <summary>Gauss and Seidel's: each state in turn gets the mass that balances what flows into it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Smooth(double[] mass)
    {
        for (int sweep = 0; sweep < (_overCorrects ? OverCorrectingSweeps : PlainSweeps); sweep++)
        {
            _budget.SpendOnSteps(_into.Steps);
            for (int state = 0; state < mass.Length; state++)
                mass[state] = Math.Clamp(_into.Dot(state, mass) / _leaving[state], LeastMass, 1 / LeastMass);
        }
    }

    private (AggregatedChain, MultilevelAggregation, double[]) Coarsen(double[] mass)
    {
        AggregatedChain groups = new(_into, Aggregates.Of(_into, mass));
        return (groups, new(groups.Into, _overCorrects, _budget), new double[groups.Into.Count]);
    }

    private void SolveOutright(double[] mass)
    {
        int likeliest = Array.IndexOf(mass, mass.Max());
        double[] weights = StateReduction.Try(_into, areInto: true, [likeliest], double.MaxValue, _budget)!.Weights();
        double scale = mass.Sum() / weights.Sum();
        for (int state = 0; state < mass.Length; state++)
            mass[state] = Math.Max(weights[state] * scale, LeastMass);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumLeaving()
    {
        Array.Fill(_leaving, LeastMass);
        (int[] sources, double[] chances, double[] leaving) = (_into.States, _into.Chances, _leaving);
        for (int step = 0; step < sources.Length; step++)
            leaving[sources[step]] += chances[step];
    }
}
