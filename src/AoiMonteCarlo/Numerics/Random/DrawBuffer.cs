using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>A kernel's claims on a <see cref="DrawBuffer"/>, and the width in which it will run.</summary>
internal readonly record struct DrawNeed(Range Claims, bool IsNarrow);

/// <summary>
/// A block of slots' worth of randomness for two vectors of replicas. Kernels ask for rows first, and points that
/// ask for the same row share it, so a sweep pays once for each generator and each distinct probability.
/// </summary>
internal sealed class DrawBuffer(int blockLength) : IDisposable
{
    /// <summary>A vector that straddles two cache lines loads at half the speed.</summary>
    public const int CacheLine = 64;

    private const int Header = DrawRow.Header;

    // What a second-level cache has room for, beside the kernels' own state.
    private const int CachedBytes = 384 << 10;

    // With fewer slots at a time, widening the sums would cost more than the cache saves.
    private const int FewestSlots = 64;

    // These rows come first. The last two serve both widths.
    private const int DrawsRow = 0;
    private const int NeverRow = 1;
    private const int AlwaysRow = 2;

    private readonly Dictionary<RowName, RowGenerator> _generators = [];
    private readonly List<RowGenerator> _claims = [];
    private readonly Dictionary<StreamId, DrawSource> _sources = [];

    private readonly Dictionary<StreamId, DrawRow> _written = [];
    private readonly Dictionary<int, DrawRow> _records = [];
    private int _vectors = (AlwaysRow + 1) * (2 * blockLength + Header);
    private DrawRow _firstWritten;
    private int[]? _memory;
    private int _alignment;

    /// <summary>Replicas served at once: two wide vectors, or one narrow one.</summary>
    public static int Lanes => 2 * Vector<int>.Count;

    public int BlockLength => blockLength;

    /// <summary>So many slots of the rows that are served stay in the cache.</summary>
    public int SlotsInCache { get; private set; } = int.MaxValue;

    /// <summary>How many times a row has been asked for. Two readings bracket one kernel's claims.</summary>
    public int Claims => _claims.Count;

    /// <summary>The cursor at the first slot. Each moves it on by <see cref="ILaneWidth.VectorsPerSlot"/>.</summary>
    public ref Vector<int> Origin => ref Unsafe.As<int, Vector<int>>(ref _memory![_alignment]);

    /// <summary>A row that is all ones in the slots and lanes where the event happens.</summary>
    public DrawRow Event(StreamId stream, DrawRange range, bool narrow = false) =>
        range.IsNever ? FixedRow(NeverRow)
        : range.IsAlways ? FixedRow(AlwaysRow)
        : narrow ? Event<NarrowLanes>(stream, range)
        : Event<WideLanes>(stream, range);

    /// <summary>A row for each of two nodes' <see cref="NestedRanges"/>.</summary>
    public (DrawRow First, DrawRow Second) NestedEvents(
        StreamId stream,
        NestedRanges first,
        NestedRanges second,
        bool narrow
    ) => narrow ? NestedEvents<NarrowLanes>(stream, first, second) : NestedEvents<WideLanes>(stream, first, second);

    public DrawRow Uniform(StreamId stream) => Register(stream, default(Values<UniformValue>));

    /// <summary>A row of the draws themselves, for a probability that is not known beforehand.</summary>
    public DrawRow Raw(StreamId stream) => Register(stream, default(Values<RawValue>));

    public DrawRow Exponential(StreamId stream) => Register(stream, default(Values<ExponentialValue>));

    /// <summary>
    /// A row that its user writes at the start of each slot and reads within it. Each lies one vector past the last, so
    /// all of them together take little of the cache.
    /// </summary>
    public DrawRow Written(StreamId name)
    {
        if (_written.TryGetValue(name, out DrawRow row))
            return row;
        int place = _written.Count % (2 * blockLength);
        if (place == 0)
            _firstWritten = NewRow(WideLanes.VectorsPerSlot, rows: 2);

        return _written[name] = new(_firstWritten.ByteOffset + place * Vector<byte>.Count);
    }

    /// <summary>
    /// A row for a node's level in each slot, in narrow lanes. Each kernel in turn writes and reads it.
    /// </summary>
    public DrawRow Record(int node) =>
        _records.TryGetValue(node, out DrawRow row) ? row : _records[node] = NewRow(NarrowLanes.VectorsPerSlot);

    /// <summary>How many arrivals a row had in the last block, for the first or second wide vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> ArrivalCount(DrawRow row, int half) => DrawRow.Count(ref row.At(ref Origin), half);

    /// <summary>Starts every stream anew, for the replicas numbered from <paramref name="firstReplica"/>.</summary>
    public void Seed(SeedKey key, long firstReplica, Phase phase)
    {
        _memory ??= Allocate();
        Span<UInt128> states = stackalloc UInt128[Lanes];
        foreach ((StreamId stream, DrawSource source) in _sources)
        {
            for (int lane = 0; lane < states.Length; lane++)
                states[lane] = stream.InitialState(key, firstReplica + lane, phase);
            source.First = new(states);
            source.Second = new(states[Vector<int>.Count..]);
        }
    }

