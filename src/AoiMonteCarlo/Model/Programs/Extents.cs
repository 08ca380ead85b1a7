using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>The totals that show how far a variable, an age, a queue or a battery went in each replica.</summary>
/// <param name="Least">Null for an age, whose low end no run misses. Of a yes or no, both are its count.</param>
internal sealed record Extent(Tally? Least, Tally Largest)
{
    public Op Value => Largest.Value;

    public bool IsYesOrNo => !Largest.IsExtreme;

    /// <summary>Whether an op reads it, at the start or the end of a slot.</summary>
    public bool IsOf(Op op) =>
        op == Value
        || (op.Table == Value.Table && op.Subject is NodeInput input && Equals(input.Level(), Value.Subject));
}

/// <summary>Chooses the extents that a program keeps. Each costs time in every slot.</summary>
internal static class Extents
{
    public static Extent[] Of(Graph graph, SlotProgram program)
    {
        Ranges ranges = new(program.Ops, program.Variables, narrowed: (_, range) => range);
        Op[] variables = [.. program.Watches.Where(watch => !watch.IsRemainder).Select(watch => watch.Sum.Value)];
        IEnumerable<Op> ofMetrics = program
            .Metrics.Where(metric => metric.Magnitudes is not null)
            .SelectMany(metric =>
                LevelsIn(metric.Dependencies.Ops.Where(op => metric.Dependencies.HasDraws || MayJump(op)))
            );
        IEnumerable<Op> levels = ofMetrics
            .Concat(OfPolicy(graph, program, ranges))
            .Select(op => graph.Leaf(Operation.Input, ((NodeInput)op.Subject!).Level(), op.Table, Time.SlotStart));
        return [.. variables.Concat(levels).Distinct().Select(ExtentOf)];

        Extent ExtentOf(Op op) =>
            op.Operation == Operation.Variable && ranges[op].IsTruth
                ? new(new(op, op.Table), new(op, op.Table))
                : new(
                    op.Subject is NodeInput.Age ? null : new(op, op.Table, TallyKind.Least),
                    new(op, op.Table, TallyKind.Largest)
                );
    }

    /// <summary>Whether it is a level that a start can set. An update's wait follows from its queue.</summary>
    public static bool IsLevel(Op op) => (op.Subject as NodeInput?)?.Level() is not (null or NodeInput.Wait);

    /// <summary>
    /// A rule that only compares levels runs in narrow lanes, and the loaded start lies past its thresholds. But a key,
    /// a chance, a rounded value or a variable can fade slowly with a level, and then any sensor's age may have a
    /// heavy tail.
    /// </summary>
    private static IEnumerable<Op> OfPolicy(Graph graph, SlotProgram program, Ranges ranges)
    {
        Op[] ops = program.Policy.Ops;
        IEnumerable<Op> fading = ops.Any(op => op.Operation == Operation.Uniform)
            ? ops
            : ops.Where(op => op.Operation is Operation.Coin or Operation.Entry || op.Operation.Rounds());
        Op[] read = Op.Closure(fading, op => op.Operation.IsComparison() ? [] : op.Operands);
        Op[] levels = [.. read.Where(IsLevel), .. LevelsIn(program.Keys.Select(key => key.Value))];
        bool counts = program.Policy.Watches.Any(watch => !watch.IsRemainder && !ranges[watch.Sum.Value].IsTruth);
        IEnumerable<Op> ages =
            from table in program.Outline.Tables.Index()
            where table.Item.Kind == NodeKind.Sensor && (counts || levels.Length > 0)
            select graph.Leaf(Operation.Input, NodeInput.Age, table.Index, Time.SlotStart);
        return levels.Concat(ages);
    }

    private static IEnumerable<Op> LevelsIn(IEnumerable<Op> values) => Op.Closure(values).Where(IsLevel);

    /// <summary>Whether its result can change far more over one more level than over those before.</summary>
    private static bool MayJump(Op op) =>
        op.Operation.IsComparison()
        || op.Operation is Operation.Coin or Operation.Divide or Operation.Power or Operation.Min or Operation.Max
        || op.Operation is Operation.Exp or Operation.Erf or Operation.Erfc or Operation.Binomial or Operation.Entry
        || op.Operation.Rounds();
}
