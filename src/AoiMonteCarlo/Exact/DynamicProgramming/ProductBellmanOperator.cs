using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The Bellman operator of a product: first the inner step within each line, and then the outer one.</summary>
internal sealed class ProductBellmanOperator : IBellmanOperator
{
    private const int Choices = ProductProcess.InnerChoices;
    private const int StatesAtOnce = 1 << 14;

    // So many lines take the inner step together, and so many vectors the outer, which shares the reading of the steps.
    private const int LinesTogether = 4;
    private const int VectorsTogether = 4;

    private readonly ProductProcess _product;
    private readonly int[] _firstActions;
    private readonly SparseRows _steps;
    private readonly short[] _ranks;
    private readonly double[] _outerCosts;
    private readonly int _lineLength;
    private readonly int _count;

    // By inner choice and then by state, its cost plus the mean value after its step alone. Where there is no such
    // choice it is infinite. Vectors may read past the end.
    private readonly double[] _afterInner;

    public ProductBellmanOperator(ProductProcess product, double[] outerCosts)
    {
        (_product, _outerCosts, _lineLength, _count) = (product, outerCosts, product.LineLength, product.Count);
        ((_firstActions, _steps), _ranks) = (product.Outer.Process, product.Ranks);
        _afterInner = new double[Choices * _count + VectorsTogether * Vector<double>.Count];
    }

    public double Steps => (double)_lineLength * _outerCosts.Length;

    public void Apply(double[] values, double[] residuals, SolverThreads threads)
    {
        InLines(threads, (first, end) => StepInner(values, first, end));
        InLines(threads, (first, end) => StepOuter(values, residuals, first, end));
    }

    /// <summary>By state, the first in rank of the pairs that were tied with the best in the last sweep.</summary>
    public int[] FirstOfTied(RelativeValueIteration iteration, SolverThreads threads)
    {
        int[] policy = new int[_count];
        InLines(threads, (first, end) => Choose(iteration, policy, first, end));
        return policy;
    }

    private void InLines(SolverThreads threads, Action<int, int> work) =>
        threads.InStretches(
            _count / _lineLength,
            Math.Max(StatesAtOnce / _lineLength, LinesTogether),
            (_, first, end) => work(first, end)
        );

