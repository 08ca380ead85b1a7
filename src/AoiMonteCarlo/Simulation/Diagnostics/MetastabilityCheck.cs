using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// The run may rest in a mode that is not the long-run one. The pilot's two starts show it by settling apart, or else
/// the policy's own theory does.
/// </summary>
internal sealed class MetastabilityCheck : Check
{
    private const string TryOtherStart = "Try the other start";

    public static readonly Reason TwoModes = new("two_modes", Status.Metastable, found =>
        $"there are two modes: AoI settles near {Numbers.Rounded(found.Value)} from an empty start and near "
        + $"{Numbers.Rounded(found.Limit)} from a loaded one. "
        + $"The estimate is for the chosen start. {found.Detail ?? Remedies.OrSolve(TryOtherStart, mayBeSolved: true)}"
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        FlagAll(
            evidence.Findings.Where(finding => !finding.IsForced || evidence.PilotOfNodes?.Gap(finding.Metric) > 0),
            FindWrongMode(evidence) is Diagnosis found ? found with { Detail = Advice(found.Reason, evidence) } : null
        );

    private static string? Advice(Reason reason, Evidence evidence) =>
        reason == TwoModes ? evidence.OrSolve(TryOtherStart)
        : reason == Reasons.NotYetCharged && evidence.Rules.WarmupIsAutomatic ? evidence.OrSolve("Use the loaded start")
        : null;

    private static Diagnosis? FindWrongMode(Evidence evidence)
    {
        (PilotResult? pilot, Measurement run) = (evidence.PilotOfNodes, evidence.Measurement);
        if (pilot?.Coupling != Coupling.TwoModes)
            return evidence.Plan.Scheduler.CheckMode(
                run.SumAfterHead,
                run.Size.Replicas,
                startsAgreed: pilot?.Coupling == Coupling.Agreed
            );

        Metric mainAge = evidence.Plan.Metrics[0];
        return new(TwoModes, pilot.Empty.Value(mainAge), pilot.Loaded.Value(mainAge));
    }
}
