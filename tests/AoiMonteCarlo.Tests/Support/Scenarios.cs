using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>Short scenarios, and their exact rows.</summary>
internal static class Scenarios
{
    /// <summary>The start of a table of sensors. Its keys follow.</summary>
    public const string Sensor = "\n[[node]]\nname = 's'\nkind = 'sensor'\n";

    public const string Data = "\n[[node]]\nname = 'd'\nkind = 'data'\n";

    public static ResultTable Solve(string text, string settings = "") => Point(settings, Toml(text)).Solve();

    public static void IsExactly(this ResultRow row, double value, double share = 1e-7)
    {
        Assert.True(row.Status == Status.Ok, $"{row.Metric} is {row.Status}: {row.Warning}");
        row.Meets(value, errors: 0, slack: share);
    }

    public static void Is(this ResultRow row, Status status, params string[] words)
    {
        Assert.Equal((status, null), (row.Status, row.Mean));
        Assert.All(words, word => Assert.Contains(word, row.Warning, StringComparison.Ordinal));
    }
}
