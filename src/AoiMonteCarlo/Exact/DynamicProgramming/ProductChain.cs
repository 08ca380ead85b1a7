using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The chain of a product under a policy. Its balance equations π = πP are solved by block Gauss–Seidel sweeps, a block
/// of lines at a time. Mass that moves to a later block goes on in the same sweep, so with a block for each level of an
/// age, a sweep takes a whole cycle between two updates.
/// </summary>
internal sealed class ProductChain
{
    // The last sweep moves a state's mass m by under this much times √m.
    private const double Tolerance = 3e-10;

    // From then on, half of each change is left out, which ends any oscillation.
    private const int PlainSweeps = 100;
    private const int MostSweeps = 2000;

    // The masses are accelerated after so many sweeps, from so many such rounds.
    private const int SweepsPerRound = 3;
    private const int RoundsMixed = 5;

    // Two long runs that are this near have no mode of any weight that only one of them has.
    private const double Near = 1e-3;

    // A mass under this is 0, which keeps denormal numbers out.
    private const double Nothing = 1e-250;

    // About 600 MB.
    private const int MostInflows = 25_000_000;

    private const int StatesAtOnce = 1 << 13;

    private readonly ProductProcess _product;
    private readonly int[][] _blocks;

    // What flows into each line, a line after another, and where each line's begin.
    private readonly Inflow[] _inflows;
    private readonly int[] _firstInflows;

    private ProductChain(ProductProcess product, int[][] blocks, Inflow[] inflows, int[] firstInflows) =>
        (_product, _blocks, _inflows, _firstInflows) = (product, blocks, inflows, firstInflows);

    /// <summary>Null if the policy changes so often along the lines that its steps would not fit.</summary>
    /// <param name="policy">By state, its pair.</param>
    /// <param name="blocks">The lines of each.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ProductChain? Of(ProductProcess product, int[] policy, int[][] blocks)
    {
        int[] firstInflows = new int[product.Outer.Process.Count + 1];
        ForEachInflow(product, policy, (line, _) => firstInflows[line + 1]++);
        for (int line = 1; line < firstInflows.Length; line++)
        {
            if ((firstInflows[line] += firstInflows[line - 1]) > MostInflows)
                return null;
        }

        (Inflow[] inflows, int[] ends) = (new Inflow[firstInflows[^1]], [.. firstInflows]);
        ForEachInflow(product, policy, (line, inflow) => inflows[ends[line]++] = inflow);
        return new(product, blocks, inflows, firstInflows);
    }

    /// <summary>The long run from the first state, up to a factor. Null if it does not settle.</summary>
    public double[]? LongRun(WorkBudget budget) => Settle(starts: 1, isNearEnough: _ => false, budget);

    /// <summary>
    /// If not, the chain has several long runs, or modes that it leaves too seldom for the sweeps to see.
    /// </summary>
    public bool IsReachedFromEverywhere(double[] longRun, WorkBudget budget) =>
        Settle(starts: _product.Count, mass => AreNear(mass, longRun), budget) is double[] other
        && AreNear(other, longRun);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreNear(double[] one, double[] other)
    {
        (double total, double otherTotal, double distance) = (0, 0, 0);
        for (int state = 0; state < one.Length; state++)
            (total, otherTotal) = (total + one[state], otherTotal + other[state]);
        for (int state = 0; state < one.Length; state++)
            distance += Math.Abs(one[state] * otherTotal - other[state] * total);
        return distance <= Near * total * otherTotal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ForEachInflow(ProductProcess product, int[] policy, Action<int, Inflow> take)
    {
        (SparseRows steps, int length) = (product.Outer.Process.Transitions, product.LineLength);
        for (int first = 0, end = 1; first < policy.Length; first = end++)
        {
            int line = first / length * length;
            while (end < line + length && policy[end] == policy[first])
                end++;
            (int action, int choice) = Math.DivRem(policy[first], ProductProcess.InnerChoices);
            for (int step = steps.Starts[action]; step < steps.Starts[action + 1]; step++)
                take(steps.States[step], new(first, first - line, end - first, choice, steps.Chances[step]));
        }
    }

    /// <param name="starts">So many of the first states share the mass that enters in the first sweep.</param>
    private double[]? Settle(int starts, Func<double[], bool> isNearEnough, WorkBudget budget)
    {
        AndersonAcceleration acceleration = new(RoundsMixed);
        (double[] mass, double[] next) = (new double[_product.Count], new double[_product.Count]);
        next.AsSpan(0, starts).Fill(1.0 / starts);
        for (int sweep = 1; sweep <= MostSweeps; sweep++)
        {
            budget.SpendOnSteps((double)ProductProcess.InnerChoices * mass.Length);
            bool moves = Sweep(mass, next, damping: sweep <= PlainSweeps ? 1 : 0.5, budget.Threads);
            if (!moves || (sweep % SweepsPerRound == 0 && isNearEnough(mass)))
                return mass;
            if (sweep % SweepsPerRound == 0)
                acceleration.Advance(mass);
        }

        return null;
    }

    /// <summary>
    /// A block's new masses wait in the second array until all are known, so no thread sees another's.
    /// </summary>
    private bool Sweep(double[] mass, double[] next, double damping, SolverThreads threads)
    {
        (bool moves, int linesAtOnce) = (false, Math.Max(StatesAtOnce / _product.LineLength, 1));
        foreach (int[] block in _blocks)
        {
            threads.InStretches(block.Length, linesAtOnce, (_, first, end) =>
                Gather(block.AsSpan(first..end), mass, next)
            );
            threads.InStretches(block.Length, linesAtOnce, (_, first, end) =>
            {
                if (Replace(block.AsSpan(first..end), mass, next, damping))
                    moves = true;
            });
        }

        return moves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<int> lines, double[] mass, double[] next)
    {
        foreach (int line in lines)
        {
            ref double into = ref next[line * _product.LineLength];
            foreach (ref readonly Inflow inflow in _inflows.AsSpan(_firstInflows[line].._firstInflows[line + 1]))
            {
                PaddedRows inner = _product.InnerRows[inflow.Choice];
                (int width, double chance) = (inner.Width, inflow.Chance);
                ref PaddedRows.Step step = ref inner.Steps[inflow.Inner * width];
                foreach (double source in mass.AsSpan(inflow.First, inflow.Length))
                {
                    for (int taken = 0; taken < width; taken++, step = ref Unsafe.Add(ref step, 1))
                        Unsafe.Add(ref into, step.State) += chance * source * step.Chance;
                }
            }
        }
    }

    /// <summary>Tells whether any mass has moved by more than the tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Replace(ReadOnlySpan<int> lines, double[] mass, double[] next, double damping)
    {
        (bool moves, int length) = (false, _product.LineLength);
        foreach (int line in lines)
        {
            Span<double> held = mass.AsSpan(line * length, length);
            Span<double> gathered = next.AsSpan(line * length, length);
            for (int state = 0; state < held.Length; state++)
            {
                (double change, double size) = (
                    gathered[state] - held[state],
                    Math.Abs(gathered[state]) + Math.Abs(held[state])
                );
                moves |= change * change > Tolerance * Tolerance * size;
                held[state] = size > Nothing ? damping * gathered[state] + (1 - damping) * held[state] : 0;
                gathered[state] = 0;
            }
        }

        return moves;
    }

    /// <summary>An outer step of some states of a line that take the same pair.</summary>
    /// <param name="First">The first of them.</param>
    /// <param name="Inner">Its inner state.</param>
    private readonly record struct Inflow(int First, int Inner, int Length, int Choice, double Chance);
}
