using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;

namespace AoiMonteCarlo.Exact;

/// <summary>The best decisions within some cut-offs.</summary>
internal sealed record TruncatedOptimum(DecisionTable Table, ChoiceReach Choices)
{
    /// <summary>For a product, a quick way to the long run of the decisions.</summary>
    public ProductLongRun? Product { get; init; }

    /// <summary>For a product, the sets of alike nodes.</summary>
    public int[][] Lumped { get; init; } = [];
}

/// <summary>
/// Solves the decision process of a state space at one set of cut-offs after another, each from the values of the last.
/// A large one has its alike nodes lumped, and an independent node apart as a factor.
/// </summary>
internal sealed class TruncatedProcess
{
    // A process in fewer dimensions is quick to solve by policy iteration, and a smaller box needs neither saving.
    private const int LeastParts = 3;
    private const double LeastBox = 500;

    // A product whose bounds do not halve their gap in so many sweeps is stored instead. A large one gains less by
    // that.
    private const int Patience = 250;
    private const int PatienceWhenLarge = 1000;
    private const int LargeProduct = 300_000;

    private readonly ActionSet _actions;
    private readonly StateSpace _space;
    private readonly ChainBudget _budget;
    private readonly int[][] _alike;
    private readonly int? _independent;
    private (DecisionStates States, double[] Values)? _last;
    private bool _hasSolved;

    public TruncatedProcess(ActionSet actions, ChainBudget budget)
    {
        (_actions, _space, _budget) = (actions, actions.Space, budget);
        bool isWide = _space.Parts.Length >= LeastParts;
        _alike = isWide ? Array.FindAll(new AlikeNodes(_space.Model, _space.Metrics).Sets, HaveSameParts) : [];
        _independent = isWide ? IndependentNode.In(actions) : null;
    }

    /// <summary>Alike nodes get the same cut-offs, which may so be higher than those that are asked for.</summary>
    /// <exception cref="ChainTooLargeException">It passes a limit.</exception>
    /// <exception cref="FaultException">A formula goes wrong under some choice, or is infinite under all.</exception>
    public TruncatedOptimum Solve(Cutoffs cutoffs)
    {
        bool isLarge = cutoffs.Levels.Aggregate(1.0, (box, level) => box * (level + 1)) >= LeastBox;
        int[][] alike = Array.FindAll(_alike, nodes =>
            isLarge && SameParts([nodes]).All(parts => parts.DistinctBy(cutoffs.Grows).Count() == 1)
        );
        cutoffs = cutoffs.Evened(SameParts(alike));
        return (isLarge && _independent is int node ? TrySolveProduct(cutoffs, alike, node) : null)
            ?? SolveStored(cutoffs, alike);
    }

    private bool HaveSameParts(int[] nodes) =>
        nodes.Length > 1 && nodes.Select(node => _space.PlacesOf(node).Length).Distinct().ToArray() is [> 0];

    /// <summary>For each part of each set of nodes, its place at every node of the set.</summary>
    private IEnumerable<int[]> SameParts(int[][] alike) =>
        from nodes in alike
        from part in Enumerable.Range(0, _space.PlacesOf(nodes[0]).Length)
        select Array.ConvertAll(nodes, node => _space.PlacesOf(node)[part]);

    private TruncatedOptimum SolveStored(Cutoffs cutoffs, int[][] alike)
    {
        Explored all = Explore(cutoffs, _actions, new(_space, cutoffs, isFrozen: _ => false, alike));
        DecisionStates states = new(cutoffs, all.States, Inner: null);
        AverageCostSolution solution = AverageCostSolver.Solve(all.Process, all.Costs, _budget.Work, Guess(states));
        if (double.IsInfinity(solution.Gain))
        {
            // The search tells where, unless lower cut-offs had an optimum and the cost may only have overflowed.
            if (!_hasSolved)
                Explore(cutoffs, _actions with { InfinityForbids = false }, all.States.Projection);
            throw new ChainTooLargeException("it overflows, or is infinite, at high levels that no policy avoids");
        }

        short[] choices = Array.ConvertAll(solution.Policy, action =>
            action == AverageCostSolution.NoAction ? DecisionTable.NoChoice : all.Choices[action]
        );
        return Keep(states, solution, choices, WithSharedPasses(all.Passes, alike));
    }

