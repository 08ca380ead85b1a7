using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>What becomes of a part that passes its cut-off.</summary>
internal enum Beyond : byte
{
    Stays,

    /// <summary>It is taken to grow for ever: it jumps to a far level, and stays until something resets it.</summary>
    Grows,

    /// <summary>
    /// It goes round the upper half of its levels, since a rule such as <c>mod</c> tells them all apart.
    /// </summary>
    Wraps,
}

/// <summary>The highest level of each part of a state space.</summary>
/// <param name="Levels">By part. A variable is cut off as far below 0 too.</param>
/// <param name="Rules">By part.</param>
/// <param name="Tied">Sets of parts that share a cut-off, since they are compared with each other.</param>
internal sealed record Cutoffs(double[] Levels, Beyond[] Rules, int[][] Tied)
{
    /// <summary>Above any threshold that a chain can follow, and twice it still fits 32 bits.</summary>
    public const double Far = 1e9;

    /// <summary>Beside a weight above this, the far level may not be far at all.</summary>
    public const double MostWeight = 1e6;

    /// <summary>By part. They are within 32 bits.</summary>
    public double[] FarLevels { get; init; } = Array.ConvertAll(Levels, _ => Far);

    /// <summary>
    /// By part, whether it is first at the far level for a slot, to show what a high level leaves behind.
    /// </summary>
    public bool[]? Spikes { get; init; }

    /// <summary>Ages that keep their order. Two that met on a cut-off might change places, which no ages can.</summary>
    public int[] Ordered { get; init; } = [];

    /// <summary>By part, a length with which the formulas repeat, or 1.</summary>
    public double[] Periods { get; init; } = Array.ConvertAll(Levels, _ => 1.0);

    public bool Grows(int part) => Rules[part] == Beyond.Grows;

    /// <summary>Brings a state within the cut-offs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(Span<double> state)
    {
        bool isWithin = true;
        for (int part = 0; part < state.Length; part++)
            isWithin &= Math.Abs(state[part]) <= Levels[part];
        if (!isWithin)
            Truncate(state);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Truncate(Span<double> state)
    {
        Span<double> before = stackalloc double[state.Length];
        state.CopyTo(before);
        foreach (int[] parts in Tied)
            LowerTogether(parts, state);
        for (int part = 0; part < state.Length; part++)
        {
            if (Math.Abs(state[part]) > Levels[part])
                state[part] = Math.CopySign(Kept(part, Math.Abs(state[part])), state[part]);
        }

        RestoreOrder(before, state);
    }

    /// <summary>Lowers each age below those that were higher, as far as an age of 1 allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RestoreOrder(ReadOnlySpan<double> before, Span<double> state)
    {
        for (bool hasLowered = true; hasLowered; )
        {
            hasLowered = false;
            foreach (int older in Ordered)
            {
                foreach (int younger in Ordered)
                {
                    if (
                        before[younger] >= before[older]
                        || state[younger] < Math.Max(state[older], 2)
                        || Grows(younger)
                    )
                        continue;
                    (state[younger], hasLowered) = (Math.Max(state[older] - 1, 1), true);
                }
            }
        }
    }

    /// <summary>What a size beyond a part's cut-off becomes.</summary>
    public double Kept(int part, double size) =>
        Rules[part] switch
        {
            Beyond.Grows => FarLevels[part],
            _ when Spikes?[part] == true && size < FarLevels[part] / 2 => FarLevels[part],
            Beyond.Wraps => size - Math.Ceiling((size - Levels[part]) / Lap(part)) * Lap(part),
            _ => Levels[part],
        };

    /// <summary>The levels that a part goes round if it wraps.</summary>
    public double Lap(int part)
    {
        double half = Math.Ceiling(Levels[part] / 2);
        return Periods[part] <= half ? half - half % Periods[part] : half;
    }

    /// <summary>
    /// Marks the parts of a state that lie beyond. Threads may share the marks, which are only ever set.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NotePasses(ReadOnlySpan<double> state, bool[] passes)
    {
        for (int part = 0; part < state.Length; part++)
        {
            if (!passes[part] && Math.Abs(state[part]) > Levels[part])
                passes[part] = true;
        }
    }

    public bool IsFar(int part, double value) => Grows(part) && Math.Abs(value) == FarLevels[part];

    public bool HasFarPart(double[] state) => state.Where((value, part) => IsFar(part, value)).Any();

    public Cutoffs With(int part, double level, bool grows)
    {
        Cutoffs changed = this with { Levels = [.. Levels], Rules = [.. Rules] };
        (changed.Levels[part], changed.Rules[part]) = (level, grows ? Beyond.Grows : Beyond.Stays);
        return changed;
    }

    /// <summary>These with the highest level of each set for all of its parts.</summary>
    public Cutoffs Evened(IEnumerable<int[]> sets)
    {
        double[] levels = [.. Levels];
        foreach (int[] parts in sets)
            Array.ForEach(parts, part => levels[part] = parts.Max(each => Levels[each]));
        return this with { Levels = levels };
    }

    /// <summary>
    /// The high parts of a tied set keep their gaps. Two ages that met at the cut-off could collide there for ever.
    /// </summary>
    private void LowerTogether(int[] parts, Span<double> state)
    {
        double level = Levels[parts[0]];
        double excess = 0;
        foreach (int part in parts)
            excess = Math.Max(excess, Math.Ceiling(state[part] - level));
        double middle = Math.Floor(level / 2);
        foreach (int part in excess > 0 ? parts : [])
            state[part] = state[part] > middle ? Math.Max(state[part] - excess, middle) : state[part];
    }
}
