using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The states that any choices reach under a projection.</summary>
internal sealed record ProjectedStates(StateSet States, Projection Projection)
{
    /// <summary>The number of the one that stands for a state, or <see cref="StateSet.Missing"/>.</summary>
    /// <inheritdoc cref="Projection.Lump" path="/param"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Find(ReadOnlySpan<double> state, Span<int> nodes = default)
    {
        Span<double> projected = stackalloc double[state.Length];
        state.CopyTo(projected);
        Projection.Freeze(projected);
        Projection.Lump(projected, nodes);
        return States.Find(projected);
    }
}

/// <summary>Numbers the states of a decision process, as a <see cref="ProductProcess"/> does if it is one.</summary>
internal sealed record DecisionStates(Cutoffs Cutoffs, ProjectedStates Outer, ProjectedStates? Inner)
{
    public int Count => Outer.States.Count * LineLength;

    private int LineLength => Inner?.States.Count ?? 1;

    /// <inheritdoc cref="ProjectedStates.Find"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Find(ReadOnlySpan<double> state, Span<int> nodes)
    {
        (int outer, int inner) = (Outer.Find(state, nodes), Inner?.Find(state) ?? 0);
        return outer == StateSet.Missing || inner == StateSet.Missing ? StateSet.Missing : outer * LineLength + inner;
    }

    /// <summary>
    /// The relative values of an earlier truncation, for a warm start. A state beyond its cut-offs has those of the one
    /// on them. Null if only one of the two is a product.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[]? ValuesFrom(DecisionStates before, double[] values)
    {
        if (Inner is null != before.Inner is null)
            return null;
        int[] outer = NumbersIn(before.Outer, Outer.States, before.Cutoffs);
        int[] inner = Inner is null ? [0] : NumbersIn(before.Inner!, Inner.States, before.Cutoffs);
        double[] guess = GC.AllocateUninitializedArray<double>(Count);
        for (int line = 0; line < outer.Length; line++)
        {
            for (int state = 0; state < inner.Length; state++)
                guess[line * inner.Length + state] = values[outer[line] * before.LineLength + inner[state]];
        }

        return guess;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] NumbersIn(ProjectedStates before, StateSet states, Cutoffs cutoffs)
    {
        int[] numbers = new int[states.Count];
        double[] kept = new double[states.Width];
        for (int state = 1; state < numbers.Length; state++)
        {
            states[state].CopyTo(kept);
            cutoffs.Keep(kept);
            int number = before.Find(kept);
            numbers[state] = number == StateSet.Missing ? numbers[state - 1] : number;
        }

        return numbers;
    }
}
