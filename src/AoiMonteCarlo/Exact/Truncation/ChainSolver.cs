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

    private readonly Dictionary<Metric, Finding> _found = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// A finding for each metric, in their order. The weighted age needs every sensor's age among them.
    /// </summary>
    public Finding[] For(Metric[] metrics)
    {
        Metric[] direct = Array.FindAll(metrics, metric => metric.Kind != MetricKind.WeightedAoi);
        try
        {
            string ofPolicy = Identity(new(model, policy, []));
            foreach (
                IGrouping<string?, Metric> alike in direct.GroupBy(IdentityOf).OrderBy(alike => alike.Key != ofPolicy)
            )
            {
                // Every other chain holds the policy's own, and so is no smaller.
                if (alike.Key is not null && Solve([.. alike]) is string obstacle && alike.Key == ofPolicy)
                    throw new ChainTooLargeException(obstacle);
            }
        }
        catch (ChainTooLargeException problem)
        {
            Array.ForEach(direct, metric => _found.TryAdd(metric, Finding.Unsupported(metric, problem.Message)));
        }

        return Array.ConvertAll(metrics, metric => _found.GetValueOrDefault(metric) ?? WeightedAge(metric));
    }

    /// <summary>Equal for state spaces that have the same parts, and the same cut-offs for them.</summary>
    private static string Identity(StateSpace space) =>
        string.Join(
            ';',
            from part in space.Parts
            let need = space.NeedOf(part)
            let through = need.EndsThere ? need.Through : Math.Max(need.Through, LowThreshold)
            let isStepped = space.Reads.Stepped.Contains(part)
            let hasHugeWeight = space.Reads.HasHugeWeight
            select $"{space.Model.NameOf(part)} {Numbers.Text(through)} {need.EndsThere} {isStepped} {hasHugeWeight}"
        );

    /// <summary>Null for a metric that no chain can follow.</summary>
    private string? IdentityOf(Metric metric)
    {
        try
        {
            return Identity(new(model, policy, [metric]));
        }
        catch (ChainTooLargeException problem)
        {
            _found[metric] = Finding.Unsupported(metric, problem.Message);
            return null;
        }
    }

    /// <returns>Why the chain could not be solved, if no metric got a value.</returns>
    private string? Solve(Metric[] metrics)
    {
        StateSpace space = new(model, policy, metrics);
        SuccessiveTruncation truncation = new(space, cutoffs => new(space, cutoffs, budget, sumsTail: true));
        (Finding[] findings, _, _, string? obstacle) = truncation.Run();
        Array.ForEach(findings, finding => _found[finding.Metric] = finding);
        return findings.Any(finding => finding.Status == Status.Ok) ? null : obstacle;
    }

    private Finding WeightedAge(Metric metric)
    {
        Finding[] ages =
        [
            .. _found.Values.Where(age => age.Metric.Kind == MetricKind.Aoi).OrderBy(age => age.Metric.Node),
        ];
        Finding? failed = ages.Where(age => age.Status != Status.Ok).MinBy(age => age.Status == Status.Unsupported);
        return failed is null
            ? Finding.Exact(metric, ages.Zip(metric.Numerator, (age, term) => age.Mean * term.Factor).Sum())
            : Finding.Failed(metric, Method.Exact, failed.Diagnosis!);
    }
}
