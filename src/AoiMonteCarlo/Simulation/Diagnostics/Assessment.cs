using System.Reflection;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>The stage that gives each estimate its status and reason.</summary>
internal static class Assessment
{
    // A row keeps the first reason that it gets, so a cause comes before its symptoms. Later checks also read those
    // reasons, and some test only rows that are still ok. So an earlier check can silence them for other rows.
    private static readonly Check[] Checks =
    [
        new StabilityCheck(),
        new TypedMetricCheck(),
        new ArrivalTimesCheck(),
        new WarmupCapCheck(),
        new MetastabilityCheck(),
        new InstanceCheck(),
        new VariableCheck(),
        new SlowInstanceCheck(),
        new UnstableNeighbourCheck(),
        new WarmupLimitCheck(),
        new SlowStateCheck(),
        new InitialTransientCheck(),
        new StoreBalanceCheck(),
        new GrowingLevelCheck(),
        new CriticalLoadCheck(),
        new HeavyTailCheck(),
        new RareVisitCheck(),
        new PoolCheck(),
        new TailMeasureCheck(),
        new PrecisionCheck(),
    ];

    /// <summary>Every reason that a row can have, by its word.</summary>
    public static IReadOnlyDictionary<string, Reason> ByWord =>
        field ??= Checks
            .Select(check => check.GetType())
            .Append(typeof(Reasons))
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Select(member => member.GetValue(null))
            .OfType<Reason>()
            .ToDictionary(reason => reason.Word);

    /// <summary>The findings of the rows, each with the reason of the first check that it fails.</summary>
    public static Finding[] Diagnose(Evidence evidence) =>
        Array.FindAll(Checks.Aggregate(evidence, Apply).Findings, finding => !finding.Metric.IsMember);

    private static Evidence Apply(Evidence evidence, Check check)
    {
        // Most checks flag nothing, and a sweep makes millions.
        Dictionary<Finding, Diagnosis>? failed = null;
        foreach ((Finding finding, Diagnosis diagnosis) in check.Run(evidence))
        {
            if (Outranks(diagnosis, finding))
                (failed ??= new(ReferenceEqualityComparer.Instance)).TryAdd(finding, diagnosis);
        }

        return failed is null ? evidence : With(evidence, failed);
    }

    private static Evidence With(Evidence evidence, Dictionary<Finding, Diagnosis> failed)
    {
        return evidence with { Findings = Array.ConvertAll(evidence.Findings, Flagged) };

        Finding Flagged(Finding finding) =>
            !failed.TryGetValue(finding, out Diagnosis? diagnosis) ? finding
            // A window that the user chose has an average. One that the engine chose would only mislead.
            : diagnosis.Status == Status.Unstable && evidence.Rules.WarmupIsAutomatic
                ? Finding.Failed(finding.Metric, finding.Method, diagnosis)
            : finding with { Diagnosis = diagnosis };
    }

    /// <summary>That there is no long-run value says more than any doubt about an estimate of it.</summary>
    private static bool Outranks(Diagnosis diagnosis, Finding finding) =>
        finding.Status == Status.Ok || (diagnosis.Status == Status.Unstable && finding.Status != Status.Invalid);
}
