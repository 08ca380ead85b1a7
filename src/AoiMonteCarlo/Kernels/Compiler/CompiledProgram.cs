using System.Numerics;
using System.Reflection.Emit;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A program as a struct for the slot loop, with the layout of its memory. It serves any number of points.
/// </summary>
internal sealed class CompiledProgram
{
    private readonly SlotProgram _program;
    private readonly Dictionary<Tally, Cell> _tallies = [];
    private readonly Lazy<TileFactory> _tiles;

    public CompiledProgram(SlotProgram program, Assumptions assumed)
    {
        (_program, Assumed) = (program, assumed);
        SlotMethod begin = new(program, assumed, isEnd: false);
        SlotMethod end = new(program, assumed, isEnd: true);
        Op[] prepared = KeySteps.Results(program);
        begin.TakeFromCells(prepared);
        end.TakeFromCells(prepared);
        Code endCode = Write(
            nameof(ITwoNodeSteps.End),
            [.. Tallies(end, tally => tally.Value.Time > Time.SlotStart), .. Updates(end)]
        );
        IEnumerable<Step> kept = end
            .Kept.Where(Layout.Has)
            .Select(cell => begin.Steps.Store(cell, begin.Value((Op)cell.Of)));
        Code beginCode = Write(
            nameof(ITwoNodeSteps.Begin),
            [
                .. Tallies(begin, tally => tally.Value.Time <= Time.SlotStart && !IsPrepared(tally)),
                .. kept,
                .. Decision(begin),
            ]
        );
        Code[] methods = program.Outline.IsNetwork ? [Prepare(prepared), beginCode, endCode] : [beginCode, endCode];
        _tiles = new(() => Code.Compile(methods));
    }

    public Assumptions Assumed { get; }

    public Layout Layout { get; } = new();

    public TileFactory Tiles => _tiles.Value;

    /// <summary>Whether some step needs doubles, which narrow code cannot have.</summary>
    public bool HasReals { get; private set; }

    /// <summary>A flag that can never be set has none.</summary>
    public IReadOnlyDictionary<Tally, Cell> TallyCells => _tallies;

    private Code Prepare(Op[] results)
    {
        SlotMethod prepare = new(_program, Assumed, isEnd: false);
        IEnumerable<Step> kept =
            from result in results
            let cell = SlotMethod.CellOf(result, Assumed)
            where Layout.Has(cell)
            select prepare.Steps.Store(cell, prepare.Value(result, cell.Form));
        IEnumerable<Step> tallies = Tallies(prepare, tally => tally.Value.Time <= Time.SlotStart && IsPrepared(tally));
        return Write(
            nameof(INetworkSteps.Prepare),
            [.. tallies, .. kept, .. new KeySteps(_program, prepare).Effects()]
        );
    }

    /// <summary>
    /// With no rules to share their steps, the keys take all totals of the slot's start, and spare a loop.
    /// </summary>
    private bool IsPrepared(Tally tally) =>
        _program.Keys.Any(key => !_program.HasPolicy || key.Fault.Flag == tally || key.Control == tally);

    private Code Write(string method, Step[] effects)
    {
        Code code = new(
            (_program.Outline.IsNetwork ? typeof(INetworkSteps) : typeof(ITwoNodeSteps)).GetMethod(method)!
        );
        HasReals |= Step.Closure(effects, _ => true).Any(step => step.Form.Parts() > 1);
        new BodyWriter(code, Layout).Write(effects);
        return code;
    }

    /// <summary>A mask is counted in an integer, which no replica's slots can overflow.</summary>
    private IEnumerable<Step> Tallies(SlotMethod method, Func<Tally, bool> isDue)
    {
        HashSet<Cell> written = [];
        foreach (Tally tally in _program.Tallies.Where(isDue))
        {
            (Step value, Form form, string? update) = tally.Kind switch
            {
                TallyKind.Latest => (method.ValueOrNaN(tally.Value), Form.Real, null),
                TallyKind.Largest or TallyKind.Least => Extreme(method, tally),
                TallyKind.Sum when method.Value(tally.Value).Form == Form.Mask => (
                    method.Value(tally.Value),
                    Form.Whole,
                    "op_Subtraction"
                ),
                TallyKind.Sum => (method.Value(tally.Value, Form.Real), Form.Real, "op_Addition"),
                _ => (method.Value(tally.Value, Form.Mask), Form.Mask, "op_BitwiseOr"),
            };
            if (value == method.Steps.No)
                continue;

            Cell cell = _tallies[tally] = new(Assumed.LevelOf(tally.Table), form, (value, tally.Kind));
            if (written.Add(cell))
                yield return method.Steps.Store(cell, value, update);
        }
    }

    private static (Step, Form, string) Extreme(SlotMethod method, Tally tally)
    {
        Form form = method.Value(tally.Value).Form == Form.Real ? Form.Real : Form.Whole;
        string update = tally.Kind == TallyKind.Largest ? nameof(Vector.MaxNative) : nameof(Vector.MinNative);
        return (method.Value(tally.Value, form), form, update);
    }

    private IEnumerable<Step> Updates(SlotMethod end) =>
        from variable in _program.Variables
        let cell = SlotMethod.CellOf(variable.Value, Assumed)
        select end.Steps.Store(cell, end.Value(variable.Next, cell.Form));

    private IEnumerable<Step> Decision(SlotMethod begin)
    {
        Step[]? wishes = _program.Wishes?.Select(wish => begin.Value(wish, Form.Mask)).ToArray();
        if (!_program.Outline.IsNetwork)
            return [begin.Steps.Effect(Level.Once, wishes ?? [], writer => Return(writer, wishes))];

        if (wishes is not null)
            return wishes.Select((wish, table) => StoreWish(begin, table, wish));

        return _program.Scores is null
            ? []
            :
            [
                .. _program.Scores.Select((score, table) => StoreScore(begin, table, score)),
                begin.Steps.Effect(Level.Once, [], Choose),
            ];
    }

    private static void Return(BodyWriter writer, Step[]? wishes)
    {
        if (wishes is null)
        {
            writer.Argument("wish");
            return;
        }

        Array.ForEach(wishes, wish => writer.Push(wish));
        writer.Call(typeof(Pairs).GetMethod(nameof(Pairs.Of))!);
    }

    private static Step StoreWish(SlotMethod begin, int table, Step wish)
    {
        Constant offset = begin.NodeOffset(table, Vector<byte>.Count);
        return begin.Steps.Store(offset.Level, (writer, _) => writer.AddressPast("send", offset), wish);
    }

    /// <summary>A node is a candidate of its own, and a member adds to its set's score.</summary>
    private Step StoreScore(SlotMethod begin, int table, Op score)
    {
        Level level = _program.ChoosesAmongSets ? new(table, OfMembers: true) : Assumed.LevelOf(table);
        Constant offset = new(level, (memory, record) => memory.ScoreAt(table, record));
        return begin.Steps.Store(level, Address, begin.Value(score, Form.Real), level.OfMembers ? "op_Addition" : null);

        void Address(BodyWriter writer, int part)
        {
            writer.AddressPast("memory", offset);
            writer.Add(OpCodes.Ldc_I4, part * Vector<byte>.Count);
            writer.Add(OpCodes.Add);
        }
    }

    private void Choose(BodyWriter writer)
    {
        writer.Argument("memory");
        writer.Argument("send");
        writer.Call(
            typeof(BestSenders).GetMethod(
                _program.ChoosesAmongSets ? nameof(BestSenders.OfSets) : nameof(BestSenders.OfNodes)
            )!
        );
    }
}
