using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// How high the ages, queues and batteries may be for a program's narrow code. A level that is only compared with known
/// values may be as high as narrow lanes allow. One that is computed with must stay within a given bound.
/// </summary>
internal sealed class NarrowReads
{
    // A sum of so many levels fits a lane within the second bound, and such a multiple of one within the third.
    private const int ShortSum = 4;
    private const int SmallMultiple = 32;

    private readonly int _bound;
    private readonly HashSet<NodeInput> _computedWith = [];
    private readonly List<(NodeInput Level, Op Known)> _thresholds = [];

    public NarrowReads(SlotProgram program, int bound)
    {
        _bound = bound;
        foreach (Op reader in program.Ops.Where(op => op.Operation != Operation.At))
        {
            foreach (NodeInput level in reader.Operands.Select(LevelOf).OfType<NodeInput>())
            {
                if (reader.Operation.IsComparison() && Array.Find(reader.Operands, op => op.IsKnown) is Op known)
                    _thresholds.Add((level, known));
                else if (reader.Operation is not (Operation.Not or Operation.And or Operation.Or or Operation.Fails))
                    _computedWith.Add(level);
            }
        }
    }

    /// <summary>
    /// Each leaves more room for sums and products than the one before. The first that will do is taken.
    /// </summary>
    public static int[] Bounds =>
        [NarrowLanes.Highest, NarrowLanes.Highest / ShortSum, NarrowLanes.Highest / SmallMultiple];

    public bool NeedsBound => _computedWith.Count > 0;

    /// <summary>The level that an op is, or null.</summary>
    public static NodeInput? LevelOf(Op op) => (op.AtAnyNode.Subject as NodeInput?)?.Level();

    /// <summary>The most that narrow code sees of a level.</summary>
    public int Highest(NodeInput level) =>
        Math.Min(
            level == NodeInput.Age ? NarrowLevels.HighestAge : NarrowLanes.Highest,
            _computedWith.Contains(level) ? _bound : int.MaxValue
        );

    public LevelLimits LimitsAt(ProgramPoint point)
    {
        LevelLimits limits = LevelLimits.Reading(ReadUpTo(NodeInput.Queue), ReadUpTo(NodeInput.Battery));
        return _computedWith.Aggregate(limits, (all, level) => all.And(Only(level, Highest(level))));

        double ReadUpTo(NodeInput level) =>
            _computedWith.Contains(level)
                ? double.MaxValue
                : _thresholds
                    .Where(each => each.Level == level)
                    .SelectMany(each => point.Known[each.Known])
                    .Append(0)
                    .Max() + 1;
    }

    /// <summary>A limit on one kind of level.</summary>
    public static LevelLimits Only(NodeInput level, int limit) =>
        level switch
        {
            NodeInput.Queue => LevelLimits.OfLanes with { Queue = limit },
            NodeInput.Battery => LevelLimits.OfLanes with { Battery = limit },
            _ => LevelLimits.OfLanes with { Age = limit },
        };
}
