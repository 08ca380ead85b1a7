using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>How long a value lasts before it must be worked out again.</summary>
internal enum Lifetime : byte
{
    Run,
    State,
    Outcome,

    /// <summary>While one set of senders is scored.</summary>
    Set,
}

/// <summary>An op at one node. Its operands are places on its tape, or <see cref="Tape.None"/>.</summary>
internal readonly record struct Cell(
    Operation Operation,
    Lifetime Lifetime,
    int A = Tape.None,
    int B = Tape.None,
    int C = Tape.None
)
{
    public double Number { get; init; }

    public NodeInput Input { get; init; }

    public NumberArray? Array { get; init; }

    /// <summary>An input's node, or a variable's place among the tape's.</summary>
    public int Owner { get; init; }

    public IEnumerable<int> Operands => new[] { A, B, C }.Where(operand => operand != Tape.None);
}

/// <summary>The ops of a checked program that a chain needs, written out for each node.</summary>
internal sealed class Tape(ProgramPoint? formulas)
{
    public const int None = -1;

    // Each level takes room on the stack when it is worked out.
    private const int MostLevels = 1000;

    private readonly Dictionary<(Op Op, int Place), int> _places = [];
    private readonly Dictionary<Op, bool> _areSound = [];
    private readonly List<int> _levels = [];

    public List<Cell> Cells { get; } = [];

    /// <summary>The variables that are read, at once or through others.</summary>
    public List<StatePart> Variables { get; } = [];

    /// <summary>The next value of each of the <see cref="Variables"/>.</summary>
    public List<int> Nexts { get; } = [];

    /// <summary>The parts of the state that are read.</summary>
    public IEnumerable<StatePart> Parts => Enumerable.Range(0, Cells.Count).Select(PartAt).OfType<StatePart>();

    /// <summary>The draws that a slot may make, each as its op's number and its node's place.</summary>
    public IEnumerable<(int Op, int Place)> Coins =>
        from at in _places.Keys
        where at.Op.Operation.IsDiscreteDraw()
        orderby (at.Op.Id, at.Place)
        select (at.Op.Id, at.Place);

    private ProgramPoint Formulas => formulas!;

    /// <summary>The cell of an op, for the node at a place of its table.</summary>
    /// <exception cref="ChainTooLargeException">No chain can follow it.</exception>
    public int Add(Op op, int place)
    {
        int cell = Add(op, place, level: 0);
        while (Nexts.Count < Variables.Count)
            Nexts.Add(Add(Variables[Nexts.Count].Variable!.Next, Variables[Nexts.Count].PlaceIn(Formulas), level: 0));
        return cell;
    }

    /// <summary>
    /// The cells of a sum and of its absolute value, which are 0 unless the cell of a condition holds.
    /// </summary>
    /// <inheritdoc cref="Add(Op, int)" path="/exception"/>
    public (int Sum, int Size) Add(Summand[] summands, int? holds)
    {
        int sum = summands
            .Select(summand => Apply(Operation.Multiply, Number(summand.Factor), Add(summand.Value, summand.Place)))
            .Aggregate((before, next) => Apply(Operation.Add, before, next));
        sum = holds is int condition ? Apply(Operation.If, condition, sum, Number(0)) : sum;
        return (sum, Apply(Operation.Abs, sum));
    }

    /// <summary>Null for an op that nothing needs.</summary>
    public int? Find(Op op, int place) =>
        _places.TryGetValue((op, op.Table == Op.Scenario ? 0 : place), out int cell) ? cell : null;

    /// <summary>Some cells and all that they read, as far as it is read through cells of a kind.</summary>
    public HashSet<int> Closure(IEnumerable<int> roots, Func<Cell, bool> through)
    {
        HashSet<int> found = [];
        Stack<int> open = new(roots);
        while (open.TryPop(out int cell))
        {
            foreach (int operand in found.Add(cell) && through(Cells[cell]) ? Cells[cell].Operands : [])
                open.Push(operand);
        }

        return found;
    }

    /// <summary>The part of the state that a cell is, now or in the next slot. Null for any other.</summary>
    public StatePart? PartAt(int cell) =>
        Cells[cell] switch
        {
            { Operation: Operation.Variable } variable => Variables[variable.Owner],
            { Operation: Operation.Input } input when input.Input.Level() is NodeInput level => new(
                Enum.Parse<PartKind>($"{level}"),
                input.Owner
            ),
            _ => null,
        };

    private static ChainTooLargeException TooDeep() => new("its formulas are nested too deeply");

    private int Add(Op op, int place, int level)
    {
        if (level > MostLevels)
            throw TooDeep();
        place = op.Table == Op.Scenario ? 0 : place;
        return Find(op, place) ?? (_places[(op, place)] = Write(op, place, level + 1));
    }

