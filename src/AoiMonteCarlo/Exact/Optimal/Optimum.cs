using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>The policy with the least long-run average of a metric, or why there is none.</summary>
internal sealed record Optimum(DecisionTable? Table, Diagnosis? Failure = null)
{
    /// <summary>The metrics whose values from the empty start were found along with the table.</summary>
    public Finding[] Findings { get; init; } = [];

    /// <summary>For a point at which every policy lets the objective grow for ever.</summary>
    public static Optimum Unbounded { get; } = new(null, new(Reasons.NoOptimum));

    /// <param name="objective">An average over all slots.</param>
    /// <param name="overloaded">The data nodes whose queues grow under every policy.</param>
    /// <param name="senders">The sets of nodes that may send, in the order that breaks ties.</param>
    /// <param name="findsMetrics">Whether exact values will be wanted of it.</param>
    public static Optimum Find(
        ChainModel model,
        Metric objective,
        IEnumerable<int> overloaded,
        IEnumerable<int[]> senders,
        bool findsMetrics,
        ChainBudget budget
    )
    {
        try
        {
            StateSpace space = new(model, new Undecided(), [objective]);
            ActionSet actions = new(space, [ActionSet.Idle, .. senders.Select(NodeSet.Of)]);
            return overloaded.Any(node => RisesWithQueue(actions, node))
                ? Unbounded
                : new OptimumSearch(actions, findsMetrics, budget).Run();
        }
        catch (ChainTooLargeException problem)
        {
            return new(null, Finding.Unsupported(objective, problem.Message).Diagnosis);
        }
        catch (FaultException fault)
        {
            return new(null, fault.Diagnosis);
        }
    }

    private static bool RisesWithQueue(ActionSet actions, int node) =>
        actions.Formula is int cost
        && actions.Space.Ranges.RangeFrom(cost, new(PartKind.Queue, node), Cutoffs.Far).Low >= Math.Sqrt(Cutoffs.Far);

    /// <summary>Stands in while every action is tried.</summary>
    private sealed class Undecided : ChainPolicy
    {
        public override Func<ulong> DecisionIn(Slot slot) => () => ActionSet.Idle;
    }
}
