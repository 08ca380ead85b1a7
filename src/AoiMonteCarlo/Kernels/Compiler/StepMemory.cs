using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// All that compiled formulas keep for one tile. Each vector of replicas has a block of its own, with the scenario's
/// record, each table's records of nodes and of members, and the scores.
/// </summary>
internal sealed class StepMemory : IStepMemory
{
    private readonly IReadOnlyList<NetworkNode> _nodes;
    private readonly int? _channelCapacity;
    private readonly StartSeeds _seeds;
    private readonly bool _loaded;
    private readonly Dictionary<Level, int> _firstRecords = [];
    private readonly Dictionary<(RatioTest Test, double Ratio), NarrowRatios> _fits = [];
    private readonly BestSenders _choice;
    private readonly AlignedArray<byte> _bytes;
    private readonly int _blockBytes;

    public StepMemory(
        ProgramPoint point,
        IReadOnlyList<NetworkNode> nodes,
        int? channelCapacity,
        DrawBuffer draws,
        StartSeeds seeds,
        bool loaded,
        CompiledProgram? narrow = null
    )
    {
        (Point, _nodes, _channelCapacity, Draws) = (point, nodes, channelCapacity, draws);
        (Compiled, _seeds, _loaded) = (narrow ?? Specializations.Of(point.Program).For(point), seeds, loaded);
        foreach (Level level in Levels())
        {
            _firstRecords[level] = _blockBytes;
            _blockBytes = Layout.Aligned(checked(_blockBytes + Records(level) * Layout.Stride(level)));
        }

        (int Set, int Node)[] members =
        [
            .. point.Candidates?.Sets.SelectMany((set, i) => set.Select(node => (i, node))) ?? [],
        ];
        _choice.ScoresAt = _blockBytes;
        _choice.Candidates = point.Candidates?.Sets.Length ?? (point.Program.Scores is null ? 0 : nodes.Count);
        _choice.MostTaken = point.MostTaken;
        _choice.MembersAt = _choice.ScoresAt + _choice.Candidates * BestSenders.ScoreBytes;
        _choice.Members = members.Length;
        _blockBytes = Layout.Aligned(_choice.MembersAt + MemoryMarshal.AsBytes(members.AsSpan()).Length);

        _bytes = new(checked(2 * _blockBytes));

        MemoryMarshal.Write(Block(0), in _choice);
        MemoryMarshal.AsBytes(members.AsSpan()).CopyTo(Block(0)[_choice.MembersAt..]);
        SetConstants();
        Block(0).CopyTo(Block(1));
        SetVariables();
        ClearTotals();
    }

    public CompiledProgram Compiled { get; }

    /// <summary>It is made when a tile first asks, since many kinds of tile have no narrow loop.</summary>
    public INarrowSteps? Narrow =>
        field ??= Specializations.Of(Point.Program).NarrowFor(Compiled) is CompiledProgram narrow
            ? new NarrowSteps(this, new(Point, _nodes, _channelCapacity, Draws, _seeds, _loaded, narrow))
            : null;

    /// <summary>Each comparison that narrow code has had fitted to this point.</summary>
    public IEnumerable<(RatioTest Test, NarrowRatios Ratios)> Fits => _fits.Select(fit => (fit.Key.Test, fit.Value));

    public ProgramPoint Point { get; }

    public DrawBuffer Draws { get; }

    public TileFactory Tiles => Compiled.Tiles;

    private Layout Layout => Compiled.Layout;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte Of(int half) => ref _bytes[half * _blockBytes];

    public int Records(Level level) =>
        level.OfMembers ? Point.Candidates!.Members[level.Table].Length : Point.Count(level.Table);

    public int RecordAt(Level level, int record) => _firstRecords[level] + record * Layout.Stride(level);

    public int OffsetOf(Field field, int record) => RecordAt(field.Level, record) + Layout.OffsetOf(field);

    /// <summary>Where a node's variable lies in a block, and how it is held.</summary>
    public (int Offset, Form Form) Locate(Variable variable, int place)
    {
        Cell cell = SlotMethod.CellOf(variable.Value, Compiled.Assumed);
        return (OffsetOf(cell, place), cell.Form);
    }

