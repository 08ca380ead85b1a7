using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Grids;

/// <summary>Whatever makes settings that are each valid wrong or pointless together.</summary>
internal static class GridChecks
{
    public static void Check(Grid grid, GridBlock[] blocks, string? against)
    {
        double points = blocks.Sum(block => block.Count);
        if (points > Limits.Points)
            throw new ExperimentException(
                $"the grid has {points:G4} points, and the limit is {Limits.Points}. Use fewer values, or split it into several runs.",
                null
            );
        foreach (GridBlock block in blocks)
        {
            CheckModel(grid, block);
            foreach (GridBlock.Coordinates place in block.ConstrainedCombinations())
                grid.PointAt(place, index: -1).Validate();
        }

        if (grid.Mode == Mode.Run)
            CheckLength(grid);
        if (against is not null)
            CheckAgainst(blocks, against);
    }

    public static IEnumerable<string> Unused(Grid grid, GridBlock[] blocks)
    {
        GivenValues given = grid.Experiment.Given;
        foreach (
            Setting setting in KnownSettings
                .StandingAxes.Concat(grid.Experiment.OwnParameters)
                .Where(setting => given.Has(setting) && !blocks.Any(block => block.Has(setting.Column)))
        )
            yield return $"{setting.Name} has no effect: no chosen policy or channel uses it{(grid.IsNetwork ? " in a network, where each node has its own keys" : "")}.";
        foreach (NodeGroup node in grid.Experiment.Nodes)
        {
            foreach (
                string column in node.Keys.Select(node.Column).Where(column => !blocks.Any(block => block.Has(column)))
            )
                yield return $"{column} has no effect: no chosen policy or channel uses it.";
        }

        foreach (
            Setting setting in new[] { RunSettings.Target, RunSettings.MaxSlots }.Where(setting =>
                given.Has(setting) && !given.Has(RunSettings.Precision)
            )
        )
            yield return $"{setting.Name} has no effect without precision.";
    }

    private static void CheckModel(Grid grid, GridBlock block)
    {
        Policy policy = block.Policy;
        if (grid.IsNetwork && block.Preset is ModelSettings.Strong or ModelSettings.Weak)
            throw new ExperimentException(
                $"channel: '{block.Preset}' is for two nodes. A network takes collision or rayleigh.",
                "channel"
            );
        if (!grid.IsNetwork && block.Preset == ModelSettings.Collision)
            throw new ExperimentException(
                $"channel: 'collision' is for a network, which lists its nodes in a scenario file. For two nodes, set p1-together and p2-together to 0.",
                "channel"
            );
        if (grid.IsNetwork ? policy.Networks is null : policy.TwoNodes is null)
            throw new ExperimentException(
                $"policy: '{policy.Name}' is for {(grid.IsNetwork ? "two nodes, not a network" : "a network, which lists its nodes in a scenario file")}.",
                "policy"
            );
        if (
            policy.SensorsOnly
            && grid.Experiment.Nodes.FirstOrDefault(node => node.Kind == NodeKind.Data) is NodeGroup data
        )
            throw new ExperimentException(
                $"policy: '{policy.Name}' is for sensors only, and '{data.Name}' is a data node.",
                "policy"
            );
        if (
            block.Preset == ModelSettings.Rayleigh
            && !grid.IsNetwork
            && GridBlock.GivenSuccess(grid.Experiment.Given) is Setting success
        )
            throw new ExperimentException(
                $"{success.Name}: not allowed with the rayleigh channel, which derives it from snr1-db, snr2-db and threshold-db.",
                success.Name
            );
    }

    private static void CheckLength(Grid grid)
    {
        RunRules rules = grid.Rules;
        long slots = grid.Experiment.Given.Of(RunSettings.Slots).Extremes.Max(value => value.Whole);
        if (slots + (rules.Warmup ?? 0) > Limits.SlotsPerReplica)
            throw new ExperimentException(
                $"slots: {slots} after a warm-up of {rules.Warmup} is past the limit of {Limits.SlotsPerReplica} slots per replica. Use more replicas instead.",
                "slots"
            );
        if (rules.Precision is null)
            return;
        if ((slots + (rules.Warmup ?? 0)) * rules.Replicas > rules.MaxSlots)
            throw new ExperimentException(
                $"max-slots: {rules.MaxSlots} is less than the least run, {rules.Replicas} replicas of {slots + (rules.Warmup ?? 0)} slots. Raise it, or lower slots.",
                "max-slots"
            );
        MetricKind[] present = [.. grid.PointAt(grid.Blocks[0].At(0), index: -1).Metrics.Select(metric => metric.Kind)];
        if (
            !rules.Targets.Any(present.Contains)
            || (grid.Experiment.Given.Has(RunSettings.Target) && !rules.Targets.All(present.Contains))
        )
            throw new ExperimentException(
                $"target: this experiment does not measure {rules.Targets.First(target => !present.Contains(target)).Name()}. It measures {string.Join(", ", present.Distinct().Select(kind => kind.Name()))}.",
                "target"
            );
    }

    private static void CheckAgainst(GridBlock[] blocks, string against)
    {
        GridBlock[] references = Array.FindAll(blocks, block => block.Policy.Name == against);
        if (references.Length == 0)
            throw new ExperimentException(
                $"against: '{against}' is not among the policies run ({string.Join(", ", blocks.Select(block => block.Policy.Name).Distinct())}). Add it to policy.",
                "against"
            );
        foreach (GridBlock block in blocks)
        {
            if (
                references
                    .First(reference => reference.Preset == block.Preset)
                    .Axes.FirstOrDefault(axis => axis.Values.Length > 1 && !block.Has(axis.Key))
                is Axis axis
            )
                throw new ExperimentException(
                    $"against: {against} has several points for each of {block.Policy.Name}, one for each {axis.Key}. Give {axis.Key} one value.",
                    "against"
                );
        }
    }
}
