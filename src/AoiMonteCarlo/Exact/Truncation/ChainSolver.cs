using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Finds the exact values of any policy that a chain can follow, each metric from the least chain that has it.
/// </summary>
internal sealed class ChainSolver(ChainModel model, ChainPolicy policy, ChainBudget budget)
{
    // Thresholds under this cost so little that they part no metrics.
    private const double LowThreshold = 32;

    private readonly Dictionary<Metric, Approximation> _found = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// A finding for each metric, in their order. The weighted age needs every sensor's age among them.
    /// </summary>
    /// <param name="known">
    /// What was found along with the policy, perhaps at another point that has the same one.
    /// </param>
    public Finding[] For(Metric[] metrics, Finding[] known)
    {
        AlikeNodes alike = new(model, metrics);
        Metric[] direct = Array.FindAll(metrics, metric => metric.Kind != MetricKind.WeightedAoi);
        foreach (Metric metric in metrics)
        {
            if (Array.Find(known, each => each.Metric.IsSameAt(metric.Node, metric)) is Finding found)
                _found[metric] = new(found with { Metric = metric });
        }

        direct = Array.FindAll(direct, metric => !_found.ContainsKey(metric));
        (Metric Own, Metric Twin)[] twins = Array.ConvertAll(direct, metric =>
            (metric, alike.FirstTwin(metric, direct, policy))
        );
        SolveByTerms([.. twins.Where(at => ReferenceEquals(at.Own, at.Twin)).Select(at => at.Own)]);

        // A fault names its node.
        foreach ((Metric own, Metric twin) in twins.Where(at => _found[at.Twin].Finding.Status != Status.Invalid))
            _found[own] = _found[twin] with { Finding = _found[twin].Finding with { Metric = own } };
        SolveEach(Array.FindAll(direct, metric => !_found.ContainsKey(metric)));
        return Array.ConvertAll(metrics, metric => _found.GetValueOrDefault(metric).Finding ?? WeightedAge(metric));
    }

    /// <summary>
    /// Equal for state spaces that have the same parts with the same cut-offs, and toss the same coins. So no two terms
    /// of one metric, which share its totals, meet in a chain.
    /// </summary>
    private static string Identity(StateSpace space) =>
        string.Join(
            ';',
            from part in space.Parts
            let need = space.NeedOf(part)
            let through = need.EndsThere ? need.Through : Math.Max(need.Through, LowThreshold)
            let isStepped = space.Reads.Stepped.Contains(part)
            let hasHugeWeight = space.Reads.HasHugeWeight
            select $"{space.Model.NameOf(part)} {Numbers.Text(through)} {need.EndsThere} {isStepped} {hasHugeWeight}"
        ) + string.Concat(space.Tape.Coins);

    /// <summary>A sum whose terms do not give it, as where they cancel, is solved whole after all.</summary>
    private void SolveByTerms(Metric[] metrics)
    {
        (Metric Whole, Metric[] Terms)[] sums = Array.ConvertAll(metrics, metric =>
            (metric, MetricTerms.Of(metric, model, policy))
        );
        SolveEach([.. sums.SelectMany(sum => sum.Terms)]);
        foreach ((Metric whole, Metric[] terms) in sums.Where(sum => sum.Terms.Length > 1))
        {
            if (MetricTerms.Sum(whole, Array.ConvertAll(terms, term => _found[term]), model.Formulas!) is Finding sum)
                _found[whole] = new(sum);
        }

        SolveEach(Array.FindAll(metrics, metric => !_found.ContainsKey(metric)));
    }

    /// <summary>Small chains come first, so that one which uses up the budget costs them nothing.</summary>
    private void SolveEach(Metric[] metrics)
    {
        if (metrics.Length == 0)
            return;
        try
        {
            string ofPolicy = Identity(new(model, policy, []));
            IEnumerable<IGrouping<string, StateSpace>> chains = metrics
                .Select(SpaceOf)
                .OfType<StateSpace>()
                .GroupBy(Identity)
                .OrderBy(same => (same.Key != ofPolicy, same.First().Parts.Length, same.First().Tape.Cells.Count));
            foreach (IGrouping<string, StateSpace> same in chains)
            {
                // Every other chain holds the policy's own, and so is no smaller than a plain metric needs that to be.
                Metric[] together = [.. same.Select(space => space.Metrics[0])];
                if (
                    Solve(together) is string obstacle
                    && same.Key == ofPolicy
                    && together.Any(metric => metric.Typed is null && !metric.Kind.IsTail())
                )
                    throw new ChainTooLargeException(obstacle);
            }
        }
        catch (ChainTooLargeException problem)
        {
            Array.ForEach(metrics, metric => _found.TryAdd(metric, new(Finding.Unsupported(metric, problem.Message))));
        }
    }

    /// <summary>Null for a metric that no chain can follow.</summary>
    private StateSpace? SpaceOf(Metric metric)
    {
        try
        {
            return new(model, policy, [metric]);
        }
        catch (ChainTooLargeException problem)
        {
            _found[metric] = new(Finding.Unsupported(metric, problem.Message));
            return null;
        }
    }

    /// <returns>Why the chain could not be solved, if no metric got a value.</returns>
    private string? Solve(Metric[] metrics)
    {
        SuccessiveTruncation truncation = new(
            new PolicyTruncations(new(model, policy, metrics), budget, sumsTail: true)
        );
        (Approximation[] found, _, string? obstacle) = truncation.Run();
        Array.ForEach(found, each => _found[each.Finding.Metric] = each);
        return found.Any(each => each.Finding.Status == Status.Ok) ? null : obstacle;
    }

    private Finding WeightedAge(Metric metric)
    {
        Finding[] ages =
        [
            .. _found
                .Values.Select(found => found.Finding)
                .Where(age => age.Metric.Kind == MetricKind.Aoi)
                .OrderBy(age => age.Metric.Node),
        ];
        Finding? failed = ages.Where(age => age.Status != Status.Ok).MinBy(age => age.Status == Status.Unsupported);
        return failed is null
            ? Finding.Exact(metric, ages.Zip(metric.Numerator, (age, term) => age.Mean * term.Factor).Sum())
            : Finding.Failed(metric, Method.Exact, failed.Diagnosis!);
    }
}
