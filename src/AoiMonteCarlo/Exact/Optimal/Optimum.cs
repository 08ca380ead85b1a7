using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>The policy with the least long-run average of a metric, or why there is none.</summary>
internal sealed record Optimum(DecisionTable? Table, Diagnosis? Failure = null)
{
    // The least cost and the policy's own each have the error of their cut-offs.
    private const double Agreement = 5 * ConvergenceTest.Tolerance;

    /// <summary>Raises the cut-offs until the least cost stands still, and then tries the policy beyond them.</summary>
    /// <param name="objective">An average over all slots.</param>
    /// <param name="senders">The sets of nodes that may send, in the order that breaks ties.</param>
    public static Optimum Find(ChainModel model, Metric objective, IEnumerable<int[]> senders, ChainBudget budget)
    {
        try
        {
            StateSpace space = new(model, new Undecided(), [objective]);
            ActionSet actions = new(space, senders);
            TruncationResult search = new SuccessiveTruncation(
                space,
                cutoffs => Solve(space, actions, cutoffs, budget),
                isPolicyFixed: false
            ).Run();
            Finding least = search.Findings[0];
            return least.Status switch
            {
                Status.Ok => Verify(search.Chain!, least, budget),
                Status.Unstable => new(null, new(Reasons.NoOptimum, search.Chain!.Value(objective).Value ?? 0)),
                _ => None(least),
            };
        }
        catch (ChainTooLargeException problem)
        {
            return None(Finding.Unsupported(objective, problem.Message));
        }
        catch (FaultException fault)
        {
            return new(null, fault.Diagnosis);
        }
    }

    /// <summary>For a point at which every policy lets the objective grow for ever.</summary>
    public static Optimum Unbounded { get; } = new(null, new(Reasons.NoOptimum));

    private static Optimum None(Finding why) => why.Status == Status.Unstable ? Unbounded : new(null, why.Diagnosis);

    private static TruncatedChain Solve(StateSpace space, ActionSet actions, Cutoffs cutoffs, ChainBudget budget)
    {
        (DecisionTable table, bool[] passes) = TableAt(space, actions, cutoffs, budget);
        Garbage.CollectAfter(steps: 0, table.Count);
        return new(new(space.Model, table, space.Metrics), cutoffs, budget) { Choosable = passes, Size = table.Count };
    }

    private static (DecisionTable Table, bool[] Passes) TableAt(
        StateSpace space,
        ActionSet actions,
        Cutoffs cutoffs,
        ChainBudget budget
    )
    {
        // A pilot will also run the policy from the variables' loaded values.
        Start start = space.Model.Start;
        ReachabilitySearch search = new(space, cutoffs, budget);
        (MarkovDecisionProcess process, double[] costs, List<ulong> senders) = search.Process(
            [space.StateAt(start), space.StateAt(start with { IsLoaded = true })],
            actions
        );
        int[] best = AverageCostSolver.Solve(process, costs, budget.Work).Policy;
        return (new(space, cutoffs, search.States, Array.ConvertAll(best, action => senders[action])), search.Passes);
    }

    /// <summary>A policy that had exploited a cut-off would cost more without it, or let a level grow.</summary>
    private static Optimum Verify(TruncatedChain found, Finding least, ChainBudget budget)
    {
        // An age beyond its cut-off moves just as one on it does, unless a formula reads it.
        StateSpace space = found.Space;
        if (
            space
                .Parts.Where((_, part) => found.IsCut(part))
                .All(part => part.Kind == PartKind.Age && !space.Reads.Thresholds.ContainsKey(part))
            && found.Cutoffs.Tied.Length == 0
        )
            return new((DecisionTable)space.Policy);
        Finding own = new SuccessiveTruncation(space, cutoffs => new(space, cutoffs, budget)).Run().Findings[0];
        double allowed = Agreement * Math.Abs(least.Mean!.Value) + found.Value(least.Metric).Negligible;
        return Math.Abs(own.Mean - least.Mean ?? double.PositiveInfinity) <= allowed ? new((DecisionTable)space.Policy)
            : own.Status is Status.Unsupported or Status.Invalid ? None(own)
            : None(
                Finding.Unsupported(
                    least.Metric,
                    "the best policy within the cut-offs does worse beyond them. Give the stores capacities, or read an age only as min(age, k)"
                )
            );
    }

    /// <summary>Stands in while every action is tried.</summary>
    private sealed class Undecided : ChainPolicy
    {
        public override Func<ulong> DecisionIn(Slot slot) => () => ActionSet.Idle;
    }
}
