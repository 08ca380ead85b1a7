using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The search for a product's optimum has the totals of every built-in metric whose parts it follows, so these need no
/// chain of their own, which would be as large as the product. That holds where only ages are cut off, and move beyond
/// their cut-offs as on them: the truncation then changes no decision, and takes only from the mean ages.
/// </summary>
internal static class SearchFindings
{
    // Sweeps leave a trace of the states that are left for good, which a smaller value could be.
    private const double LeastSound = 1e-9;

    // An age's stay beyond its cut-off is taken to be at most this many times as long as a geometric one.
    private const double Caution = 2;

    // Alike nodes whose totals agree to this share take turns in every role.
    private const double SameTotals = 1e-7;

    /// <param name="chain">The long run of the <paramref name="best"/> policy.</param>
    public static IEnumerable<Finding> Of(TruncatedChain chain, TruncatedOptimum best, WorkBudget budget)
    {
        if (best.Product?.ForgetsItsStart(budget) != true)
            yield break;
        foreach (Metric metric in chain.Space.Model.Metrics.Metrics.Where(metric => IsFollowed(metric, chain.Space)))
        {
            if (
                Representative(metric, chain, best) is not Metric read
                || chain.Sums.Totals[read.Denominator] < LeastSound
            )
                continue;
            ChainValue value = chain.Value(read);
            bool isSound = value.Value >= LeastSound || (value.Value == 0 && !metric.Kind.IsTail());
            if (isSound && Caution * value.Unseen <= ConvergenceTest.Tolerance * value.Value)
                yield return Finding.Exact(metric, value.Value);
        }
    }

    private static bool IsFollowed(Metric metric, StateSpace space)
    {
        if (metric.Typed is not null || metric.Kind == MetricKind.WeightedAoi)
            return false;
        if (metric.Node == Metric.WholeSystem)
            return space.Followed == NodeSet.First(space.Model.Nodes.Count);
        int node = space.LevelOf(metric.Node).Node;
        return space.Followed.Has(node)
            && space.PartsOf(metric).All(part => space.PlaceOf(part) != Tape.None && !space.NeedOf(part).EndsThere);
    }

    /// <summary>
    /// Lumped nodes have totals only by their order, but the inner node has its own. It stands for those that are like
    /// it, if they fare as it does on average. Null where no metric stands for this one.
    /// </summary>
    private static Metric? Representative(Metric metric, TruncatedChain chain, TruncatedOptimum best)
    {
        StateSpace space = chain.Space;
        int inner = best.Product!.Node;
        int[]? alike =
            metric.Node == Metric.WholeSystem
                ? null
                : Array.Find(best.Lumped, nodes => nodes.Contains(space.LevelOf(metric.Node).Node));
        if (alike is null || alike.Count(node => node != inner) == 1)
            return metric;
        if (!alike.Contains(inner) || !Enum.GetValues<NodeTotal>().All(IsEven))
            return null;
        int twin = metric.Node < space.Model.Nodes.Count ? inner : space.Model.Network.Queues[inner];
        return Array.Find(space.Model.Metrics.Metrics, own => own.IsSameAt(twin, metric));

        bool IsEven(NodeTotal total) =>
            Math.Abs(alike.Average(node => TotalOf(node, total)) - TotalOf(inner, total))
            <= SameTotals * Math.Abs(TotalOf(inner, total));

        double TotalOf(int node, NodeTotal total) => chain.Sums.Totals[TotalsLayout.Index(node, total)];
    }
}
