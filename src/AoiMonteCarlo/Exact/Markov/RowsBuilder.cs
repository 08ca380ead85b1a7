using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Collects <see cref="SparseRows"/> in blocks, so that growing leaves no large copies behind.</summary>
internal sealed class RowsBuilder
{
    private const int StepsPerBlock = 1 << 18;

    private readonly List<int> _starts = [0];
    private readonly List<(int[] States, double[] Chances)> _blocks = [];
    private readonly List<int> _states = [];
    private readonly List<double> _chances = [];

    // By state, the count of steps just after its latest one.
    private int[] _latest = [];
    private int _inBlocks;

    public int Steps => _inBlocks + _states.Count;

    /// <summary>Gives the place of the step among all, which is an earlier one if the row has the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Add(int state, double chance)
    {
        if (state >= _latest.Length)
            Array.Resize(ref _latest, 2 * (state + 1));
        if (_latest[state] > _starts[^1])
        {
            CollectionsMarshal.AsSpan(_chances)[_latest[state] - 1 - _inBlocks] += chance;
            return _latest[state] - 1;
        }

        _states.Add(state);
        _chances.Add(chance);
        _latest[state] = Steps;
        return Steps - 1;
    }

    /// <summary>Adds the steps of another's row, in which each state may get a new number.</summary>
    public void Add(SparseRows rows, int row, int[]? numbers = null)
    {
        for (int step = rows.Starts[row]; step < rows.Starts[row + 1]; step++)
            Add(numbers?[rows.States[step]] ?? rows.States[step], rows.Chances[step]);
    }

    public void EndRow()
    {
        _starts.Add(Steps);
        if (_states.Count >= StepsPerBlock)
            EndBlock();
    }

    /// <summary>The builder is used up.</summary>
    public SparseRows Finish()
    {
        EndBlock();
        SparseRows rows = new([.. _starts], new int[Steps], new double[Steps]);
        int at = 0;
        foreach ((int[] states, double[] chances) in _blocks)
        {
            states.CopyTo(rows.States, at);
            chances.CopyTo(rows.Chances, at);
            at += states.Length;
        }

        _blocks.Clear();
        return rows;
    }

    private void EndBlock()
    {
        _blocks.Add(([.. _states], [.. _chances]));
        _inBlocks += _states.Count;
        _states.Clear();
        _chances.Clear();
    }
}
