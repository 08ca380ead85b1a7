using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// The steps at one time in a slot, and how they read the slot loop's state and draws.
/// </summary>
internal sealed class SlotMethod
{
    private readonly SlotProgram _program;
    private readonly Assumptions _assumed;
    private readonly bool _isEnd;
    private readonly Operands _operands;
    private readonly Lowering _lowering;
    private readonly Coins _coins;

    public SlotMethod(SlotProgram program, Assumptions assumed, bool isEnd)
    {
        (_program, _assumed, _isEnd) = (program, assumed, isEnd);
        Steps = new(assumed);
        _operands = new(Steps, assumed);
        _lowering = new(Steps, _operands, assumed);
        _coins = new(Steps, _operands, assumed, condition => Value(condition, Form.Mask));

        // By the end the loop knows who sent, so no rule is worked out a second time.
        foreach (
            (int table, Op send) in (isEnd ? program.Sends ?? [] : [])
                .Index()
                .Where(send => send.Item.Table == send.Index)
        )
            _operands.Set(send, new(Read(NodeInput.Sent, table), Steps.No));
    }

    public Steps Steps { get; }

    /// <summary>The cells in which the end expects the state that the slot began with.</summary>
    public List<Cell> Kept { get; } = [];

    public static Cell CellOf(Op value, Assumptions assumed) =>
        new(assumed.LevelOf(value), assumed.FormOf(assumed.Ranges[value]), value);

    /// <summary>Takes values that an earlier method has worked out from their cells.</summary>
    public void TakeFromCells(IEnumerable<Op> values)
    {
        foreach (Op value in values)
            _operands.Set(value, new(Steps.Read(CellOf(value, _assumed)), Steps.No));
    }

    /// <summary>An op in a form, or else in its narrowest.</summary>
    public Step Value(Op root, Form? form = null)
    {
        foreach (
            Op op in Op.Closure([root], op => _operands.Has(op) ? [] : op.Operands).Where(op => !_operands.Has(op))
        )
            _operands.Set(op, Lower(op));

        return _operands.As(form ?? _operands.FormOf(root), root);
    }

    public Step ValueOrNaN(Op root)
    {
        Step value = Value(root, Form.Real);
        return Steps.Select(_operands.Failed(root), Steps.Literal(Form.Real, double.NaN), value);
    }

    /// <summary>The bytes before a node's item in an array of such items.</summary>
    public Constant NodeOffset(int table, int itemBytes) =>
        new(_assumed.LevelOf(table), (memory, place) => (memory.Point.FirstNode(table) + place) * itemBytes);

    private Lowered Lower(Op op) =>
        op switch
        {
            { Subject: NodeInput, Time: Time.SlotStart } when _isEnd => new(Keep(op), Steps.No),
            { Subject: NodeInput input } => new(Read(input, op.Table), Steps.No),
            { Operation: Operation.Variable } => new(Steps.Read(CellOf(op, _assumed)), Steps.No),
            { Operation: Operation.Uniform } => new(_coins.Uniform(op), Steps.No),
            { Operation: Operation.Coin } => _coins.Toss(op),
            _ => _lowering.Lower(op),
        };

    private Step Keep(Op state)
    {
        Kept.Add(CellOf(state, _assumed));
        return Steps.Read(Kept[^1]);
    }

    private Step Read(NodeInput input, int table)
    {
        TableInput identity = new(input, table);
        if (input is NodeInput.Arrived or NodeInput.Updated)
            return Steps.Row(identity, Form.Mask, _assumed.LevelOf(table), (memory, place) =>
                memory.Arrivals(input, table, place)
            );

        string? masks = input switch
        {
            NodeInput.Sent => "sent",
            NodeInput.Delivered => "delivered",
            _ => null,
        };
        bool isAge = input is NodeInput.Age or NodeInput.NextAge;
        if (_program.Outline.IsNetwork)
            return masks is not null
                ? Steps.Load(identity, Form.Mask, masks, NodeOffset(table, Vector<byte>.Count))
                : OfNetwork(identity);

        bool isData = table == TwoNodeModel.Data;
        string store = isData ? nameof(TwoNodeWide.Queue) : nameof(TwoNodeWide.Battery);
        return masks is not null
            ? OfPair(identity, masks, isData)
            : OfSlot(identity, isAge ? nameof(TwoNodeWide.Age) : store);
    }

    private Step OfNetwork(TableInput read)
    {
        bool hasBuffer = _program.Outline.Tables[read.Table].HasBuffer;
        return read.Input.Level() switch
        {
            NodeInput.Age => Field<NodeWide>("nodes", nameof(NodeWide.Age)),
            NodeInput.Wait => Field<BufferWide>("buffers", nameof(BufferWide.Wait)),
            NodeInput.Queue when hasBuffer => Field<BufferWide>("buffers", nameof(BufferWide.Queue)),
            _ => Field<NodeWide>("nodes", nameof(NodeWide.Store)),
        };

        Step Field<T>(string argument, string name) =>
            Steps.Load(
                read,
                Form.Whole,
                argument,
                NodeOffset(read.Table, Unsafe.SizeOf<T>()),
                typeof(T).GetField(name)
            );
    }

    private Step OfSlot(object identity, string property) => Steps.Leaf(identity, Form.Whole, Level.Once, (writer, _) =>
        {
            writer.Argument(_isEnd ? "next" : "slot");
            writer.Call(typeof(TwoNodeWide).GetProperty(property)!.GetMethod!);
        });

    private Step OfPair(object identity, string argument, bool isData) =>
        Steps.Leaf(identity, Form.Mask, Level.Once, (writer, _) =>
        {
            writer.Argument(argument);
            writer.Call(typeof(Pairs).GetMethod(isData ? nameof(Pairs.Data) : nameof(Pairs.Sensor))!);
        });

    private sealed record TableInput(NodeInput Input, int Table);
}

/// <summary>Takes the two nodes' masks apart and puts them together, for compiled code.</summary>
internal static class Pairs
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Data(MaskPair pair) => pair.Data.Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Sensor(MaskPair pair) => pair.Sensor.Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static MaskPair Of(Vector<int> data, Vector<int> sensor) => new(new(data), new(sensor));
}
