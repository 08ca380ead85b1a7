using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>Makes ops, with hash consing and constant folding: each is made once, and numbers are worked out.</summary>
internal sealed class Graph
{
    private readonly Dictionary<Identity, Op> _ops = [];
    private int _allowed = Limits.FormulaSteps;

    /// <summary>The subject is the number's bits, which keep 0 and −0 apart.</summary>
    public Op Number(double value) =>
        Leaf(Operation.Number, BitConverter.DoubleToInt64Bits(value), Op.Scenario, Time.BeforeRun);

    /// <summary>An op that has its value from outside the formulas.</summary>
    public Op Leaf(Operation operation, object? subject, int table, Time time, params Op[] operands) =>
        Make(operation, subject, table, time, operands);

    public Op Apply(Operation operation, params Op[] operands)
    {
        double? NumberAt(int place) => place < operands.Length ? operands[place].Number : 0;
        if ((NumberAt(0), NumberAt(1), NumberAt(2)) is (double a, double b, double c))
            return Number(ScalarMath.Apply(operation, a, b, c));

        if (operation == Operation.If && NumberAt(0) is double condition && !double.IsNaN(condition))
            return operands[condition != 0 ? 1 : 2];

        return Make(operation, null, operands.Max(operand => operand.Table), Time.BeforeRun, operands);
    }

    public Op Entry(NumberArray array, Op row, Op column) =>
        Make(Operation.Entry, array, Math.Max(row.Table, column.Table), Time.BeforeRun, [row, column]);

    /// <summary>Joins a value at each node of a table to <paramref name="before"/>.</summary>
    public Op Over(Operation operation, int table, Op before, Op value) =>
        Make(operation, new NodePlace(table), Op.Scenario, Time.BeforeRun, [before, value]);

    public Op At(NodePlace node, Op value) =>
        value.Table == Op.Scenario ? value : Make(Operation.At, node, Op.Scenario, Time.BeforeRun, [value]);

    /// <summary>A value with another op in place of <c>success</c>.</summary>
    public Op WithSuccess(Op value, Op success)
    {
        Dictionary<Op, Op> copies = [];
        foreach (Op op in Op.Closure([value]).Where(op => op.ReadsSuccess))
        {
            Op[] operands = Array.ConvertAll(op.Operands, operand => copies.GetValueOrDefault(operand, operand));
            copies[op] =
                op.Operation == Operation.Success
                    ? success
                    : Make(op.Operation, op.Subject, op.Table, op.Time, operands);
        }

        return copies.GetValueOrDefault(value, value);
    }

    /// <summary>A value with other ops in place of some that it reads.</summary>
    public Op Replacing(Op value, Func<Op, Op?> replacement)
    {
        Dictionary<Op, Op> copies = [];
        foreach (Op op in Op.Closure([value]))
        {
            Op[] operands = Array.ConvertAll(op.Operands, operand => copies[operand]);
            copies[op] = replacement(op) ?? (operands.SequenceEqual(op.Operands) ? op : With(op, operands));
        }

        return copies[value];
    }

    /// <summary>The same operation on other operands.</summary>
    public Op With(Op op, Op[] operands) =>
        op.Operation.IsFunction() ? Apply(op.Operation, operands)
        : op.Operation == Operation.At ? At((NodePlace)op.Subject!, operands[0])
        : Make(op.Operation, op.Subject, op.Table, op.Operation.IsDraw() ? op.Time : Time.BeforeRun, operands);

    /// <summary>Makes ops that are not the user's steps, and so leave the limit on those as it was.</summary>
    public T Uncounted<T>(Func<T> make)
    {
        int left = _allowed - _ops.Count;
        _allowed = int.MaxValue;
        T made = make();
        _allowed = _ops.Count + left;
        return made;
    }

    private Op Make(Operation operation, object? subject, int table, Time time, Op[] operands)
    {
        Identity identity = new(operation, subject, table, OperandAt(0), OperandAt(1), OperandAt(2));
        if (_ops.TryGetValue(identity, out Op? made))
            return made;

        if (_ops.Count == _allowed)
            throw new ExperimentException(
                $"the formulas have more than the limit of {Limits.FormulaSteps} steps over all node tables. "
                    + $"Give alike nodes one table with a count.",
                setting: null
            );

        return _ops[identity] = new()
        {
            Id = _ops.Count,
            Operation = operation,
            Operands = operands,
            Table = table,
            Time = operands.Aggregate(time, (latest, operand) => operand.Time > latest ? operand.Time : latest),
            ReadsSuccess = operation == Operation.Success || Array.Exists(operands, operand => operand.ReadsSuccess),
            Subject = subject,
        };

        Op? OperandAt(int place) => place < operands.Length ? operands[place] : null;
    }

    private sealed record Identity(Operation Operation, object? Subject, int Table, Op? First, Op? Second, Op? Third);
}
