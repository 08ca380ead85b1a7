using AoiMonteCarlo.Storage.Scenarios;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>Experiments and nodes from names and values in turn, such as "policy pra lambda 0.3".</summary>
internal static class Experiments
{
    public static Experiment Point(string settings, Experiment onto = null) =>
        Pairs(settings).Aggregate(onto ?? new Experiment(), (experiment, pair) => experiment.With(pair[0], pair[1]));

    public static NodeGroup Node(string name, NodeKind kind, string keys) =>
        Pairs(keys).Aggregate(new NodeGroup(name, kind), (node, pair) => node.With(pair[0], pair[1]));

    /// <summary>The experiment of a scenario file's text.</summary>
    public static Experiment Toml(string text, Experiment onto = null) =>
        new(new ScenarioReader(text, "s.toml").ApplyTo((onto ?? new()).Scenario));

    private static IEnumerable<string[]> Pairs(string words) =>
        words.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2);
}
