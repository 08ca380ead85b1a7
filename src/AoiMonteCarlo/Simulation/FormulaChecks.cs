using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Programs;

namespace AoiMonteCarlo.Simulation;

/// <summary>Judges the rows that rest on formulas, of which no theory is known.</summary>
internal sealed class FormulaChecks(Measurement measurement, PilotVerdict? pilot, Finding[] findings)
{
    private readonly PointPlan _plan = measurement.Plan;

    private SlotProgram Program => _plan.Formulas!.Program;

    /// <summary>The typed metrics whose estimate no check has yet taken away.</summary>
    private IEnumerable<Finding> Typed =>
        findings.Where(finding => finding is { Metric.Typed: not null, Status: not Status.Invalid });

    /// <summary>A pilot that only checked a numeric warm-up is too short to tell growth from a slow rise.</summary>
    public void CheckMetrics(bool pilotChoseWarmup)
    {
        foreach (Finding finding in pilot is null ? [] : Typed)
        {
            Metric metric = finding.Metric;
            if (pilot!.GrowingMetrics.Contains(metric) && pilotChoseWarmup)
            {
                (finding.Status, finding.Diagnosis) = (Status.Unstable, new(Check.MetricGrows));
                finding.DropEstimate();
            }
            else if (pilot.GrowingMetrics.Contains(metric))
            {
                finding.Flag(Status.NotConverged, new(Check.MetricGrows));
            }
            else if (pilot.SplitMetrics.Contains(metric))
            {
                finding.Flag(
                    Status.Metastable,
                    new(Check.MetricModes, pilot.Empty.Value(metric), pilot.Loaded.Value(metric))
                );
            }
        }
    }

    /// <summary>A metric of a level that grows for ever may change at a level that the run never reached.</summary>
    public void CheckLevels()
    {
        HashSet<(NodeInput, int)> growing =
        [
            .. from finding in findings
            where finding is { Status: Status.Unstable, Metric.Kind: MetricKind.Aoi or MetricKind.Queue }
            let level = finding.Metric.Kind == MetricKind.Aoi ? NodeInput.Age : NodeInput.Queue
            select (level, _plan.Formulas!.Locate(finding.Metric.Node).Table),
        ];
        foreach (Finding finding in Typed.Where(finding => finding.Metric.Typed!.Basis.Levels.Overlaps(growing)))
            finding.Flag(Status.NotConverged, new(Check.ReadsGrowingLevel));
    }

    public void CheckVariables()
    {
        // Where nothing is left to chance every row counts as forced, and may still turn with a variable.
        bool hasNoChance = _plan.HasNoChance;
        foreach (IGrouping<Watch, WatchedVariable> atNodes in _plan.Variables.GroupBy(variable => variable.Watch))
        {
            if (
                atNodes
                    .Select(variable => VariableCheck.Doubt(variable, measurement, pilot))
                    .FirstOrDefault(doubt => doubt is not null)
                is not Diagnosis doubt
            )
                continue;

            bool movesPolicy = Program.Policy.Watches.Contains(atNodes.Key);
            foreach (Finding finding in findings)
            {
                bool readsIt = finding.Metric.Typed?.Basis.Watches.Contains(atNodes.Key) == true;
                if (readsIt || (movesPolicy && (hasNoChance || !finding.IsForced)))
                    finding.Flag(Status.NotConverged, doubt);
            }
        }
    }
}