    private TruncatedOptimum? TrySolveProduct(Cutoffs cutoffs, int[][] alike, int node)
    {
        ulong[] ofOthers = Array.FindAll(_actions.Sets, senders => !senders.Has(node));
        int[][] alikeOthers = [.. alike.Select(nodes => nodes.Except([node]).ToArray())];
        Explored outer = Explore(
            cutoffs,
            _actions with
            {
                Sets = ofOthers,
            },
            new(_space, cutoffs, part => part.Node == node, alikeOthers)
        );
        Explored inner = Explore(
            cutoffs,
            _actions with
            {
                Sets = [ActionSet.Idle, NodeSet.Of(node)],
            },
            new(_space, cutoffs, part => part.Node != node, [])
        );
        if (!outer.Costs.Concat(inner.Costs).All(double.IsFinite))
            return null;
        double count = (double)outer.Process.Count * inner.Process.Count;
        _budget.AdmitProduct(_space, outer.States.States, outer.Process.Transitions.Steps, count);

        // Each side's costs hold those of the other in its first state.
        ProductProcess process = new(
            new(outer.Process, outer.Costs),
            new(inner.Process, Array.ConvertAll(inner.Costs, cost => cost - inner.Costs[0])),
            Ranks(outer.Choices, ofOthers, node)
        );
        DecisionStates states = new(cutoffs, outer.States, inner.States);
        int patience = count < LargeProduct ? Patience : PatienceWhenLarge;
        if (process.TrySolve(Guess(states), patience, _budget.Work) is not AverageCostSolution solution)
            return null;
        bool[] passes = WithSharedPasses([.. outer.Passes.Zip(inner.Passes, (one, other) => one || other)], alike);
        TruncatedOptimum best = Keep(
            states,
            solution,
            Array.ConvertAll(solution.Policy, pair => process.Ranks[pair]),
            passes
        );

        // The drift of a far level needs the chain's own classes.
        return best.Table.DiscardsDecisions || cutoffs.Rules.Contains(Beyond.Grows)
            ? best
            : best with
            {
                Product = new(process, solution.Policy, states, _actions, node),
                Lumped = alike,
            };
    }

    /// <summary>
    /// For each action of the others, alone and with the node's send, the place among all sets of senders.
    /// </summary>
    private short[] Ranks(short[] choices, ulong[] ofOthers, int node)
    {
        short[][] ranks = Array.ConvertAll(ofOthers, others =>
            new[] { RankOf(others), RankOf(others | NodeSet.Of(node)) }
        );
        short[] byPair = new short[ProductProcess.InnerChoices * choices.Length];
        for (int action = 0; action < choices.Length; action++)
            ranks[choices[action]].CopyTo(byPair, ProductProcess.InnerChoices * action);
        return byPair;

        short RankOf(ulong senders) => (short)Array.IndexOf(_actions.Sets, senders);
    }

    private Explored Explore(Cutoffs cutoffs, ActionSet actions, Projection projection)
    {
        // A pilot will also run the policy from the variables' loaded values.
        Start start = _space.Model.Start;
        ReachabilitySearch search = new(_space, cutoffs, _budget, projection);
        (MarkovDecisionProcess process, double[] costs, short[] choices) = search.Process(
            [_space.StateAt(start), _space.StateAt(start with { IsLoaded = true })],
            actions
        );
        return new(new(search.States, projection), process, costs, choices, search.Passes);
    }

    private double[]? Guess(DecisionStates states)
    {
        // The values of a far level would mislead a truncation that has none.
        ((DecisionStates States, double[] Values)? last, _last) = (_last, null);
        return last is var (before, values) && before.Cutoffs.Rules.SequenceEqual(states.Cutoffs.Rules)
            ? states.ValuesFrom(before, values)
            : null;
    }

    /// <summary>Among lumped nodes, the highest level is always the first one's.</summary>
    private bool[] WithSharedPasses(bool[] passes, int[][] alike)
    {
        foreach (int[] parts in SameParts(alike).Where(parts => parts.Any(part => passes[part])))
            Array.ForEach(parts, part => passes[part] = true);
        return passes;
    }

    private TruncatedOptimum Keep(DecisionStates states, AverageCostSolution solution, short[] choices, bool[] passes)
    {
        (_last, _hasSolved) = ((states, solution.RelativeValues), true);
        int limit = states.Inner is null ? Limits.ChainStates : Limits.ProductStates;
        return new(new(_actions, states, choices), new(passes, states.Count, limit, solution.Gain, solution.IsCertain));
    }

    /// <param name="Choices">By action, the place of its senders among those that were tried.</param>
    private sealed record Explored(
        ProjectedStates States,
        MarkovDecisionProcess Process,
        double[] Costs,
        short[] Choices,
        bool[] Passes
    );
}