    /// <summary>The value in each lane of a cell that lies so far into a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int offset, Form form, int half, Span<double> into)
    {
        Span<byte> bytes = Block(half)[offset..];
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            // A mask is −1 where it holds.
            into[lane] =
                form == Form.Real
                    ? MemoryMarshal.Cast<byte, double>(bytes)[Lanes.PlaceOfReal(lane)]
                    : MemoryMarshal.Cast<byte, int>(bytes)[lane] * (form == Form.Mask ? -1 : 1);
        }
    }

    public void Set(Variable variable, int place, double value)
    {
        Cell cell = SlotMethod.CellOf(variable.Value, Compiled.Assumed);
        Fill(cell, place, half: 0, value);
        Fill(cell, place, half: 1, value);
    }

    public NarrowRatios Fit(RatioTest test, int place)
    {
        double ratio = Point.Known.At(test.Ratio, place);
        return _fits.GetValueOrDefault((test, ratio)) ?? (_fits[(test, ratio)] = test.Fit(ratio));
    }

    /// <summary>The place in its table of a record's node.</summary>
    public int PlaceOf(Level level, int record) =>
        level.OfMembers ? Point.Candidates!.Members[level.Table][record].Place : record;

    /// <summary>Where the score lies that a node's record, or a member's, is a part of.</summary>
    public int ScoreAt(int table, int record) =>
        _choice.ScoresAt
        + BestSenders.ScoreBytes * (Point.Candidates?.Members[table][record].Set ?? Point.FirstNode(table) + record);

    public DrawRow Arrivals(NodeInput input, int table, int place)
    {
        int node = Point.FirstNode(table) + place;
        return input == NodeInput.Updated
            ? NodeRows.Updates(_nodes[node], node, Draws)
            : NodeRows.Arrivals(_nodes[node], node, Draws, Compiled.Assumed.IsNarrow);
    }

    /// <summary>The row that takes the events of a key that follows the state.</summary>
    public DrawRow RowOf(string key, int table, int place)
    {
        int node = Point.FirstNode(table) + place;
        return key == FollowingKey.P ? NodeRows.Successes(node, Draws) : Draws.Written(StreamOf(key, node));
    }

    public StreamId StreamOf(Op draw, int place)
    {
        int node = Point.FirstNode(draw.Table) + place;
        return (draw.Subject as DrawName)?.StreamAt(node) ?? StreamOf(((KeyDraw)draw.Subject!).Key, node);
    }

    public void ClearTotals()
    {
        foreach ((Tally tally, Cell cell) in Compiled.TallyCells.Where(pair => pair.Key.Kind != TallyKind.LastingFlag))
        {
            for (int place = 0; place < Point.Count(tally.Table); place++)
            {
                Fill(cell, place, half: 0, tally.Initial);
                Fill(cell, place, half: 1, tally.Initial);
            }
        }
    }

    public void CopyTotals(Span<long> into)
    {
        Span<double> totals = MemoryMarshal.Cast<long, double>(into);
        foreach ((Tally tally, Cell cell) in Compiled.TallyCells)
        {
            for (int place = 0; place < Point.Count(tally.Table); place++)
            {
                Span<double> lanes = totals[(Point.TotalOf(tally, place) * DrawBuffer.Lanes)..];
                Read(OffsetOf(cell, place), cell.Form, half: 0, lanes);
                Read(OffsetOf(cell, place), cell.Form, half: 1, lanes[Vector<int>.Count..]);
            }
        }
    }

    private StreamId StreamOf(string key, int node) =>
        key == FollowingKey.P
            ? StreamId.OfCollision(node, _channelCapacity!.Value)
            : new(key == FollowingKey.Lambda && _nodes[node].IsSensor ? Purpose.Updates : Purpose.Arrivals, node);

    private IEnumerable<Level> Levels()
    {
        yield return Level.Once;
        for (int table = 0; table < Point.Program.Outline.Tables.Count; table++)
        {
            yield return new(table);
            if (Point.Candidates is not null)
                yield return new(table, OfMembers: true);
        }
    }

    private Span<byte> Block(int half) => _bytes.Items.Slice(half * _blockBytes, _blockBytes);

    private Span<byte> BytesOf(Field field, int record, int half = 0) =>
        Block(half).Slice(OffsetOf(field, record), field.Bytes);

    private void SetConstants()
    {
        foreach (Constant constant in Layout.Constants)
        {
            for (int record = 0; record < Records(constant.Level); record++)
                MemoryMarshal.Write(BytesOf(constant, record), constant.Value(this, record));
        }
    }

    private void SetVariables()
    {
        foreach (Variable variable in Point.Program.Variables)
        {
            Op start = _loaded ? variable.Loaded : variable.Start;
            for (int place = 0; start.IsKnown && place < Point.Count(variable.Value.Table); place++)
                Set(variable, place, Point.Known.At(start, place));
            for (int lane = 0; !start.IsKnown && lane < DrawBuffer.Lanes; lane++)
                SetLane(variable, lane, Point.Drawn(start, stream => _seeds.Uniform(stream, lane)));
        }
    }

    private void SetLane(Variable variable, int replica, double[] atNodes)
    {
        Cell cell = SlotMethod.CellOf(variable.Value, Compiled.Assumed);
        (int half, int lane) = Math.DivRem(replica, Vector<int>.Count);
        for (int place = 0; place < Point.Count(variable.Value.Table); place++)
        {
            Span<byte> bytes = BytesOf(cell, place, half);
            double value = KnownOps.At(atNodes, place);
            if (cell.Form == Form.Real)
                MemoryMarshal.Cast<byte, double>(bytes)[Lanes.PlaceOfReal(lane)] = value;
            else
                MemoryMarshal.Cast<byte, int>(bytes)[lane] = (int)(cell.Form == Form.Mask ? -value : value);
        }
    }

    /// <summary>An infinity becomes the furthest integer.</summary>
    private void Fill(Cell cell, int place, int half, double value)
    {
        Span<byte> bytes = BytesOf(cell, place, half);
        if (cell.Form == Form.Real)
            MemoryMarshal.Cast<byte, double>(bytes).Fill(value);
        else
            MemoryMarshal.Cast<byte, int>(bytes).Fill((int)(cell.Form == Form.Mask ? -value : value));
    }
}
