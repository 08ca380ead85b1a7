using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// A table's decisions with a place for every combination of whole levels, which a vector can work out. Each is
/// looked up when a run first comes to it, by whichever thread.
/// </summary>
internal sealed class DenseDecisions
{
    // 32 MB. In a larger table, a lookup would miss the cache as a hash does.
    private const double MostCells = 1 << 24;

    // A cell has a bit for each node and one that says so, or says that the table has no such state.
    private const int MostNodes = 14;
    private const short Unknown = 0;
    private const short Known = 1 << MostNodes;
    private const short Missing = -1;

    private readonly (int Low, int High, int Stride)[] _ranges;
    private readonly short[] _cells;
    private readonly Cutoffs _cutoffs;
    private readonly DecisionTable _table;

    private DenseDecisions((int Low, int High, int Stride)[] ranges, int cells, Cutoffs cutoffs, DecisionTable table) =>
        (_ranges, _cells, _cutoffs, _table) = (ranges, new short[cells], cutoffs, table);

    /// <summary>Null unless the levels are few, and cut off each on its own. It has the whole ones from 0 up.</summary>
    public static DenseDecisions? Of(StateSpace space, Cutoffs cutoffs, DecisionTable table)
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

        return new(ranges, (int)cells, cutoffs, table);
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
            lane = _cells[lane] == Unknown ? LookUp(lane) : _cells[lane];
        Vector<int> senders = new(lanes);
        if (Vector.LessThanAny(senders, Vector<int>.Zero))
            return false;
        for (int node = 0; node < send.Length; node++)
            send[node] = new(-((senders >> node) & Vector<int>.One));
        return true;
    }

    private short LookUp(int cell)
    {
        double[] state = Array.ConvertAll(_ranges, range =>
            (double)(range.Low + cell / range.Stride % (range.High - range.Low + 1))
        );
        _cutoffs.Keep(state);
        return _cells[cell] =
            !state.Any(level => level < 0) && _table.Listed(state) is ulong senders
                ? (short)(Known | (int)senders)
                : Missing;
    }
}
