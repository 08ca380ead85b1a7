using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Probability mass over queue length and charge, on a rectangle that grows as mass is added.</summary>
internal sealed class MassGrid
{
    // 64 MB of doubles, in each of a cycle's three grids.
    private const long MostCells = 8_000_000;

    // Mass spreads by one level a slot, so this margin spares a move for as many slots.
    private const int LeastMargin = 48;

    // Wide mass is dear to move, so it gets a part of its span more, up to a limit.
    private const int SpanParts = 4;
    private const int MostExtraMargin = 64;

    private double[] _cells = [];
    private readonly List<int> _used = [];
    private int _queueFrom;
    private int _queues;
    private int _batteryFrom;
    private int _batteries;

    public int Count => _used.Count;

    public (ChainState State, double Mass) this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            (int queue, int battery) = Math.DivRem(_used[index], _batteries);
            return (new(_queueFrom + queue, _batteryFrom + battery, 0), _cells[_used[index]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ChainState state, double mass)
    {
        if ((uint)(state.Queue - _queueFrom) >= _queues || (uint)(state.Battery - _batteryFrom) >= _batteries)
            MoveToInclude(state);
        int cell = (state.Queue - _queueFrom) * _batteries + state.Battery - _batteryFrom;
        if (_cells[cell] == 0 && mass > 0)
            _used.Add(cell);
        _cells[cell] += mass;
    }

    public void Clear()
    {
        foreach (int cell in _used)
            _cells[cell] = 0;
        _used.Clear();
    }

    public (ChainState State, double Mass)[] ToArray() => [.. Enumerable.Range(0, Count).Select(index => this[index])];

    private void MoveToInclude(ChainState state)
    {
        (ChainState State, double Mass)[] held = ToArray();
        Clear();
        (_queueFrom, _queues) = Cover(held.Select(cell => cell.State.Queue).Append(state.Queue));
        (_batteryFrom, _batteries) = Cover(held.Select(cell => cell.State.Battery).Append(state.Battery));
        if ((long)_queues * _batteries > MostCells)
            throw new ChainTooLargeException();
        if (_cells.Length < _queues * _batteries)
            _cells = new double[_queues * _batteries];
        foreach ((ChainState at, double mass) in held)
            Add(at, mass);

        static (int From, int Length) Cover(IEnumerable<int> values)
        {
            int least = values.Min();
            int span = values.Max() - least + 1;
            int margin = LeastMargin + Math.Min(span / SpanParts, MostExtraMargin);
            return (least - margin, span + 2 * margin);
        }
    }
}
