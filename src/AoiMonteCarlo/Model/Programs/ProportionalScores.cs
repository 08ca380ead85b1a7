using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// A shorter way to the two nodes' choice, where each score is a known factor times the node's age, queue or battery.
/// The best set then depends only on the ratio of the two levels, so two comparisons find it. They differ from
/// comparing the sums only in how the tolerance for ties is rounded.
/// </summary>
internal sealed class ProportionalScores
{
    // Such factors can neither overflow nor vanish, in a score or in a ratio.
    private const double LargestFactor = 1e15;

    // Between factors further apart, the tolerance for ties would itself be a boundary that the levels can meet.
    private const double FurthestApart = 1e6;

    private readonly Graph _graph;
    private readonly Op _dataLevel;
    private readonly Op _sensorLevel;

    // Where both can, the data node sends from one ratio up, and the sensor below the other. Between them both do.
    private readonly Op _dataFrom;
    private readonly Op _sensorBelow;

    private ProportionalScores(Graph graph, Scaled data, Scaled dataInBoth, Scaled sensor, Scaled sensorInBoth)
    {
        (_graph, _dataLevel, _sensorLevel) = (graph, data.Level, sensor.Level);
        Op areOrdinary = And(IsOrdinary(data, dataInBoth), IsOrdinary(sensor, sensorInBoth));
        Op applies = And(areOrdinary, IsNearOne(Over(sensor.Factor, data.Factor), FurthestApart));
        Applies = graph.Apply(Operation.If, graph.Apply(Operation.Fails, applies), Zero, applies);

        // Each is the ratio of the data node's level to the sensor's at which the better of two sets changes.
        Op sensorBeatsData = Over(sensor.Factor, Raised(data));
        Op bothBeatData = Over(sensorInBoth.Factor, Minus(Raised(data), dataInBoth.Factor));

        // A factor of −0 would turn the sign of this one, which is then infinite.
        Op dataAdds = graph.Apply(Operation.Abs, dataInBoth.Factor);
        Op bothBeatSensor = Over(Minus(Raised(sensor), sensorInBoth.Factor), dataAdds);
        _dataFrom = graph.Apply(Operation.Min, sensorBeatsData, bothBeatSensor);
        _sensorBelow = graph.Apply(Operation.Max, sensorBeatsData, bothBeatData);
    }

    /// <summary>Whether a point's factors allow it, which is known before the run.</summary>
    public Op Applies { get; }

    private Op Zero => _graph.Number(0);

    /// <summary>Null unless all four scores have the form, each as it stands at its node.</summary>
    public static ProportionalScores? Of(Graph graph, Op data, Op dataInBoth, Op sensor, Op sensorInBoth) =>
        Array.ConvertAll([data, dataInBoth, sensor, sensorInBoth], score => Scaled.Of(graph, score))
            is [Scaled first, Scaled firstInBoth, Scaled second, Scaled secondInBoth]
            ? new(graph, first, firstInBoth, second, secondInBoth)
            : null;

    public Op DataWish(Op sensorCan) => And(Less(Zero, _dataLevel), Not(And(sensorCan, RatioIsBelow(_dataFrom))));

    public Op SensorWish(Op dataCan) =>
        And(Less(Zero, _sensorLevel), _graph.Apply(Operation.Or, Not(dataCan), RatioIsBelow(_sensorBelow)));

    private Op RatioIsBelow(Op ratio) => Less(_dataLevel, _graph.Apply(Operation.Multiply, ratio, _sensorLevel));

    /// <summary>Whether a node's factors are of moderate size, above 0 alone, and no higher when both send.</summary>
    private Op IsOrdinary(Scaled alone, Scaled inBoth) =>
        alone
            .Factors.Concat(inBoth.Factors)
            .Select(IsModerate)
            .Append(Less(Zero, alone.Factor))
            .Aggregate(Not(Less(alone.Factor, inBoth.Factor)), And);

    private Op IsModerate(Op factor) =>
        _graph.Apply(Operation.Or, _graph.Apply(Operation.Equal, factor, Zero), IsNearOne(factor, LargestFactor));

    private Op IsNearOne(Op value, double times) =>
        And(Less(_graph.Number(1 / times), value), Less(value, _graph.Number(times)));

    private Op Raised(Scaled score) => _graph.Apply(Operation.Multiply, score.Factor, _graph.Number(SlotProgram.Win));

    private Op Over(Op above, Op below) => _graph.Apply(Operation.Divide, above, below);

    private Op Minus(Op left, Op right) => _graph.Apply(Operation.Subtract, left, right);

    private Op Less(Op left, Op right) => _graph.Apply(Operation.Less, left, right);

    private Op And(Op left, Op right) => _graph.Apply(Operation.And, left, right);

    private Op Not(Op value) => _graph.Apply(Operation.Not, value);

    /// <summary>A level, and its whole factor after each multiplication.</summary>
    private sealed record Scaled(Op Level, Op[] Factors)
    {
        public Op Factor => Factors[^1];

        public static Scaled? Of(Graph graph, Op score) =>
            score is { Operation: Operation.At, Subject: NodePlace node } ? Of(graph, node, score.Operands[0]) : null;

        private static Scaled? Of(Graph graph, NodePlace node, Op score)
        {
            if (score.Subject is NodeInput.Age or NodeInput.Queue or NodeInput.Battery)
                return new(graph.At(node, score), [graph.Number(1)]);

            if (score.Operation != Operation.Multiply || score.Operands[0].IsKnown == score.Operands[1].IsKnown)
                return null;

            if (Of(graph, node, score.Operands.Single(operand => !operand.IsKnown)) is not Scaled rest)
                return null;

            Op known = graph.At(node, score.Operands.Single(operand => operand.IsKnown));
            return new(rest.Level, [.. rest.Factors, graph.Apply(Operation.Multiply, rest.Factor, known)]);
        }
    }
}
