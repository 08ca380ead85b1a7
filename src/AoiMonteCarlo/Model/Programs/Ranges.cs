using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>The values that each op of a program can take in any slot.</summary>
internal sealed class Ranges
{
    // A loaded age lies some rounds of all nodes past its threshold, and never more than this many.
    private const int MostRoundsOverdue = 1000;

    // The highest start, and one more each slot.
    private const double HighestLevel = Limits.LoadedStore + MostRoundsOverdue * Limits.Nodes + Limits.SlotsPerReplica;

    // A variable within this can be an integer, and so can a sum of it over all nodes.
    private const double Small = 1 << 19;

    // Variables that still widen each other after so many rounds get the widest range.
    private const int MostRounds = 16;

    // The rounding of a sum over all nodes stays well within a further factor of 2.
    private const double MostTerms = 2 * Limits.Nodes;

    private readonly Dictionary<Op, Interval> _ranges = [];
    private readonly Func<Op, Interval, Interval> _narrowed;

    /// <param name="variables">Those whose ranges are to be found. Any other may be any finite number.</param>
    /// <param name="narrowed">What is assumed of an op, from all that it could be.</param>
    public Ranges(Op[] ops, Variable[] variables, Func<Op, Interval, Interval> narrowed)
    {
        _narrowed = narrowed;
        Infer(ops.Where(op => op.IsKnown));
        Infer(
            Op.Closure(variables.SelectMany(variable => new[] { variable.Start, variable.Loaded }))
                .Where(op => !op.IsKnown)
        );
        foreach (Variable variable in variables)
            _ranges[variable.Value] = Widened(this[variable.Start].Union(this[variable.Loaded]));

        Op[] changing = Array.FindAll(ops, op => !op.IsKnown && !_ranges.ContainsKey(op));
        for (int round = 1; ; round++)
        {
            Infer(changing);
            Variable[] outgrown = Array.FindAll(variables, variable =>
                !this[variable.Value].Contains(NextOf(variable))
            );
            if (outgrown.Length == 0)
                return;

            foreach (Variable variable in round < MostRounds ? outgrown : variables)
            {
                Interval wider = Widened(this[variable.Value].Union(NextOf(variable)));
                _ranges[variable.Value] = round < MostRounds ? wider : Interval.Finite;
            }
        }
    }

    public Interval this[Op op] => _ranges[op];

    public static Interval Of(NodeInput input) =>
        input.IsYesOrNo() ? Interval.Truth : new(input.Level() == NodeInput.Age ? 1 : 0, HighestLevel, IsWhole: true);

    /// <summary>
    /// There are few such ranges, so that widening ends soon. Each has both 0 and 1, which narrow code relies on: it
    /// may take over a variable that was set at a level that it never sees.
    /// </summary>
    private static Interval Widened(Interval range)
    {
        double low =
            range.Low >= 0 ? 0
            : range.Low >= -Small ? -Small
            : double.MinValue;
        double high =
            range.High <= 1 ? 1
            : range.High <= Small ? Small
            : double.MaxValue;
        return new(low, high, range.IsWhole);
    }

    private Interval NextOf(Variable variable) => this[variable.Next].Within(double.MinValue, double.MaxValue);

    private void Infer(IEnumerable<Op> ops)
    {
        foreach (Op op in ops)
            _ranges[op] = op.Number is null ? _narrowed(op, Of(op)) : Of(op);
    }

    private Interval Of(Op op) =>
        op switch
        {
            { Number: double number } => Interval.Of(number),
            { Subject: KnownName name } => name.Range,
            { Subject: NodeInput input } => Of(input),
            { Subject: NumberArray array } => array.RangeAt(Operand(op, 0), Operand(op, 1)),
            { Operation: Operation.Variable } => Interval.Finite,
            { Operation: Operation.Coin } => Interval.Truth,
            { Operation: Operation.Uniform or Operation.Success } => new(0, 1),
            { Operation: Operation.At } => Operand(op, 0),
            { Operation: Operation.SumOver } => Interval.Of(Operation.Add, Operand(op, 0), SumOf(Operand(op, 1))),

            // What comes before the first table is infinite, and a table has at least one node.
            { Subject: NodePlace, Operands: [{ Number: not null }, _] } => Operand(op, 1),
            _ => Interval.Of(op.Operation.Joining() ?? op.Operation, Operand(op, 0), Operand(op, 1), Operand(op, 2)),
        };

    private static Interval SumOf(Interval term) =>
        term.IsEmpty ? term : new(Math.Min(term.Low, 0) * MostTerms, Math.Max(term.High, 0) * MostTerms, term.IsWhole);

    private Interval Operand(Op op, int place) => place < op.Operands.Length ? this[op.Operands[place]] : default;
}
