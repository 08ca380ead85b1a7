using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// The run may rest in a mode that is not the long-run one. The pilot's two starts show it by settling apart, or else
/// the policy's own theory does.
/// </summary>
internal sealed class MetastabilityCheck() : Check(TwoModes, NotYetCharged, StarvedSensor)
{
    public static readonly Reason TwoModes = new("two_modes", Status.Metastable, found =>
        $"there are two modes: AoI settles near {Numbers.Rounded(found.Value)} from an empty start and near "
        + $"{Numbers.Rounded(found.Limit)} from a loaded one. "
        + "The estimate is for the chosen start; try the other start, or solve for the long run."
    );

    public static readonly Reason NotYetCharged = new("not_yet_charged", Status.NotConverged, found =>
        "the battery still runs out, but in the long run it stays charged and AoI is near "
        + $"{Numbers.Rounded(found.Value)}. Use a longer warm-up, or auto."
    );

    public static readonly Reason StarvedSensor = new("starved_sensor", Status.NotConverged, _ =>
        "the queue is unstable and slowly crowds the sensor out, so no stretch of slots is typical. "
        + "Lower the arrival rate, or use solve for the limit."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        FlagAll(
            evidence.Findings.Where(finding => !finding.IsForced || evidence.PilotOfNodes?.Gap(finding.Metric) > 0),
            FindWrongMode(evidence)
        );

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
