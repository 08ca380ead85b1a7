namespace AoiMonteCarlo.Exact;

/// <summary>
/// Solves the balance equations π = πP of an irreducible chain, which may be periodic: by <see cref="StateReduction"/>
/// where that is cheap, and else by <see cref="MultilevelAggregation"/>. Both are our own, since Math.NET has no direct
/// sparse solver and CSparse is under the LGPL.
/// </summary>
internal static class StationaryDistribution
{
    // State reduction is tried first for about the work of the cycles, unless its lists alone would take longer.
    private const double WorkPerStep = 60;
    private const double LeastWork = 3e6;
    private const int MostStepsToReduce = 200_000;

    // Where over-correction does not settle, reduction gets more work. Then come plain cycles, and then far more work.
    private const int OverCorrectingCycles = 100;
    private const double MoreWork = 2e8;
    private const int PlainCycles = 300;
    private const double LastResort = 2e9;

    // The last cycle moves a state's mass m by under this share over m^¼, far less than the truncation is allowed.
    private const double Tolerance = 1e-10;

    // Sweeps alone must then move it by under this.
    private const double Imbalance = 100 * Tolerance;

    // Further from the end than this, the guess is too poor to keep its groups.
    private const double Rough = 1e-2;
    private const int MostRegroupings = 3;
    private const int CyclesPerGrouping = 3;
    private const int CyclesMixed = 6;

    /// <param name="into">The steps into each state from the others.</param>
    /// <exception cref="ChainTooLargeException">It does not settle.</exception>
    public static double[] Of(SparseRows into, WorkBudget budget)
    {
        double[]? weights = into.Steps <= MostStepsToReduce ? Reduce(LeastWork + WorkPerStep * into.Steps) : null;
        weights ??= Iterate(into, overCorrects: true, budget) ?? Reduce(MoreWork);
        weights ??= Iterate(into, overCorrects: false, budget) ?? Reduce(LastResort);
        return Normalise(weights ?? throw new ChainTooLargeException("the Markov chain mixes too slowly to solve"));

        double[]? Reduce(double work) => StateReduction.Try(into, areInto: true, last: [0], work, budget)?.Weights();
    }

    /// <summary>By cycles over ever coarser chains alone. Null if they do not settle.</summary>
    public static double[]? Iterate(SparseRows into, bool overCorrects, WorkBudget budget)
    {
        MultilevelAggregation levels = new(into, overCorrects, budget);
        double[] mass = new double[into.Count];
        Array.Fill(mass, 1.0 / mass.Length);
        levels.Smooth(mass);

        // Mixing logarithms keeps every mass above 0.
        AndersonAcceleration acceleration = new(CyclesMixed);
        double[] guess = Array.ConvertAll(Normalise(mass), Math.Log);
        for (int cycle = 1; cycle <= (overCorrects ? OverCorrectingCycles : PlainCycles); cycle++)
        {
            levels.Cycle(mass);
            double[] result = Array.ConvertAll(Normalise(mass), Math.Log);
            double[] change = Change(guess, result, mass);
            double largest = Math.Max(change.Max(), -change.Min());
            if (largest <= Tolerance)
                return Balances(levels, mass) ? mass : null;
            if (largest > Rough && cycle % CyclesPerGrouping == 0 && cycle <= CyclesPerGrouping * MostRegroupings)
            {
                levels.Regroup();
                acceleration.Forget();
                Garbage.CollectAfter(into.Steps, into.Count);
            }

            result.CopyTo(guess, 0);
            acceleration.Mix(guess, change);
            for (int state = 0; state < mass.Length; state++)
                mass[state] = Math.Exp(guess[state] = Math.Clamp(guess[state], result[state] - 1, result[state] + 1));
        }

        return null;
    }

    /// <summary>A cycle may also stand still where its correction just undoes its sweeps.</summary>
    private static bool Balances(MultilevelAggregation levels, double[] mass)
    {
        double[] swept = [.. mass];
        levels.Smooth(swept);
        double[] change = Change(Array.ConvertAll(mass, Math.Log), Array.ConvertAll(Normalise(swept), Math.Log), mass);
        return Math.Max(change.Max(), -change.Min()) <= Imbalance;
    }

    private static double[] Change(double[] before, double[] after, double[] mass)
    {
        double[] change = new double[mass.Length];
        for (int state = 0; state < mass.Length; state++)
            change[state] = (after[state] - before[state]) * Math.Sqrt(Math.Sqrt(mass[state]));
        return change;
    }

    private static double[] Normalise(double[] weights)
    {
        double total = weights.Sum();
        foreach (ref double weight in weights.AsSpan())
            weight /= total;
        return weights;
    }
}