    private void StepInner(double[] values, int firstLine, int endLine)
    {
        for (int choice = 0; choice < Choices; choice++)
            StepInner(_product.InnerRows[choice], values, _afterInner.AsSpan(choice * _count), firstLine, endLine);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void StepInner(PaddedRows rows, double[] values, Span<double> after, int firstLine, int endLine)
    {
        (double[] costs, nint width, nint length) = (rows.Costs, rows.Width, rows.Costs.Length);
        for (int line = firstLine; line < endLine; line += LinesTogether)
        {
            // Past the end, the last line is worked out again.
            nint left = endLine - 1 - line;
            (nint second, nint third, nint fourth) = (
                Math.Min(left, 1) * length,
                Math.Min(left, 2) * length,
                Math.Min(left, 3) * length
            );
            ref double from = ref values[line * length];
            ref double to = ref after[line * costs.Length];
            ref PaddedRows.Step step = ref rows.Steps[0];
            foreach (double cost in costs)
            {
                (double a, double b, double c, double d) = (cost, cost, cost, cost);
                for (nint taken = 0; taken < width; taken++, step = ref Unsafe.Add(ref step, 1))
                {
                    ref double value = ref Unsafe.Add(ref from, step.State);
                    a += step.Chance * value;
                    b += step.Chance * Unsafe.Add(ref value, second);
                    c += step.Chance * Unsafe.Add(ref value, third);
                    d += step.Chance * Unsafe.Add(ref value, fourth);
                }

                to = a;
                Unsafe.Add(ref to, second) = b;
                Unsafe.Add(ref to, third) = c;
                Unsafe.Add(ref to, fourth) = d;
                to = ref Unsafe.Add(ref to, 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepOuter(double[] values, double[] residuals, int firstLine, int endLine)
    {
        // The last vectors of a line reach into the next, which then puts its own there.
        (int block, int first, int count) = (
            VectorsTogether * Vector<double>.Count,
            firstLine * _lineLength,
            (endLine - firstLine) * _lineLength
        );
        double[] least = ArrayPool<double>.Shared.Rent(count + block);
        for (int line = firstLine; line < endLine; line++)
        {
            for (int state = 0; state < _lineLength; state += block)
                FindLeast(line, state, ref least[line * _lineLength + state - first]);
        }

        int done = 0;
        for (; done + Vector<double>.Count <= count; done += Vector<double>.Count)
            (new Vector<double>(least, done) - new Vector<double>(values, first + done)).CopyTo(
                residuals,
                first + done
            );
        for (; done < count; done++)
            residuals[first + done] = least[done] - values[first + done];
        ArrayPool<double>.Shared.Return(least);
    }

    /// <summary>Over the pairs of a line, for so many vectors of states from one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FindLeast(int line, int state, ref double least)
    {
        (int[] firstActions, int[] starts, int[] lines, double[] chances) = (
            _firstActions,
            _steps.Starts,
            _steps.States,
            _steps.Chances
        );
        nuint width = (nuint)Vector<double>.Count;
        Vector<double> leastA = new(double.PositiveInfinity);
        (Vector<double> leastB, Vector<double> leastC, Vector<double> leastD) = (leastA, leastA, leastA);
        for (int pair = Choices * firstActions[line], end = Choices * firstActions[line + 1]; pair < end; pair++)
        {
            if (_ranks[pair] == ProductProcess.Barred)
                continue;
            (int action, int choice) = Math.DivRem(pair, Choices);
            ref double after = ref Unsafe.Add(
                ref MemoryMarshal.GetArrayDataReference(_afterInner),
                choice * _count + state
            );
            Vector<double> a = new(_outerCosts[action]);
            (Vector<double> b, Vector<double> c, Vector<double> d) = (a, a, a);
            for (int step = starts[action], last = starts[action + 1]; step < last; step++)
            {
                ref double value = ref Unsafe.Add(ref after, lines[step] * _lineLength);
                Vector<double> chance = new(chances[step]);
                a += chance * Vector.LoadUnsafe(ref value);
                b += chance * Vector.LoadUnsafe(ref value, width);
                c += chance * Vector.LoadUnsafe(ref value, 2 * width);
                d += chance * Vector.LoadUnsafe(ref value, 3 * width);
            }

            (leastA, leastB) = (Vector.MinNative(leastA, a), Vector.MinNative(leastB, b));
            (leastC, leastD) = (Vector.MinNative(leastC, c), Vector.MinNative(leastD, d));
        }

        leastA.StoreUnsafe(ref least);
        leastB.StoreUnsafe(ref least, width);
        leastC.StoreUnsafe(ref least, 2 * width);
        leastD.StoreUnsafe(ref least, 3 * width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Choose(RelativeValueIteration iteration, int[] policy, int firstLine, int endLine)
    {
        (int[] firstActions, (int[] starts, int[] lines, double[] chances)) = (_firstActions, _steps);
        for (int state = firstLine * _lineLength; state < endLine * _lineLength; state++)
        {
            (int line, int inner) = Math.DivRem(state, _lineLength);
            double tied = iteration.Values[state] + iteration.Residuals[state] + iteration.Tie(state);
            int firstRank = int.MaxValue;
            for (int pair = Choices * firstActions[line]; pair < Choices * firstActions[line + 1]; pair++)
            {
                if (_ranks[pair] == ProductProcess.Barred || _ranks[pair] > firstRank)
                    continue;
                (int action, int choice) = Math.DivRem(pair, Choices);
                double value = _outerCosts[action];
                for (int step = starts[action]; step < starts[action + 1]; step++)
                    value += chances[step] * _afterInner[choice * _count + lines[step] * _lineLength + inner];
                if (value <= tied)
                    (policy[state], firstRank) = (pair, _ranks[pair]);
            }
        }
    }
}
