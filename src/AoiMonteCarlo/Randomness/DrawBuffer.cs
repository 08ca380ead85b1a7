using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Randomness;

/// <summary>
/// A block of slots' worth of randomness for two vectors of replicas. Kernels ask for rows first, and points that
/// ask for the same row share it, so a sweep pays once for each generator and each distinct probability.
/// </summary>
internal sealed class DrawBuffer(int blockLength) : IDisposable
{
    /// <summary>A vector that straddles two cache lines loads at half the speed.</summary>
    public const int CacheLine = 64;

    // Each row starts with two vectors of arrival counts, which also keeps rows from sharing cache sets.
    private const int Header = 2;

    // Room for both halves of the two-node kernel's sums.
    private const int ScratchVectors = 24;

    private const int DrawsRow = 0;
    private const int NeverRow = 1;
    private const int AlwaysRow = 2;

    private readonly Dictionary<(StreamId, RowKind, DrawRange), Recipe> _recipes = [];
    private readonly List<Recipe> _claims = [];
    private readonly Dictionary<StreamId, Source> _sources = [];
    private readonly Dictionary<StreamId, DrawRow> _written = [];
    private readonly int _stride = 2 * blockLength + Header;
    private int _rowCount = AlwaysRow + 1;
    private DrawRow _firstWritten;
    private int[]? _memory;
    private int _alignment;

    private enum RowKind
    {
        Mask,
        Uniform,
        Exponential,
        Raw,
    }

    /// <summary>Replicas served at once. Two vectors hide the latency from one slot's state to the next.</summary>
    public static int Lanes => 2 * Vector<int>.Count;

    public int BlockLength => blockLength;

    /// <summary>How many times a row has been asked for. Two readings bracket one kernel's claims.</summary>
    public int Claims => _claims.Count;

    /// <summary>The cursor at the first slot. Each slot moves it on by two vectors.</summary>
    public ref Vector<int> Origin => ref Unsafe.As<int, Vector<int>>(ref _memory![_alignment]);

    /// <summary>A row that is all ones in the slots and lanes where the event happens.</summary>
    public DrawRow Event(StreamId stream, DrawRange range) =>
        range.IsNever ? Row(NeverRow)
        : range.IsAlways ? Row(AlwaysRow)
        : Register(stream, RowKind.Mask, range);

    public DrawRow Uniform(StreamId stream) => Register(stream, RowKind.Uniform, default);

    /// <summary>A row of the draws themselves, for a probability that is not known beforehand.</summary>
    public DrawRow Raw(StreamId stream) => Register(stream, RowKind.Raw, default);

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
        {
            _firstWritten = Row(_rowCount);
            _rowCount += 2;
        }