    private int Write(Op op, int place, int level) =>
        op switch
        {
            { IsKnown: true, ReadsSuccess: false } => Number(Formulas.Known.At(op, place)),
            { Operation: Operation.Uniform } => throw new ChainTooLargeException(
                "uniform() and the other draws of real numbers have too many values for a chain. "
                    + "Write their chances with coin or choice"
            ),
            { ReadsSuccess: true } when op.Operation.IsDiscreteDraw() => throw new ChainTooLargeException(
                "a coin whose chance reads success is one draw for many chances"
            ),
            { Operation: Operation.Fails } when IsSound(op.Operands[0]) => Number(0),
            { Operation: Operation.If } when IsNever(op.Operands[0]) => Add(op.Operands[2], place, level),
            _ when op.Operation.IsDiscreteDraw() => Apply(op.Operation, Add(op.Operands[0], place, level)),
            { Operation: Operation.Success } => Append(new(op.Operation, Lifetime.Set)),
            { Operation: Operation.Variable } => WriteVariable(op, place),
            { Subject: NodeInput input } => Append(
                new(op.Operation, op.Time == Time.SlotStart ? Lifetime.State : Lifetime.Outcome)
                {
                    Input = input,
                    Owner = StatePart.NodeAt(Formulas, op.Table, place),
                }
            ),
            { Operation: Operation.At, Subject: NodePlace node } => Add(op.Operands[0], node.Place, level),
            { Subject: NodePlace nodes } => Enumerable
                .Range(0, Formulas.Count(nodes.Table))
                .Aggregate(Add(op.Operands[0], 0, level), (before, each) =>
                    Apply(op.Operation.Joining()!.Value, before, Add(op.Operands[1], each, level))
                ),
            _ => Append(
                Applying(op.Operation, Array.ConvertAll(op.Operands, operand => Add(operand, place, level))) with
                {
                    Array = op.Subject as NumberArray,
                }
            ),
        };

    private int Number(double value) => Append(new(Operation.Number, Lifetime.Run) { Number = value });

    private bool IsNever(Op condition) => condition.Operation == Operation.Fails && IsSound(condition.Operands[0]);

    /// <summary>Whether an op cannot go wrong at this point, so that a guard against that can be left out.</summary>
    private bool IsSound(Op op)
    {
        foreach (Op read in Op.Closure([op], each => _areSound.ContainsKey(each) ? [] : each.Operands))
            _areSound.TryAdd(read, IsSoundAfterOperands(read));
        return _areSound[op];
    }

    private bool IsSoundAfterOperands(Op op)
    {
        if (op.IsKnown)
            return !Formulas.Known[op].Any(double.IsNaN);
        if (op.Operands.Length == 0 || op.Operation == Operation.Fails)
            return true;
        (Interval first, Interval last) = (Formulas.Ranges[op.Operands[0]], Formulas.Ranges[op.Operands[^1]]);
        bool canFail = op.Operation switch
        {
            Operation.Coin => !Probability.Range.Contains(first),
            Operation.Entry => !((NumberArray)op.Subject!).Covers(first, last),
            Operation.SumOver => !Formulas.Ranges[op].IsFinite,
            Operation.Mod when last.Contains(0) => true,
            _ => Interval.CanFail(op.Operation, first, last),
        };
        return !canFail && Array.TrueForAll(op.Operands, operand => _areSound[operand]);
    }

    private int WriteVariable(Op op, int place)
    {
        Variable variable = Formulas.Program.Variables.First(each => each.Value == op);
        if (variable.IsDrawn)
            throw new ChainTooLargeException(
                $"each replica draws its own start of {variable.Entry.Key}. Use run, or make it a parameter"
            );

        Variables.Add(new(PartKind.Variable, StatePart.NodeAt(Formulas, op.Table, place), Variable: variable));
        return Append(new(op.Operation, Lifetime.State) { Owner = Variables.Count - 1 });
    }

    private int Apply(Operation operation, params int[] operands) => Append(Applying(operation, operands));

    private Cell Applying(Operation operation, int[] operands)
    {
        Lifetime lifetime = operands
            .Select(operand => Cells[operand].Lifetime)
            .Append(operation.IsDiscreteDraw() ? Lifetime.Outcome : Lifetime.State)
            .Max();
        return new(operation, lifetime, operands[0], Operand(1), Operand(2));

        int Operand(int number) => number < operands.Length ? operands[number] : None;
    }

    private int Append(Cell cell)
    {
        _levels.Add(1 + cell.Operands.Select(operand => _levels[operand]).Append(0).Max());
        Cells.Add(cell);
        return _levels[^1] <= MostLevels ? Cells.Count - 1 : throw TooDeep();
    }
}
