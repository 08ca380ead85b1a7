using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Probability mass over queue length and battery charge, on a rectangle that grows as mass is added.</summary>
internal sealed class MassGrid
{
    private const long MostCells = 8_000_000;

    private double[] _cells = [];
    private readonly List<int> _used = [];
    private int _queueFrom,
        _queues,
        _batteryFrom,
        _batteries;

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
            int least = values.Min(),
                span = values.Max() - least + 1,
                margin = 48 + Math.Min(span / 4, 64);
            return (least - margin, span + 2 * margin);
        }
    }
}