    /// <summary>
    /// From now on fills only the rows that these need. A stream that none claims must be seeded before its next use.
    /// </summary>
    public void Serve(ReadOnlySpan<DrawNeed> needs)
    {
        foreach (DrawSource source in _sources.Values)
            source.ServeNone();

        foreach (DrawNeed need in needs)
        {
            foreach (RowGenerator generator in CollectionsMarshal.AsSpan(_claims)[need.Claims])
            {
                if (generator.IsNarrow == need.IsNarrow)
                    generator.Serve();
            }
        }

        // A stream that a kernel reads only in its other width must move on all the same.
        foreach (DrawNeed need in needs)
        {
            foreach (RowGenerator generator in CollectionsMarshal.AsSpan(_claims)[need.Claims])
            {
                if (generator.Source.Served.Count == 0)
                    generator.Serve();
            }
        }

        int vectors = _sources.Values.Sum(source => source.Served.Sum(generator => generator.VectorsPerSlot));
        int fitting = CachedBytes / Vector<byte>.Count / Math.Max(vectors, 1);
        SlotsInCache = 1 << int.Log2(Math.Max(fitting, FewestSlots));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int slots)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(slots, blockLength);
        ref Vector<int> origin = ref Origin;
        ref Vector<int> draws = ref FixedRow(DrawsRow).At(ref origin);
        ref Vector<int> always = ref FixedRow(AlwaysRow).At(ref origin);
        DrawRow.Count(ref always, half: 0) = DrawRow.Count(ref always, half: 1) = new(slots);
        foreach (DrawSource source in _sources.Values)
        {
            ReadOnlySpan<RowGenerator> rows = CollectionsMarshal.AsSpan(source.Served);
            if (rows.IsEmpty)
                continue;

            rows[0].Generate(ref draws, keepsDraws: rows.Length > 1, ref rows[0].Row.At(ref origin), slots);
            foreach (RowGenerator generator in rows[1..])
                generator.Cut(ref draws, ref generator.Row.At(ref origin), slots);
        }
    }

    public void Dispose()
    {
        if (_memory is not null)
            ArrayPool<int>.Shared.Return(_memory);
        _memory = null;
    }

    private DrawRow Event<TWidth>(StreamId stream, DrawRange range)
        where TWidth : struct, ILaneWidth =>
        range.From == 0
            ? Register(stream, new CountedMasks<TWidth>(range), TWidth.IsNarrow, range)
            : Register(stream, new Masks<TWidth>(range), TWidth.IsNarrow, range);

    private (DrawRow, DrawRow) NestedEvents<TWidth>(StreamId stream, NestedRanges first, NestedRanges second)
        where TWidth : struct, ILaneWidth
    {
        int apart = (TWidth.VectorsPerSlot * blockLength + Header) * Vector<byte>.Count;
        bool narrow = TWidth.IsNarrow;
        object what = (first, second);
        DrawRow row =
            first.Outer.IsAlways || second.Outer.IsAlways
                ? Register(stream, new NestedMasks<TWidth, On>(first, second, apart), narrow, what, rows: 2)
                : Register(stream, new NestedMasks<TWidth, Off>(first, second, apart), narrow, what, rows: 2);
        return (row, new(row.ByteOffset + apart));
    }

    private DrawRow FixedRow(int row) => new((row * (2 * blockLength + Header) + Header) * Vector<byte>.Count);

    private DrawRow NewRow(int vectorsPerSlot, int rows = 1)
    {
        DrawRow row = new((nint)(_vectors + Header) * Vector<byte>.Count);
        _vectors += rows * (vectorsPerSlot * blockLength + Header);
        return row;
    }

    private DrawRow Register<TCut>(StreamId stream, TCut cut, bool narrow = false, object? ranges = null, int rows = 1)
        where TCut : struct, ICut
    {
        if (_memory is not null)
            throw new InvalidOperationException(
                "A policy must ask for its random numbers while it is set up, not while it runs."
            );
        RowName name = new(stream, typeof(TCut), ranges);
        if (!_generators.TryGetValue(name, out RowGenerator? generator))
        {
            if (!_sources.TryGetValue(stream, out DrawSource? source))
                _sources[stream] = source = new();
            DrawRow row = NewRow(narrow ? NarrowLanes.VectorsPerSlot : WideLanes.VectorsPerSlot, rows);
            generator = _generators[name] = new RowGenerator<TCut>(source, row, narrow, cut);
            generator.Serve();
        }

        _claims.Add(generator);
        return generator.Row;
    }

    private unsafe int[] Allocate()
    {
        int rowLength = (2 * blockLength + Header) * Vector<int>.Count;
        int[] memory = ArrayPool<int>.Shared.Rent(_vectors * Vector<int>.Count + CacheLine);

        // Large arrays stay put. Were this one moved, the loads would be slower but still right.
        fixed (int* address = memory)
            _alignment = (int)(-(nint)address & (CacheLine - 1)) / sizeof(int);
        memory.AsSpan(_alignment + NeverRow * rowLength, rowLength).Clear();
        memory.AsSpan(_alignment + AlwaysRow * rowLength, rowLength).Fill(-1);
        return memory;
    }

    private sealed record RowName(StreamId Stream, Type Cut, object? Ranges);
}
