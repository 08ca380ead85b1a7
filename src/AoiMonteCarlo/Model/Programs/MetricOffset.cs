using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Finds a constant term that dwarfs the rest of a formula, as in 1e11 + age. It uses midpoint-radius arithmetic, with
/// each value that changes in a run taken as 0 ± 1. So a penalty such as 1e11*(1 - ok) is no constant.
/// </summary>
internal sealed class MetricOffset(Graph graph)
{
    // Beside a constant this many times as large, a value's square would lose six of its digits.
    private const double LeastRatio = 1 << 10;

    private readonly Dictionary<Op, Ball> _balls = [];

    /// <summary>A known value, which is 0 where there is no such term. It may be unsound.</summary>
    public Op Of(Op value)
    {
        if (value.IsKnown)
            return graph.Number(0);

        foreach (Op op in Op.Closure([value]))
            _balls[op] = BallOf(op);

        (Op midpoint, Op radius) = _balls[value];
        Op dwarfs = graph.Apply(Operation.Less, Times(radius, graph.Number(LeastRatio)), Abs(midpoint));
        return graph.Apply(Operation.If, dwarfs, midpoint, graph.Number(0));
    }

    private Ball BallOf(Op op)
    {
        if (op.IsKnown)
            return new(op, graph.Number(0));

        Ball[] of = Array.ConvertAll(op.Operands, operand => _balls[operand]);
        Op Midpoint() => graph.With(op, [.. of.Select(ball => ball.Midpoint)]);
        return op.Operation switch
        {
            Operation.Negate => new(Midpoint(), of[0].Radius),
            Operation.Add or Operation.Subtract => new(Midpoint(), Plus(of[0].Radius, of[1].Radius)),
            Operation.Multiply => new(
                Midpoint(),
                Plus(Times(Reach(of[0]), of[1].Radius), Times(of[0].Radius, Abs(of[1].Midpoint)))
            ),
            Operation.Divide when op.Operands[1].IsKnown => new(
                Midpoint(),
                graph.Apply(Operation.Divide, of[0].Radius, Abs(op.Operands[1]))
            ),
            Operation.SumOver or Operation.At => new(Midpoint(), graph.With(op, [.. of.Select(ball => ball.Radius)])),
            _ when op.Subject is NodePlace nodes => new(
                graph.Number(0),
                graph.Over(Operation.MaxOver, nodes.Table, graph.Number(1), Reach(of[1]))
            ),
            _ when op.IsYesOrNo() => new(graph.Number(0), graph.Number(1)),
            _ => new(graph.Number(0), of.Select(Reach).Aggregate(graph.Number(1), Larger)),
        };
    }

    private Op Reach(Ball ball) => Plus(Abs(ball.Midpoint), ball.Radius);

    private Op Abs(Op op) => graph.Apply(Operation.Abs, op);

    private Op Plus(Op one, Op other) => graph.Apply(Operation.Add, one, other);

    private Op Times(Op one, Op other) => graph.Apply(Operation.Multiply, one, other);

    private Op Larger(Op one, Op other) => graph.Apply(Operation.Max, one, other);

    private readonly record struct Ball(Op Midpoint, Op Radius);
}
