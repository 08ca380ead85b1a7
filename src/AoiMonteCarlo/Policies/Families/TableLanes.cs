using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;

namespace AoiMonteCarlo.Policies;

/// <summary>Looks up a table's decision for each replica of one vector.</summary>
internal sealed class TableLanes
{
    private readonly DecisionTable _table;
    private readonly StepMemory? _memory;
    private readonly int _half;
    private readonly (int Part, int Offset, Form Form)[] _variables;
    private readonly Line[] _lines;

    // Null where a line of waits must be followed in each lane, or the levels are too many.
    private readonly DenseDecisions? _dense;
    private readonly Vector<int>[] _levels;

    // By part, and then by lane.
    private readonly double[] _values;
    private readonly double[] _state;

    public TableLanes(DecisionTable table, TileSetup setup, int half)
    {
        (_table, _memory, _half) = (table, (StepMemory?)setup.Formulas, half);
        (int Place, StatePart Part)[] parts = [.. table.Parts.Index()];
        Levels = Array.FindAll(parts, at => at.Part is { Variable: null, Position: 0 });
        _variables = [.. parts.Where(at => at.Part.Variable is not null).Select(Locate)];
        _lines =
        [
            .. parts
                .Where(at => at.Part.Kind == PartKind.Wait)
                .GroupBy(at => at.Part.Node, at => at.Place)
                .Where(waits => waits.Count() > 1)
                .Select(waits => new Line(
                    Array.IndexOf(table.Parts, new(PartKind.Queue, waits.Key)),
                    waits.First(),
                    waits.Count()
                )),
        ];
        (_values, _state) = (new double[parts.Length * Vector<int>.Count], new double[parts.Length]);
        _levels = new Vector<int>[parts.Length];
        _dense = _lines.Length == 0 ? table.Dense : null;

        (int, int, Form) Locate((int Place, StatePart Part) at)
        {
            (int offset, Form form) = _memory!.Locate(at.Part.Variable!, at.Part.PlaceIn(_memory.Point));
            return (at.Place, offset, form);
        }
    }

    /// <summary>The parts that the slot loop has, each with its place in a state.</summary>
    public (int Place, StatePart Part)[] Levels { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int place, Vector<int> level) => _levels[place] = level;

    /// <summary>Turns who can send into who is to, once the <see cref="Levels"/> are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(Span<Mask> send)
    {
        if (_dense?.TryChoose(Places(_dense), send) != true)
            ChooseByLane(send);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Places(DenseDecisions dense)
    {
        foreach ((int part, int offset, Form form) in _variables)
        {
            ref Vector<int> held = ref Unsafe.As<byte, Vector<int>>(ref Unsafe.Add(ref _memory!.Of(_half), offset));
            _levels[part] = form switch
            {
                Form.Mask => -held,
                Form.Whole => held,
                _ => Lanes.JoinWholes(WholeOrNegative(held), WholeOrNegative(Unsafe.Add(ref held, 1))),
            };
        }

        Vector<int> places = default;
        for (int part = 0; part < _levels.Length; part++)
            places += dense.Offset(part, _levels[part]);
        return places;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseByLane(Span<Mask> send)
    {
        foreach ((int part, _) in Levels)
        {
            Vector.ConvertToDouble(Vector.WidenLower(_levels[part])).CopyTo(LanesOf(part));
            Vector.ConvertToDouble(Vector.WidenUpper(_levels[part])).CopyTo(LanesOf(part)[Vector<double>.Count..]);
        }

        foreach ((int part, int offset, Form form) in _variables)
            _memory!.Read(offset, form, _half, LanesOf(part));
        Span<int> masks = MemoryMarshal.Cast<Mask, int>(send);
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            for (int part = 0; part < _state.Length; part++)
                _state[part] = _values[part * Vector<int>.Count + lane];
            foreach (Line line in _lines)
                line.Complete(_state, lane);
            ulong able = 0;
            for (int node = 0; node < send.Length; node++)
                able |= (ulong)(masks[node * Vector<int>.Count + lane] & 1) << node;
            ulong senders = _table.Senders(_state, able);
            for (int node = 0; node < send.Length; node++)
                masks[node * Vector<int>.Count + lane] = -(int)((senders >> node) & 1);
        }
    }

    /// <summary>
    /// Doubles as levels of a dense table, which has no negative ones and so none that are not whole.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> WholeOrNegative(Vector<int> bits)
    {
        Vector<double> values = Vector.AsVectorDouble(bits);
        Vector<double> fitted = Vector.ClampNative(values, -Vector<double>.One, new(int.MaxValue));
        return Vector.ConditionalSelect(Vector.Equals(values, Vector.Floor(values)), fitted, -Vector<double>.One);
    }

    private Span<double> LanesOf(int part) => _values.AsSpan(part * Vector<int>.Count, Vector<int>.Count);

    /// <summary>
    /// The slot loop tells only the oldest update's wait, so the others' are followed from slot to slot.
    /// </summary>
    private sealed class Line(int queue, int oldest, int room)
    {
        private readonly List<double>[] _waits =
        [
            .. Enumerable.Range(0, Vector<int>.Count).Select(_ => new List<double>()),
        ];

        public void Complete(double[] state, int lane)
        {
            List<double> waits = _waits[lane];
            foreach (ref double wait in CollectionsMarshal.AsSpan(waits))
                wait++;
            if (waits.Count > 0 && waits[0] != state[oldest])
                waits.RemoveAt(0);

            // An arrival has a wait of 0, and the updates of a loaded start came one in each slot.
            while (waits.Count < state[queue])
                waits.Add(state[queue] - 1 - waits.Count);
            state.AsSpan(oldest, room).Clear();
            waits.CopyTo(state, oldest);
        }
    }
}
