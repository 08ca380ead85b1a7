using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The highest level of each part of a state space. One that passes its cut-off stays there, or, if it is taken to grow
/// for ever, jumps to a far level and stays at that until something resets it.
/// </summary>
/// <param name="Levels">By part. A variable is cut off as far below 0 too.</param>
/// <param name="Grows">By part.</param>
/// <param name="Tied">Sets of parts that share a cut-off, since they are compared with each other.</param>
/// <param name="FarLevel">At least <see cref="Far"/>, and within 32 bits.</param>
internal sealed record Cutoffs(double[] Levels, bool[] Grows, int[][] Tied, double FarLevel = Cutoffs.Far)
{
    /// <summary>Above any threshold that a chain can follow, and twice it still fits 32 bits.</summary>
    public const double Far = 1e9;

    /// <summary>Beside a weight above this, the far level may not be far at all.</summary>
    public const double MostWeight = 1e6;

    /// <summary>Brings a state within the cut-offs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(Span<double> state)
    {
        foreach (int[] parts in Tied)
            LowerTogether(parts, state);
        for (int part = 0; part < state.Length; part++)
        {
            if (Math.Abs(state[part]) > Levels[part])
                state[part] = Math.CopySign(Grows[part] ? FarLevel : Levels[part], state[part]);
        }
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

    public bool IsFar(int part, double value) => Grows[part] && Math.Abs(value) == FarLevel;

    public Cutoffs With(int part, double level, bool grows)
    {
        Cutoffs changed = this with { Levels = [.. Levels], Grows = [.. Grows] };
        (changed.Levels[part], changed.Grows[part]) = (level, grows);
        return changed;
    }

    /// <summary>These with the highest level of each tied set for all of its parts.</summary>
    public Cutoffs Evened()
    {
        double[] levels = [.. Levels];
        foreach (int[] parts in Tied)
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
