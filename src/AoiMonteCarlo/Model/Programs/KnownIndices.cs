using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Finds an index that is out of range before the run, in a branch that is surely chosen.</summary>
internal sealed class KnownIndices(IKnownValues point, Outline outline)
{
    private readonly KnownOps _known = new(point);

    /// <summary>The readings of arrays whose indices are known before the run.</summary>
    public static IEnumerable<Op> Among(IEnumerable<Op> ops) =>
        ops.Where(op => op is { Operation: Operation.Entry, IsKnown: true, ReadsSuccess: false });

    /// <summary>Where a value has one at a node of a table, the words for it. Else null.</summary>
    public string? Mistake(Op value, int table)
    {
        Op[] ops = Op.Closure([value]);
        _known.Including(ops.Where(op => !op.ReadsSuccess));
        if (!Among(ops).Any(entry => _known[entry].Any(double.IsNaN)))
            return null;

        HashSet<(Op, int)> seen = [];
        Queue<(Op Op, int Place)> open = new(Places(table).Select(place => (value, place)));
        while (open.TryDequeue(out (Op Op, int Place) at))
        {
            if (Among([at.Op]).Any() && Describe(at.Op, at.Place) is string words)
                return words;

            foreach ((Op, int) operand in Chosen(at.Op, at.Place).Where(seen.Add))
                open.Enqueue(operand);
        }

        return null;
    }

    private IEnumerable<int> Places(int table) => Enumerable.Range(0, table == Op.Scenario ? 1 : point.Count(table));

    private IEnumerable<(Op, int)> Chosen(Op op, int place)
    {
        bool? holds = op.Operands is [{ IsKnown: true, ReadsSuccess: false } first, ..]
            ? _known.At(first, place) != 0
            : null;
        Op[] operands = (op.Operation, holds) switch
        {
            (Operation.If, bool yes) => [op.Operands[0], op.Operands[yes ? 1 : 2]],
            (Operation.If, null) or (Operation.And, not true) or (Operation.Or, not false) => op.Operands[..1],
            _ => op.Operands,
        };
        return op.Subject is not NodePlace nodes ? operands.Select(operand => (operand, place))
            : op.Operation == Operation.At
                ? Places(nodes.Table).Where(each => each == nodes.Place).Select(each => (operands[0], each))
            : Places(nodes.Table).Select(each => (operands[1], each)).Prepend((operands[0], 0));
    }

    private string? Describe(Op entry, int place)
    {
        NumberArray array = (NumberArray)entry.Subject!;
        TableOutline? nodes = entry.Table == Op.Scenario ? null : outline.Tables[entry.Table];
        string node = nodes is null ? "" : $" for {nodes.Name}{(nodes.IsNumbered ? Numbers.Text(place + 1) : "")}";
        return (
            from dimension in Enumerable.Range(0, array.Dimensions)
            let index = _known.At(entry.Operands[dimension], place)
            where !double.IsNaN(index) && !array.Takes(dimension, index)
            select $"{array.Rule(dimension)}, and gets {Numbers.Text(index)}{node}"
        ).FirstOrDefault();
    }
}
