using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Finds an index that is out of range before the run, in a branch that is surely chosen.</summary>
internal sealed class KnownIndices(IKnownValues point, Outline outline)
{
    private readonly KnownOps _known = new(point);

    /// <summary>The indices that some ops take and that are known before the run.</summary>
    public static IEnumerable<Op> In(IEnumerable<Op> ops) =>
        ops.Where(op => op.Operation == Operation.Entry).SelectMany(entry => entry.Operands).Where(IsKnown);

    public static bool AreIn(Fault fault) => In(Op.Closure([fault.Whole])).Any();

    /// <summary>Where a value has one at a node of a table, the words for it. Else null.</summary>
    public string? Mistake(Op value, int table)
    {
        _known.Including(Op.Closure([value]).Where(IsKnown));
        HashSet<(Op, int)> seen = [];
        Queue<(Op Op, int Place)> open = new(Places(table).Select(place => (value, place)));
        while (open.TryDequeue(out (Op Op, int Place) at))
        {
            if (at.Op.Operation == Operation.Entry && Describe(at.Op, at.Place) is string words)
                return words;

            foreach ((Op, int) operand in Chosen(at.Op, at.Place).Where(seen.Add))
                open.Enqueue(operand);
        }

        return null;
    }

    private static bool IsKnown(Op op) => op is { IsKnown: true, ReadsSuccess: false };

    private IEnumerable<int> Places(int table) => Enumerable.Range(0, table == Op.Scenario ? 1 : point.Count(table));

    private IEnumerable<(Op, int)> Chosen(Op op, int place)
    {
        bool? holds = op.Operands is [Op first, ..] && IsKnown(first) ? _known.At(first, place) != 0 : null;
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
        string node = entry.Table == Op.Scenario ? "" : " for " + outline.Tables[entry.Table].NodeAt(place);
        return (
            from dimension in Enumerable.Range(0, array.Dimensions)
            where IsKnown(entry.Operands[dimension])
            let index = _known.At(entry.Operands[dimension], place)
            where !double.IsNaN(index) && !array.Takes(dimension, index)
            select $"{array.Rule(dimension)}, and gets {Numbers.Text(index)}{node}"
        ).FirstOrDefault();
    }
}
