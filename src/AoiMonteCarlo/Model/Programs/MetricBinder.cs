using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Turns a typed metric into the totals that a run keeps of it.</summary>
internal sealed class MetricBinder(Binder binder, VariableBinder variables)
{
    // So that 3*0.1 is not above the threshold 0.3. With any level under 10¹³, the next whole number still is.
    private const double Rounding = 1e-14;

    private Graph Graph => binder.Graph;

    /// <summary>The metric, and its violation of each threshold.</summary>
    public IEnumerable<TypedMetric> Bind(Definition entry, int table)
    {
        TypedMetric mean = Mean(entry, table);
        return [mean, .. entry.Thresholds.Select(level => Violation(mean, entry.Violation, level))];
    }

    private TypedMetric Violation(TypedMetric mean, string name, double level)
    {
        Op isAbove = Graph.Apply(Operation.Less, Graph.Number(level + Rounding * Math.Abs(level)), mean.Value);
        Op counted = Graph.Apply(Operation.And, mean.Count?.Value ?? Graph.Number(1), isAbove);
        Tally sum = new(binder.Sound(counted), mean.Sum.Table);
        return new(name, isAbove, Graph.Number(0), sum, mean.Count, mean.Dependencies, Magnitudes: null, [])
        {
            Level = level,
        };
    }

    private TypedMetric Mean(Definition entry, int table)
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

        Op offset = Graph.Uncounted(() => binder.Sound(new MetricOffset(Graph).Of(value.Value)));
        Op rest = offset.Number == 0 ? value.Value : Graph.Apply(Operation.Subtract, value.Value, offset);
        Op added = binder.Sound(Where(rest, 0));
        Dependencies dependencies = variables.DependenciesOf(faults.Select(fault => fault.Source.Value), faults);
        return new(
            entry.Name,
            value.Value,
            offset,
            new(added, table),
            when is null ? null : new(holds, table),
            dependencies,
            value.Value.IsYesOrNo()
                ? null
                : new(
                    new(Graph.Apply(Operation.Multiply, added, added), table),
                    new(Where(added, double.PositiveInfinity), table, TallyKind.Least),
                    new(Where(added, double.NegativeInfinity), table, TallyKind.Largest),
                    Graph.Apply(Operation.Abs, added),
                    Graph.Uncounted(() => Array.ConvertAll(new SteepTerms(Graph).Of(value.Value), LargestSize))
                ),
            value.Value.IsYesOrNo()
                ? []
                : Graph.Uncounted(() => Conditions.Of(value.Value, variables.RangesOf(dependencies), binder))
        );

        Tally LargestSize(Op term) =>
            new(binder.Sound(Where(Graph.Apply(Operation.Abs, term), 0)), table, TallyKind.Largest);

        Op Where(Op counted, double otherwise) => Graph.Apply(Operation.If, holds, counted, Graph.Number(otherwise));
    }
}