        return _written[name] = new(_firstWritten.ByteOffset + place * Vector<byte>.Count);
    }

    public DrawRow Exponential(StreamId stream) => Register(stream, RowKind.Exponential, default);

    /// <summary>How many arrivals a row had in the last block, for the first or second vector.</summary>
    public Vector<int> ArrivalCount(DrawRow row, int half) => Unsafe.Add(ref row.At(ref Origin), half - Header);

    /// <summary>Aligned room for a kernel's sums. It is all zero, and whoever uses it leaves it so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Scratch<T>(int count)
        where T : struct =>
        MemoryMarshal.Cast<int, T>(_memory.AsSpan(_alignment, ScratchVectors * Vector<int>.Count))[..count];

    /// <summary>Starts every stream anew, for the replicas numbered from <paramref name="firstReplica"/>.</summary>
    public void Seed(SeedKey key, long firstReplica, Phase phase)
    {
        _memory ??= Allocate();
        Span<UInt128> states = stackalloc UInt128[Lanes];
        foreach ((StreamId stream, Source source) in _sources)
        {
            for (int lane = 0; lane < states.Length; lane++)
                states[lane] = stream.InitialState(key, firstReplica + lane, phase);
            source.First = new(states);
            source.Second = new(states[Vector<int>.Count..]);
        }
    }

    /// <summary>
    /// From now on fills only the rows of these claims. A stream that is left out must be seeded before its next use.
    /// </summary>
    public void Serve(IEnumerable<Range> claims)
    {
        foreach (Source source in _sources.Values)
            source.Served.Clear();
        foreach (Range range in claims)
        {
            foreach (Recipe recipe in CollectionsMarshal.AsSpan(_claims)[range])
            {
                if (!recipe.Source.Served.Contains(recipe))
                    recipe.Source.Served.Add(recipe);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int slots)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(slots, blockLength);
        ref Vector<int> origin = ref Origin;
        ref Vector<int> draws = ref Row(DrawsRow).At(ref origin);
        ref Vector<int> always = ref Row(AlwaysRow).At(ref origin);
        Unsafe.Add(ref always, -2) = Unsafe.Add(ref always, -1) = new(slots);
        foreach ((StreamId stream, Source source) in _sources)
        {
            ReadOnlySpan<Recipe> rows = CollectionsMarshal.AsSpan(source.Served);
            if (rows.IsEmpty)
                continue;

            // The generator's loop makes the first mask as it goes. Other kinds then overwrite that row.
            DrawLoops.Generate(
                ref source.First,
                ref source.Second,
                ref draws,
                rows[0].Range.Width,
                ref rows[0].Row.At(ref origin),
                slots
            );
            foreach (Recipe recipe in rows[0] is { Kind: RowKind.Mask, Range.From: 0 } ? rows[1..] : rows)
            {
                ref Vector<int> row = ref recipe.Row.At(ref origin);
                if (recipe.Kind == RowKind.Mask && stream.Purpose is Purpose.Arrivals or Purpose.Updates)
                    DrawLoops.CompareAndCount(ref draws, recipe.Range.Width, ref row, slots);
                else if (recipe.Kind == RowKind.Mask)
                    DrawLoops.Compare(ref draws, recipe.Range, ref row, slots);
                else if (recipe.Kind == RowKind.Uniform)
                    DrawLoops.ToUniform(ref draws, ref row, slots);
                else if (recipe.Kind == RowKind.Raw)
                    MemoryMarshal.CreateSpan(ref draws, 2 * slots).CopyTo(MemoryMarshal.CreateSpan(ref row, 2 * slots));
                else
                    DrawLoops.ToExponential(ref draws, ref row, slots);
            }
        }
    }

    public void Dispose()
    {
        if (_memory is not null)
            ArrayPool<int>.Shared.Return(_memory);
        _memory = null;
    }

    private DrawRow Row(int row) => new((ScratchVectors + row * _stride + Header) * Vector<byte>.Count);

    private DrawRow Register(StreamId stream, RowKind kind, DrawRange range)
    {
        if (_memory is not null)
            throw new InvalidOperationException(
                "A policy must ask for its random numbers while it is set up, not while it runs."
            );
        if (!_recipes.TryGetValue((stream, kind, range), out Recipe? recipe))
        {
            if (!_sources.TryGetValue(stream, out Source? source))
                _sources[stream] = source = new();
            recipe = _recipes[(stream, kind, range)] = new(source, Row(_rowCount++), kind, range);
            source.Served.Add(recipe);
        }

        _claims.Add(recipe);
        return recipe.Row;
    }

    private unsafe int[] Allocate()
    {
        int rowLength = _stride * Vector<int>.Count;
        int scratch = ScratchVectors * Vector<int>.Count;
        int[] memory = ArrayPool<int>.Shared.Rent(scratch + _rowCount * rowLength + CacheLine);

        // Large arrays stay put. Were this one moved, the loads would be slower but still right.
        fixed (int* address = memory)
            _alignment = (int)(-(nint)address & (CacheLine - 1)) / sizeof(int);
        memory.AsSpan(_alignment, scratch).Clear();
        memory.AsSpan(_alignment + scratch + NeverRow * rowLength, rowLength).Clear();
        memory.AsSpan(_alignment + scratch + AlwaysRow * rowLength, rowLength).Fill(-1);
        return memory;
    }

    private sealed class Source
    {
        public XoshiroWide First;
        public XoshiroWide Second;

        public List<Recipe> Served { get; } = [];
    }

    private sealed class Recipe(Source source, DrawRow row, RowKind kind, DrawRange range)
    {
        public Source Source => source;

        public DrawRow Row => row;

        public RowKind Kind => kind;

        public DrawRange Range => range;
    }
}
