using System.Numerics;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Exact;

/// <summary>How a tape reads the parts of the state, which says where they may be cut off.</summary>
internal sealed class TapeReads
{
    private readonly Tape _tape;

    public TapeReads(Tape tape, ChainPolicy policy)
    {
        _tape = tape;
        foreach (StatePart part in tape.Parts)
            Thresholds.TryAdd(part, 0);
        foreach ((StatePart part, double period) in policy.Periods)
        {
            Stepped.Add(part);
            Repeat([part], period);
        }

        HasHugeWeight = tape.Cells.Exists(cell =>
            IsHuge(cell.Number)
            || cell.Array?.RangeAt(Interval.Any, Interval.Any) is Interval all && (IsHuge(all.Low) || IsHuge(all.High))
        );
        foreach (Cell cell in tape.Cells)
        {
            if (cell.Operation.IsComparison())
                Raise(Thresholds, cell);
            if (cell.Array is NumberArray array)
                NoteIndices(array, cell);
            if ((cell.Operation.IsComparison() || cell.Operation == Operation.Subtract) && cell.A != cell.B)
                Tie([.. ClocksIn(cell.A)], [.. ClocksIn(cell.B)]);
            if (cell.Operation is Operation.Min or Operation.Max or Operation.Mod)
                Raise(LikelyBounds, cell);
            if (cell.Operation is Operation.Mod or Operation.Floor or Operation.Ceiling or Operation.Round)
                Stepped.UnionWith(PartsIn(cell.A));
            if (cell.Operation == Operation.Mod)
                Repeat(PartsIn(cell.A), tape.Cells[cell.B].Number);
            if (cell.Operation == Operation.Equal)
                Stepped.UnionWith(MetAtUnknownLevel(cell.A, cell.B).Concat(MetAtUnknownLevel(cell.B, cell.A)));
        }
    }

    /// <summary>Every part that is read, with the highest known value that it is compared with.</summary>
    public Dictionary<StatePart, double> Thresholds { get; } = [];

    /// <summary>The highest known value that <c>min</c>, <c>max</c> or <c>mod</c> holds a part to.</summary>
    public Dictionary<StatePart, double> LikelyBounds { get; } = [];

    /// <summary>The parts for whose high levels no one level can stand, as under <c>mod</c>.</summary>
    public HashSet<StatePart> Stepped { get; } = [];

    /// <summary>The least common multiple of the known whole numbers by which <c>mod</c> divides a part.</summary>
    public Dictionary<StatePart, double> Periods { get; } = [];

    /// <summary>Beside one, the far level may not be far at all.</summary>
    public bool HasHugeWeight { get; }

    /// <summary>
    /// Sets of ages, waits and variables that are compared with each other, so that their gaps count.
    /// </summary>
    public List<HashSet<StatePart>> Compared { get; } = [];

    /// <summary>All that a cell reads in this slot.</summary>
    public IEnumerable<StatePart> PartsIn(int cell) => PartsIn(cell, through: _ => true);

    private static bool IsHuge(double weight) => Math.Abs(weight) is > Cutoffs.MostWeight and < double.MaxValue;

    private static bool KeepsScale(Cell cell) =>
        cell.Operation
            is Operation.Add
                or Operation.Subtract
                or Operation.Negate
                or Operation.Abs
                or Operation.If
                or Operation.Min
                or Operation.Max;

    private void Raise(Dictionary<StatePart, double> highest, Cell cell)
    {
        foreach ((int known, int other) in new[] { (cell.A, cell.B), (cell.B, cell.A) })
        {
            double size = Math.Abs(_tape.Cells[known].Number);
            foreach (StatePart part in size is > 0 and <= Need.Furthest ? PartsIn(other, KeepsScale) : [])
                highest[part] = Math.Max(highest.GetValueOrDefault(part), Math.Ceiling(size));
        }
    }

    /// <summary>Any entry may differ from those before it, so an index counts as compared with the last.</summary>
    private void NoteIndices(NumberArray array, Cell cell)
    {
        foreach ((int dimension, int index) in cell.Operands.Index())
        {
            foreach (StatePart part in PartsIn(index, KeepsScale))
                Thresholds[part] = Math.Max(Thresholds[part], array.Extent(dimension));
        }
    }

    private void Repeat(IEnumerable<StatePart> parts, double divisor)
    {
        foreach (StatePart part in double.IsInteger(divisor) && divisor > 1 ? parts : [])
        {
            double period = Periods.GetValueOrDefault(part, 1);
            Periods[part] = period * divisor / (double)BigInteger.GreatestCommonDivisor(new(period), new(divisor));
        }
    }

    /// <summary>The parts of one side of an equality, unless a threshold tells where it holds.</summary>
    private IEnumerable<StatePart> MetAtUnknownLevel(int side, int other) =>
        _tape.Cells[other] is { Lifetime: Lifetime.Run, Number: >= -Need.Furthest and <= Need.Furthest }
            ? PartsIn(side, IsArithmetic).Except(PartsIn(side, KeepsScale))
            : PartsIn(side, IsArithmetic);

    private static bool IsArithmetic(Cell cell) => cell.Operation is not (>= Operation.Less and <= Operation.Or);

    private IEnumerable<StatePart> ClocksIn(int cell) =>
        PartsIn(cell, KeepsScale).Where(part => part.Kind is PartKind.Age or PartKind.Wait or PartKind.Variable);

    private void Tie(StatePart[] left, StatePart[] right)
    {
        HashSet<StatePart> tied = [.. left, .. right];
        if (left.Length == 0 || right.Length == 0 || tied.Count == 1)
            return;
        foreach (HashSet<StatePart> other in Compared.FindAll(tied.Overlaps))
        {
            Compared.Remove(other);
            tied.UnionWith(other);
        }

        Compared.Add(tied);
    }

    private IEnumerable<StatePart> PartsIn(int root, Func<Cell, bool> through) =>
        _tape.Closure([root], through).Select(_tape.PartAt).OfType<StatePart>();
}
