using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Arithmetic;
using AoiMonteCarlo.Formulas;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Programs;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Compiler;

/// <summary>
/// The steps at the beginning or at the end of a slot, and how they read the slot loop's state and draws.
/// </summary>
internal sealed class SlotMethod
{
    private const double PossibleDraws = 1L << 32;

    private readonly SlotProgram _program;
    private readonly Assumptions _assumed;
    private readonly bool _isEnd;
    private readonly Operands _operands;
    private readonly Lowering _lowering;

    public SlotMethod(SlotProgram program, Assumptions assumed, bool isEnd)
    {
        (_program, _assumed, _isEnd) = (program, assumed, isEnd);
        _operands = new(Steps, assumed);
        _lowering = new(Steps, _operands, assumed);

        // By the end the loop knows who sent, so no rule is worked out a second time.
        foreach (
            (int table, Op send) in (isEnd ? program.Sends ?? [] : [])
                .Index()
                .Where(send => send.Item.Table == send.Index)
        )
            _operands.Set(send, new(Read(NodeInput.Sent, table), Steps.No));
    }

    public Steps Steps { get; } = new();

    /// <summary>The cells in which the end expects the state that the slot began with.</summary>
    public List<Cell> Kept { get; } = [];

    public static Cell CellOf(Op value, Assumptions assumed) =>
        new(assumed.LevelOf(value), Operands.FormOf(assumed.Ranges[value]), value);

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
            { Operation: Operation.Uniform } => new(Times(Place(op), 1 / PossibleDraws), Steps.No),
            { Operation: Operation.Coin } => Coin(op, op.Operands[0]),
            _ => _lowering.Lower(op),
        };

    private Step Keep(Op state)
    {
        Kept.Add(CellOf(state, _assumed));
        return Steps.Read(Kept[^1]);
    }

    private Step Times(Step real, double factor) =>
        Steps.Call("op_Multiply", Form.Real, real, Steps.Literal(Form.Real, factor));

    /// <summary>A known probability has a row of masks. Any other gives the same heads from the draw itself.</summary>
    private Lowered Coin(Op coin, Op chance)
    {
        bool isSure = new Interval(0, 1).Contains(_assumed.Ranges[chance]);
        if (chance.IsKnown)
        {
            Level level = _assumed.LevelOf(coin);
            Step heads = Row(coin, Form.Mask, level, (memory, record) =>
            {
                double probability = memory.Point.Known.At(chance, record);
                DrawRange range = DrawRange.WithProbability(double.IsNaN(probability) ? 0 : probability);
                return memory.Draws.Event(memory.StreamOf(coin, memory.PlaceOf(level, record)), range);
            });
            Step outside = isSure
                ? Steps.No
                : _operands.Known(chance, Form.Mask, "outside", p => p is < 0 or > 1 ? -1 : 0);
            return new(heads, Steps.Or(_operands.Failed(chance), outside));
        }

        Step probability = _operands.As(Form.Real, chance);
        Step width = Steps.Call(nameof(Vector.Round), Form.Real, Times(probability, PossibleDraws));
        Step failed = _operands.FailedOrNaN(chance);
        if (!isSure)
        {
            failed = Steps.Or(failed, Steps.Compare(nameof(Vector.LessThan), probability, Steps.Literal(Form.Real, 0)));
            failed = Steps.Or(failed, Steps.Compare(nameof(Vector.LessThan), Steps.Literal(Form.Real, 1), probability));
        }

        return new(Steps.Compare(nameof(Vector.LessThan), Place(coin), width), failed);
    }

    /// <summary>A draw's place among all that there are.</summary>
    private Step Place(Op draw) =>
        _operands.FromLowest(
            Row(draw, Form.Whole, _assumed.LevelOf(draw.Table), (memory, place) =>
                memory.Draws.Raw(memory.StreamOf(draw, place))
            )
        );

    private Step Row(object identity, Form form, Level level, Func<StepMemory, int, DrawRow> row) =>
        Load(identity, form, "draws", new(level, (memory, record) => row(memory, record).ByteOffset));

    private Step Load(object identity, Form form, string argument, Constant offset, FieldInfo? field = null) =>
        Steps.Leaf(identity, form, offset.Level, (writer, _) =>
        {
            writer.AddressPast(argument, offset);
            if (field is null)
                writer.Add(OpCodes.Ldobj, form.Vector());
            else
                writer.Add(OpCodes.Ldfld, field);
        });

    private Step Read(NodeInput input, int table)
    {
        TableInput identity = new(input, table);
        if (input is NodeInput.Arrived or NodeInput.Updated)
            return Row(identity, Form.Mask, _assumed.LevelOf(table), (memory, place) =>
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
                ? Load(identity, Form.Mask, masks, NodeOffset(table, Vector<byte>.Count))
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
            Load(read, Form.Whole, argument, NodeOffset(read.Table, Unsafe.SizeOf<T>()), typeof(T).GetField(name));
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
