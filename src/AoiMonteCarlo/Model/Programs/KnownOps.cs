using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>What is known of one point before its run.</summary>
internal interface IKnownValues
{
    /// <summary>A value for each node of the name's table, or one that holds for all.</summary>
    double[] Of(KnownName name);

    int Count(int table);
}

/// <summary>A node in a set of senders, with its chance of success there. Its place is within its table.</summary>
internal readonly record struct Member(int Set, int Place, double Success);

/// <summary>Works out the ops that are known before the run, at one point.</summary>
/// <param name="members">By table, where an op reads <c>success</c>.</param>
internal sealed class KnownOps(IKnownValues known, Member[][]? members = null)
{
    private readonly Dictionary<Op, double[]> _values = [];

    /// <summary>A value for each node or member, or one that holds for all.</summary>
    public double[] this[Op op] => _values[op];

    public static double At(double[] values, int place) => values[values.Length == 1 ? 0 : place];

    /// <summary>Takes ops in an order to work in, and passes over those that are not known.</summary>
    public KnownOps Including(IEnumerable<Op> ops)
    {
        foreach (Op op in ops.Where(op => op.IsKnown && !_values.ContainsKey(op)))
            _values[op] = Evaluate(op);

        return this;
    }

    /// <summary>Works out an op that is not known, from values given for some that it reads.</summary>
    public double[] Given(Op value, Func<Op, double[]?> given)
    {
        foreach (Op op in Op.Closure([value]))
            _values[op] = given(op) ?? Evaluate(op);

        return _values[value];
    }

    public double At(Op op, int place) => At(_values[op], place);

    private double[] Evaluate(Op op) =>
        op switch
        {
            { Number: double number } => [number],
            { Subject: KnownName name } => known.Of(name),
            { Operation: Operation.Success } => members?[op.Table].Select(member => member.Success).ToArray() ?? [0],
            { Operation: Operation.At, Subject: NodePlace node } => [AtNode(op.Operands[0], node.Place)],
            { Subject: NodePlace nodes } => [Join(op, nodes.Table)],
            _ => Apply(op),
        };

    /// <summary>A point that lacks the node is refused for that, with the place where it is named.</summary>
    private double AtNode(Op op, int place) =>
        _values[op] is [double all] ? all : _values[op].ElementAtOrDefault(place);

    private double Join(Op op, int table)
    {
        double joined = At(op.Operands[0], 0);
        for (int place = 0; place < known.Count(table); place++)
            joined = ScalarMath.Apply(op.Operation.Joining()!.Value, joined, At(op.Operands[1], place));

        return joined;
    }

    private double[] Apply(Op op)
    {
        Member[]? ofTable = op.ReadsSuccess ? members?[op.Table] : null;
        double[] values = new double[ofTable?.Length ?? op.Operands.Max(operand => _values[operand].Length)];
        for (int i = 0; i < values.Length; i++)
            values[i] = (op.Subject as NumberArray)?.At(Operand(0, i), Operand(1, i))
                ?? ScalarMath.Apply(op.Operation, Operand(0, i), Operand(1, i), Operand(2, i));

        return values;

        double Operand(int number, int i) =>
            number >= op.Operands.Length ? 0
            : ofTable is null || op.Operands[number].ReadsSuccess ? At(op.Operands[number], i)
            : At(op.Operands[number], ofTable[i].Place);
    }
}
