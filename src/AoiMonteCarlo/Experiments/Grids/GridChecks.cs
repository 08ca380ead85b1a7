using System.Collections.Immutable;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Refuses settings that are each valid and wrong together.</summary>
internal static class GridChecks
{
    private const string ForNetwork = "a network, which lists its nodes in a scenario file";

    public static void Check(Grid grid)
    {
        CheckSize(grid);
        foreach (GridBlock block in grid.Blocks)
        {
            CheckChannel(grid, block);
            CheckPolicy(grid, block.Policy);
            CheckSuccesses(grid, block);
            foreach (Coordinates place in block.CombinationsToCheck())
            {
                place.Known?.Check([.. block.Reads!.Formulas.Needs, .. block.Program?.Needs ?? []]);
                grid.PointAt(place).Validate();
            }
        }

        if (grid.Mode == Mode.Run)
            CheckLength(grid);
        if (grid.Rules.Precision is not null)
            CheckTargets(grid);
        if (grid.Against is not null)
            CheckAgainst(grid);
    }

    public static void CheckBuffers(Scenario scenario)
    {
        foreach (NodeGroup node in scenario.Nodes.Where(node => node is { Kind: NodeKind.Sensor, HasBuffer: false }))
        {
            if (Array.Find(NodeKeys.OfBuffer, node.Given.Has) is Setting key)
                throw ExperimentException.About(
                    node.Column(key),
                    $"this sensor samples at will, so no update waits. Give it a lambda, its rate of updates."
                );
        }
    }

    private static ExperimentException Refuse(Setting setting, InvariantText reason) =>
        ExperimentException.About(setting.Name, reason);

    private static void CheckSize(Grid grid)
    {
        double points = grid.Blocks.Sum(block => block.Count);
        if (points > Limits.Points)
        {
            // Many long ranges overflow even a double.
            double digits = grid.Blocks.Max(block => block.Axes.Sum(axis => Math.Log10(axis.Values.Length)));
            string count = double.IsFinite(points)
                ? FormattableString.Invariant($"{points:G4}")
                : $"about 1E+{Numbers.Text(Math.Round(digits))}";
            throw new ExperimentException(
                $"the grid has {count} points, and the limit is {Limits.Points}. "
                    + $"Use fewer values, or split it into several runs.",
                null
            );
        }
    }

    private static void CheckChannel(Grid grid, GridBlock block)
    {
        if (block.HasPresetChannel && grid.IsNetwork)
            CheckPair(grid, block.Preset);

        if (!grid.IsNetwork && block.Preset == ModelSettings.Collision)
            throw Refuse(
                ModelSettings.Channel,
                $"'collision' is for {ForNetwork}. For two nodes, set p1-together and p2-together to 0."
            );
    }

    private static void CheckPair(Grid grid, string channel)
    {
        ImmutableArray<NodeGroup> tables = grid.Scenario.Nodes;
        bool isPair =
            tables is [NodeGroup one, NodeGroup other]
            && one.Kind != other.Kind
            && tables.All(table => (grid.Most(table.Column(NodeKeys.Count)) ?? 1) == 1);
        if (!isPair)
            throw Refuse(
                ModelSettings.Channel,
                $"'{channel}' is for two nodes, one data node and one sensor. "
                    + $"Any other network takes collision or rayleigh."
            );

        if (tables.FirstOrDefault(table => table.Given.Has(NodeKeys.P)) is NodeGroup node)
            throw ExperimentException.About(
                node.Column(NodeKeys.P),
                $"not allowed with the {channel} channel, which has its own. "
                    + $"Set {ModelSettings.AloneOf(node.Kind).Column} above the first table, or use collision."
            );
    }

    private static void CheckPolicy(Grid grid, PolicyDefinition policy)
    {
        if (grid.IsNetwork && policy is not IForNetworks)
            throw Refuse(RunSettings.Policy, $"'{policy.Name}' is for two nodes, not a network.");
        if (!grid.IsNetwork && policy is not IForTwoNodes)
            throw Refuse(RunSettings.Policy, $"'{policy.Name}' is for {ForNetwork}.");
        NodeGroup? data = grid.Scenario.Nodes.FirstOrDefault(node => node.Kind == NodeKind.Data);
        if (policy.IsForSensorsOnly && data is not null)
            throw Refuse(RunSettings.Policy, $"'{policy.Name}' is for sensors only, and '{data.Name}' is a data node.");
    }

    private static void CheckSuccesses(Grid grid, GridBlock block)
    {
        Setting? given = ModelSettings.Successes.FirstOrDefault(grid.Scenario.Given.Has);
        if (block.IsFading && !grid.IsNetwork && given is not null)
            throw Refuse(
                given,
                $"not allowed with the rayleigh channel, which derives it from snr1-db, snr2-db and threshold-db."
            );
    }

    private static void CheckLength(Grid grid)
    {
        RunRules rules = grid.Rules;
        long length = grid.MostSlots + (rules.Warmup ?? 0);
        if (length > Limits.SlotsPerReplica)
        {
            throw Refuse(
                RunSettings.Slots,
                $"{grid.MostSlots} after a warm-up of {rules.Warmup} is past the limit of "
                    + $"{Limits.SlotsPerReplica} slots per replica. Use more replicas instead."
            );
        }

        if (rules.Precision is not null && length * rules.Replicas > rules.MaxSlots)
        {
            throw Refuse(
                RunSettings.MaxSlots,
                $"{rules.MaxSlots} is less than the least run, {rules.Replicas} replicas of {length} slots. "
                    + $"Raise it, or lower slots."
            );
        }
    }

    /// <summary>Every target that is given must be measured, and of the default ones any will do.</summary>
    private static void CheckTargets(Grid grid)
    {
        Point first = grid.PointAt(grid.Blocks[0].At(0));
        string[] measured = [.. first.MetricSet.Metrics.Select(metric => metric.Name).Distinct()];
        string[] missing = [.. grid.Rules.Targets.Except(measured)];
        bool areGiven = grid.Scenario.Given.Has(RunSettings.Target);
        if (missing.Length == grid.Rules.Targets.Length || (areGiven && missing.Length > 0))
        {
            string names = string.Join(", ", measured);
            throw Refuse(RunSettings.Target, $"this experiment does not measure {missing[0]}. It measures {names}.");
        }
    }

    private static void CheckAgainst(Grid grid)
    {
        if (!grid.Blocks.Any(grid.IsReference))
        {
            string run = string.Join(", ", grid.Blocks.Select(block => block.Policy.Name).Distinct());
            throw Refuse(
                RunSettings.Against,
                $"'{grid.Against}' is not among the policies run ({run}). Add it to policy."
            );
        }

        foreach (GridBlock block in grid.Blocks)
        {
            Axis? unmatched = Array.Find(grid.ReferenceFor(block).Axes, axis =>
                axis.Values.Length > 1 && !block.Has(axis.Key)
            );
            if (unmatched is not null)
            {
                throw Refuse(
                    RunSettings.Against,
                    $"{grid.Against} has several points for each of {block.Policy.Name}, "
                        + $"one for each {unmatched.Key}. Give {unmatched.Key} one value."
                );
            }
        }
    }
}
