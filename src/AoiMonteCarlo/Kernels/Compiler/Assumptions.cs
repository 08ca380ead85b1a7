using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// What compiled code takes for granted about the values known before the run. The usual code takes them to be
/// ordinary numbers, and so leaves out most checks. A point with others gets code that takes nothing for granted.
/// </summary>
internal sealed class Assumptions
{
    // A product of several such numbers and ages can neither overflow nor vanish.
    private const double Largest = 1e30;

    private readonly Outline _outline;
    private readonly Op? _shortcut;
    private readonly HashSet<Op> _probabilities;
    private readonly Op[] _read;

    public Assumptions(SlotProgram program, bool areUsual, NarrowReads? narrow = null)
    {
        Op[] ops = program.Ops;
        _outline = program.Outline;
        _shortcut = program.Shortcut;
        _probabilities =
        [
            .. ops.Where(op => op.Operation == Operation.Coin)
                .SelectMany(coin => Coins.Choices(coin.Operands[0]) ?? []),
        ];
        (AreUsual, Narrow) = (areUsual, narrow);
        Ranges = new(ops, program.Variables, areUsual ? Usual : (_, range) => range);

        IEnumerable<Op> read = program.Roots.Concat(ops.Where(op => !op.IsKnown).SelectMany(op => op.Operands));
        _read = [.. read.Where(op => op is { IsKnown: true, Number: null }).Distinct()];
    }

    public bool AreUsual { get; }

    /// <summary>Null unless the code is for narrow lanes.</summary>
    public NarrowReads? Narrow { get; }

    public bool IsNarrow => Narrow is not null;

    public Ranges Ranges { get; }

    /// <summary>The narrowest form that holds a range. A lane's two ends stand for thresholds never reached.</summary>
    public Form FormOf(Interval range) =>
        range.IsTruth ? Form.Mask
        : range.FitsInteger && (!IsNarrow || Math.Max(-range.Low, range.High) <= NarrowLanes.Highest) ? Form.Whole
        : Form.Real;

    /// <summary>The 32 bits that put a whole number in each of their lanes, or the nearest that fits.</summary>
    public int Bits(double whole) => IsNarrow ? NarrowLanes.Bits((int)whole) : (int)whole;

    public bool HoldAt(ProgramPoint point) =>
        _read.All(op => point.Known[op].All(value => !double.IsNaN(value) && Ranges[op].Contains(Interval.Of(value))));

    /// <summary>
    /// A known op's value, where the code has it built in. Only the usual code takes the program's shortcut, and
    /// <see cref="HoldAt"/> sees that it applies.
    /// </summary>
    public double? ValueOf(Op known) => known.Number ?? (known == _shortcut ? Convert.ToDouble(AreUsual) : null);

    /// <summary>A table of one node that is not numbered needs no loop.</summary>
    public Level LevelOf(int table) =>
        table != Op.Scenario && _outline.Tables[table].IsNumbered ? new(table) : Level.Once;

    public Level LevelOf(Op op) => op.ReadsSuccess ? new(op.Table, OfMembers: true) : LevelOf(op.Table);

    private Interval Usual(Op op, Interval range)
    {
        if (Narrow is not null && (op.Subject as NodeInput?)?.Level() is NodeInput level)
            return range.Within(0, Narrow.Highest(level));

        if (!op.IsKnown)
            return range;

        if (op == _shortcut)
            return Interval.Of(1);

        if (_probabilities.Contains(op))
            return range.Within(0, 1);

        return range.Within(range is { Low: >= 0, IsWhole: false } ? 1 / Largest : -Largest, Largest);
    }
}
