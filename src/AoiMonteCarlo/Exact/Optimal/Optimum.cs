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
    /// <param name="senders">The sets of nodes that may send, in the order that breaks ties.</param>
    /// <param name="findsMetrics">Whether exact values will be wanted of it.</param>
    public static Optimum Find(
        ChainModel model,
        Metric objective,
        IEnumerable<int[]> senders,
        bool findsMetrics,
        ChainBudget budget
    )
    {
        try
        {
            StateSpace space = new(model, new Undecided(), [objective]);
            return new OptimumSearch(
                new(space, [ActionSet.Idle, .. senders.Select(NodeSet.Of)]),
                findsMetrics,
                budget
            ).Run();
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

    /// <summary>Stands in while every action is tried.</summary>
    private sealed class Undecided : ChainPolicy
    {
        public override Func<ulong> DecisionIn(Slot slot) => () => ActionSet.Idle;
    }
}
