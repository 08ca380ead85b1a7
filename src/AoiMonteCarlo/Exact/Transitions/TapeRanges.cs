using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Interval arithmetic on a tape. It takes one node's level to be high, while those of the other nodes may be anything.
/// </summary>
internal sealed class TapeRanges
{
    private readonly Tape _tape;
    private readonly HashSet<int> _results;
    private readonly Interval[] _ranges;

    /// <param name="results">The cells whose values the chain uses.</param>
    public TapeRanges(Tape tape, IEnumerable<int> results, ProgramPoint formulas)
    {
        (_tape, _results, _ranges) = (tape, [.. results], new Interval[tape.Cells.Count]);
        foreach ((int place, Cell cell) in tape.Cells.Index())
        {
            _ranges[place] =
                cell.Operation == Operation.Variable
                    ? formulas.Ranges[tape.Variables[cell.Owner].Variable!.Value]
                    : RangeOf(cell, _ranges);
        }
    }

    /// <summary>The level from which the results are the same for all values of an age or a battery, or null.</summary>
    public double? ReadThrough(StatePart part)
    {
        List<int> readers = ReadersOf(part);

        // The next age may be low when this one is high, which a range of both cannot show.
        bool readsNextAge = readers.Exists(cell =>
            _tape.Cells[cell] is { Operation: Operation.Input, Input: NodeInput.NextAge }
        );
        if (readsNextAge || Matters(readers, Need.Furthest))
            return null;
        (double matters, double isPast) = (0, Need.Furthest);
        while (isPast - matters > 1)
        {
            double middle = Math.Floor((matters + isPast) / 2);
            (matters, isPast) = Matters(readers, middle) ? (middle, isPast) : (matters, middle);
        }

        return isPast;
    }

    /// <summary>What a cell can be once a queue, an age or a battery has reached a level.</summary>
    public Interval RangeFrom(int cell, StatePart part, double level) => RangesFrom(ReadersOf(part), level)[cell];

    private static Interval RangeOf(Cell cell, Interval[] ranges)
    {
        return cell.Operation switch
        {
            Operation.Number => Interval.Of(cell.Number),
            Operation.Input => Ranges.Of(cell.Input),
            Operation.Coin => Interval.Truth,
            Operation.Entry => cell.Array!.RangeAt(Operand(cell.A), Operand(cell.B)),
            Operation.Success => new(0, 1),
            _ => Interval.Of(cell.Operation, Operand(cell.A), Operand(cell.B), Operand(cell.C)),
        };

        Interval Operand(int operand) => operand == Tape.None ? default : ranges[operand];
    }

    /// <summary>The part's own cells and all that read them, each after what it reads.</summary>
    private List<int> ReadersOf(StatePart part)
    {
        bool[] reads = new bool[_ranges.Length];
        foreach ((int place, Cell cell) in _tape.Cells.Index())
            reads[place] = Reads(cell.A) || Reads(cell.B) || Reads(cell.C) || IsPart(place, cell);
        return [.. Enumerable.Range(0, reads.Length).Where(Reads)];

        bool Reads(int cell) => cell != Tape.None && reads[cell];

        bool IsPart(int place, Cell cell) => cell.Owner == part.Node && _tape.PartAt(place) == part;
    }

    private Interval[] RangesFrom(List<int> readers, double level)
    {
        Interval[] ranges = [.. _ranges];
        foreach (int place in readers)
        {
            ranges[place] =
                _tape.Cells[place].Operation == Operation.Input
                    ? ranges[place].Within(level, ranges[place].High)
                    : RangeOf(_tape.Cells[place], ranges);
        }

        return ranges;
    }

    private bool Matters(List<int> readers, double from)
    {
        Interval[] ranges = RangesFrom(readers, from);
        HashSet<int> moved = [];
        foreach (int place in readers.Where(place => ranges[place].Low < ranges[place].High))
        {
            Cell cell = _tape.Cells[place];
            int[] counted = RangeAnalysis.Counted<int>(cell.Operation, [.. cell.Operands], operand => ranges[operand]);
            if (cell.Operation == Operation.Input || counted.Any(moved.Contains))
                moved.Add(place);
        }

        return moved.Overlaps(_results);
    }
}
