using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A pooled row has been through every check itself, at its own precision. It also takes over what is wrong at any of
/// its nodes, except that one of them saw too little, which pooling cures.
/// </summary>
internal sealed class PoolCheck : Check
{
    public override IEnumerable<Flag> Run(Evidence evidence)
    {
        Dictionary<Metric, Diagnosis> doubts = new(ReferenceEqualityComparer.Instance);
        foreach (
            Finding finding in evidence.Findings.Where(finding => finding.Metric.IsMember && Spreads(finding.Diagnosis))
        )
            doubts[finding.Metric] = finding.Diagnosis!;

        return from finding in doubts.Count > 0 ? evidence.Findings : []
            from why in finding
                .Metric.Members.Select(doubts.GetValueOrDefault)
                .OfType<Diagnosis>()
                .OrderBy(why => why.Status != Status.Unstable)
                .Take(1)
            select new Flag(finding, why);
    }

    private static bool Spreads(Diagnosis? why) =>
        why is { Status: not Status.NoEvents }
        && why.Reason != Reasons.RareEvent
        && why.Reason != InstanceCheck.FewInstances;
}
