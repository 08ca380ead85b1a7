using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Turns a typed metric into the totals that a run keeps of it.</summary>
internal sealed class MetricBinder(Binder binder, VariableBinder variables)
{
    // A value this many times its own changes would cost their squares half of a double's digits.
    private const double Dwarfing = 1 << 14;

    // Past the thresholds that most formulas have.
    private const double FarLevel = 1000;

    private Graph Graph => binder.Graph;

    private Op Zero => Graph.Number(0);

    public TypedMetric Bind(Definition entry, int table)
    {
        FormulaContext context = new(Time.SlotEnd, Streams: "metrics." + entry.Key);
        BoundFormula value = binder.Bind(entry.Value, table, context);
        BoundFormula? when = entry.When is null
            ? null
            : binder.Bind(entry.When, table, context with { Streams = context.Streams + ".when" });
        Op holds = binder.Sound(Graph.Apply(Operation.And, Graph.Number(1), when?.Value ?? Graph.Number(1)));
        List<Fault> faults = [new(value, new(binder.IsUnsound(Where(value.Value, 0)), table, TallyKind.Flag))];
        if (when is not null)
            faults.Add(new(when, new(Graph.Apply(Operation.Fails, when.Value), table, TallyKind.Flag)));

        Op offset = OffsetOf(value.Value);
        Op rest = offset == Zero ? value.Value : Graph.Apply(Operation.Subtract, value.Value, offset);
        Op added = binder.Sound(Where(rest, 0));
        return new(
            entry.Name,
            value.Value,
            offset,
            new(added, table),
            when is null ? null : new(holds, table),
            variables.DependenciesOf(faults.Select(fault => fault.Source.Value), faults),
            IsYesOrNo(value.Value)
                ? null
                : new(
                    new(Graph.Apply(Operation.Multiply, added, added), table),
                    new(Where(added, double.PositiveInfinity), table, TallyKind.Least),
                    new(Where(added, double.NegativeInfinity), table, TallyKind.Largest),
                    Graph.Apply(Operation.Abs, added)
                ),
            IsYesOrNo(value.Value) ? [] : [.. ConditionsOf(value.Value)]
        );

        Op Where(Op counted, double otherwise) => Graph.Apply(Operation.If, holds, counted, Graph.Number(otherwise));
    }

    private static bool IsYesOrNo(Op value) =>
        value.Operation is >= Operation.Less and <= Operation.Or or Operation.Coin
        || (value.Subject as NodeInput?)?.IsYesOrNo() == true;

    /// <summary>The value in one plain state, if it dwarfs the change to another, as in 1e11 + age. Else 0.</summary>
    private Op OffsetOf(Op value)
    {
        if (value.IsKnown || IsYesOrNo(value))
            return Zero;

        Op one = InState(value, age: 1, others: 1);
        Op near = ChangeTo(age: 2, others: 0);

        // A step may lie further out. So far off a formula can be huge, and a value that is large in itself counts too.
        Op far = Graph.Apply(Operation.Min, ChangeTo(FarLevel, FarLevel), Graph.Number(Dwarfing));
        Op scale = Graph.Apply(Operation.If, near, near, far);
        Op dwarfs = Graph.Apply(
            Operation.Less,
            Graph.Apply(Operation.Multiply, scale, Graph.Number(Dwarfing)),
            Graph.Apply(Operation.Abs, one)
        );
        return Graph.Apply(Operation.If, binder.Sound(dwarfs), one, Zero);

        Op ChangeTo(double age, double others) =>
            Graph.Apply(Operation.Abs, Graph.Apply(Operation.Subtract, one, InState(value, age, others)));
    }

    /// <summary>One that reads a single level and no draw is left out, since a probe can start beyond that.</summary>
    private IEnumerable<Condition> ConditionsOf(Op value) =>
        from condition in Op.Closure([value]).Where(op => !IsYesOrNo(op)).SelectMany(op => op.Operands).Distinct()
        where IsYesOrNo(condition) && !condition.IsKnown
        let read = Op.Closure([condition])
        where
            read.Count(op => Extents.IsLevel(op) || op.Operation == Operation.Variable) != 1
            || read.Any(op => op.Operation.IsDraw())
        select new Condition(
            new(binder.Sound(condition), condition.Table),
            [Jump(value, condition, age: 1, others: 1), Jump(value, condition, age: 2, others: 0)]
        );

    private Op Jump(Op value, Op condition, double age, double others)
    {
        Op Given(double truth) => InState(value, age, others, (condition, truth));
        return binder.Sound(Graph.Apply(Operation.Subtract, Given(1), Given(0)));
    }

    private Op InState(Op value, double age, double others, (Op Op, double Value) given = default) =>
        Graph.Substitute(value, op => op == given.Op ? Graph.Number(given.Value)
            : op.Subject is NodeInput.Age or NodeInput.NextAge ? Graph.Number(age)
            : op.Operation is Operation.Input or Operation.Variable || op.Operation.IsDraw() ? Graph.Number(others)
            : null);
}
