using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Finds the settings that were given and change nothing. Each sentence begins with the setting's name.
/// </summary>
internal static class UnusedSettings
{
    private const string Unused = ": no chosen policy or channel uses it";

    public static IEnumerable<(string Setting, string Sentence)> Of(Grid grid)
    {
        GivenValues given = grid.Scenario.Given;
        string where = grid.IsNetwork ? " in a network, where each node has its own keys" : "";
        IEnumerable<Setting> ofRun = [RunSettings.Policy, ModelSettings.Channel, .. RunSettings.HowToRun];
        foreach (Setting axis in grid.Scenario.AllSettings.Except(ofRun).DistinctBy(axis => axis.Name))
        {
            if (given.Has(axis) && !IsAxis(axis.Column))
                yield return NoEffect(
                    axis.Name,
                    grid.Scenario.Parameters.Contains(axis)
                            ? ": no formula of the chosen policies or of a metric reads it"
                        : axis == ModelSettings.ChannelCapacity ? ": it is for a network on the collision channel"
                        : Unused + where
                );
        }

        foreach (NodeGroup node in grid.Scenario.Nodes)
        {
            foreach (Setting key in node.Keys.Where(key => !IsAxis(node.Column(key))))
                yield return NoEffect(node.Column(key), WhyUnused(key));
        }

        bool hasGeneralChains = grid.IsNetwork || grid.Scenario.HasFormulas;
        if (grid.Mode == Mode.Solve && hasGeneralChains && given.Of(RunSettings.Start).Length > 1)
            yield return ("start", "start is no axis of solve, which takes empty unless it is given loaded alone.");

        foreach (Setting setting in new[] { RunSettings.Target, RunSettings.MaxSlots })
        {
            if (given.Has(setting) && !given.Has(RunSettings.Precision))
                yield return NoEffect(setting.Name, " without precision");
        }

        if (given.One(RunSettings.Replicas)?.Word is not null && !given.Has(RunSettings.Precision))
            yield return ("replicas", "replicas auto is for a precision. Without one it is the usual number.");
        if (grid.Scenario.GivenToEngine.Has(RunSettings.MaxWarmup) && !grid.Rules.WarmupIsAutomatic)
            yield return NoEffect(RunSettings.MaxWarmup.Name, " unless warmup is auto");

        foreach (
            Definition rule in grid.Scenario.TypedPolicies.SelectMany(policy => policy.Rules).Where(LooksLikeChance)
        )
            yield return (
                rule.Value.Key,
                $"{rule.Value} always holds unless it is 0. To send with that probability, write "
                    + $"coin({rule.Value.Text})."
            );

        bool IsAxis(string column) => grid.Blocks.Any(block => block.Has(column));
    }

    /// <summary>The settings that a grid leaves unused, and that its scenario would use under other policies.</summary>
    public static IEnumerable<string> UsedOnlyBy(Scenario withOtherPolicies, Grid grid)
    {
        if (withOtherPolicies.Policies.SequenceEqual(grid.Scenario.Policies))
            return [];
        try
        {
            return NamesIn(grid).Except(NamesIn(new(withOtherPolicies, grid.Mode)));
        }
        catch (ExperimentException)
        {
            // Those policies cannot run here, so they use nothing.
            return [];
        }

        static IEnumerable<string> NamesIn(Grid grid) => Of(grid).Select(note => note.Setting);
    }

    private static string WhyUnused(Setting key) =>
        key == ModelSettings.QueueCapacity ? " without buffer = \"fcfs\""
        : key == NodeKeys.Deadline ? " under buffer = \"none\""
        : Unused;

    private static (string, string) NoEffect(string setting, string why) => (setting, $"{setting} has no effect{why}.");

    private static bool LooksLikeChance(Definition rule) =>
        rule
            is {
                Name: NodeValues.Send,
                Value.Tree: NumberSyntax { Value: > 0 and < 1 } or NameSyntax { Canonical: "q" or "q1" or "q2" }
            };
}
