using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Lets <c>minimize</c> name the metrics that are time averages. Each stands for its value in a slot, which has the
/// same mean as long as the formula only adds it and scales it.
/// </summary>
internal sealed class MetricNames(Binder binder, Formula objective)
{
    private Graph Graph => binder.Graph;

    /// <summary>Null unless a table's nodes, or the scenario, have such a metric.</summary>
    public Op? ValueOf(int table, string name)
    {
        if (binder.Metrics.Find(table, name) is { When: null } typed && typed != binder.Outline.Objective)
            return binder.Bind(typed, table).Value;
        if (table == Op.Scenario)
            return name == MetricKind.WeightedAoi.Name() ? WeightedAge() : null;

        string[] names = NodeValues.NamesOf(binder.Outline.Tables[table]);
        return name switch
        {
            "aoi" when names.Contains("age") => binder.BuiltIn.Read(table, "age"),
            "update_rate" when names.Contains("age") => binder.BuiltIn.Read(table, "delivered"),
            "throughput" when names.Contains("queue") => binder.BuiltIn.Read(table, "delivered"),
            _ => null,
        };
    }

    /// <param name="isKnown">Whether a part of the formula is known before the run.</param>
    /// <exception cref="FormulaException">It does more with the metric.</exception>
    public void RequireLinear(Range metric, Func<Syntax, bool> isKnown)
    {
        if (!objective.Tree.All.Where(HasMetric).All(KeepsMean))
            throw new FormulaException(
                metric,
                "this is a long-run average, which can only be added and scaled. "
                    + "For the average of a function, write that with age, queue or delivered."
            );

        bool HasMetric(Syntax part) =>
            part.Span.Start.Value <= metric.Start.Value && part.Span.End.Value >= metric.End.Value;

        bool KeepsMean(Syntax part) =>
            part switch
            {
                CallSyntax call => call.Name is "-" or "sum_over",
                ChainSyntax { Rest: [("*" or "/", _), ..] } product => product
                    .Rest.Prepend((Sign: "*", Value: product.First))
                    .All(factor => HasMetric(factor.Value) ? factor.Sign == "*" : isKnown(factor.Value)),
                _ => part is NameSyntax or ChainSyntax { Rest: [("+" or "-", _), ..] },
            };
    }

    private Op? WeightedAge()
    {
        int[] tables = binder.Nodes.Find(NodeNames.KindName(NodeKind.Sensor), ..)!.Tables;
        return tables.Length == 0 ? null : Graph.Apply(Operation.Divide, Sum(Weighted), Sum(_ => Graph.Number(1)));

        Op Weighted(int table) =>
            Graph.Apply(
                Operation.Multiply,
                binder.Outline.Known(Graph, table, "weight", ..)!,
                binder.BuiltIn.Read(table, "age")
            );

        Op Sum(Func<int, Op> atNode) =>
            tables.Aggregate(Graph.Number(0), (sum, table) => Graph.Over(Operation.SumOver, table, sum, atNode(table)));
    }
}
