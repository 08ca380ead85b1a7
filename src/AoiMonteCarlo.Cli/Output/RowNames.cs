using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Tells a row from the others of its point, in a heading or a warning.</summary>
internal static class RowNames
{
    /// <summary>Metric, node and level. With just the two nodes, a metric's name already says whose it is.</summary>
    public static string Join(
        (string Metric, string? Node, double? Level) key,
        bool network,
        string beforeNode,
        string beforeLevel
    )
    {
        string node = network && key.Node is not null ? beforeNode + key.Node : "";
        string level = key.Level is double number ? beforeLevel + Numbers.Text(number) : "";
        return key.Metric + node + level;
    }
}
