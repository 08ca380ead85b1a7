using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// A table's decisions with a place for every combination of whole levels, which a vector can work out.
/// </summary>
internal sealed class DenseDecisions
{
    // 32 MB. In a larger table, a lookup would miss the cache as a hash does.
    private const double MostCells = 1 << 24;

    // A cell has a bit for each node, and is −1 where the table has no such state.
    private const int MostNodes = 15;
    private const short Missing = -1;

    private readonly (int Low, int High, int Stride)[] _ranges;
    private readonly short[] _cells;

    private DenseDecisions((int Low, int High, int Stride)[] ranges, int cells)
    {
        (_ranges, _cells) = (ranges, new short[cells]);
        Array.Fill(_cells, Missing);
    }

    /// <summary>Null unless the levels are few, and cut off each on its own. It has the whole ones from 0 up.</summary>
    public static DenseDecisions? Of(StateSpace space, Cutoffs cutoffs, StateSet states, ulong[] senders)
    {
        // The far level comes just above the others, and a variable's negative values share a cell that is missing.
        int[] highs =
        [
            .. cutoffs.Levels.Select((level, part) => (int)Math.Min(level, MostCells) + (cutoffs.Grows(part) ? 1 : 0)),
        ];
        int[] lows = [.. space.Parts.Select(part => part.Kind == PartKind.Variable ? -1 : 0)];
        double cells = 1;
        (int, int, int)[] ranges = new (int, int, int)[highs.Length];
        for (int part = 0; part < ranges.Length; cells *= highs[part] - lows[part] + 1.0, part++)
            ranges[part] = (lows[part], highs[part], (int)cells);
        if (
            cells > MostCells
            || space.Model.Nodes.Count > MostNodes
            || cutoffs.Tied.Length > 0
            || cutoffs.Rules.Contains(Beyond.Wraps)
        )
            return null;

        DenseDecisions dense = new(ranges, (int)cells);
        for (int state = 0; state < states.Count; state++)
        {
            if (dense.CellOf(states[state], cutoffs) is int cell)
                dense._cells[cell] = (short)senders[state];
        }

        return dense;
    }

    /// <summary>What a part's level adds to the place of each lane's cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Offset(int part, Vector<int> level)
    {
        (int low, int high, int stride) = _ranges[part];
        return (Vector.Clamp(level, new(low), new(high)) - new Vector<int>(low)) * stride;
    }

    /// <summary>Sets who sends, unless some lane's state is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryChoose(Vector<int> places, Span<Mask> send)
    {
        Span<int> lanes = stackalloc int[Vector<int>.Count];
        places.CopyTo(lanes);
        foreach (ref int lane in lanes)
            lane = _cells[lane];
        Vector<int> senders = new(lanes);
        if (Vector.LessThanAny(senders, Vector<int>.Zero))
            return false;
        for (int node = 0; node < send.Length; node++)
            send[node] = new(-((senders >> node) & Vector<int>.One));
        return true;
    }

    private int? CellOf(ReadOnlySpan<double> state, Cutoffs cutoffs)
    {
        int cell = 0;
        for (int part = 0; part < state.Length; part++)
        {
            double level = state[part];
            if (level < 0 || !double.IsInteger(level) || (level > cutoffs.Levels[part] && !cutoffs.IsFar(part, level)))
                return null;
            cell += ((int)Math.Min(level, _ranges[part].High) - _ranges[part].Low) * _ranges[part].Stride;
        }

        return cell;
    }
}
