using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Columns and metrics in the words and symbols of a paper.</summary>
/// <param name="sources">Their users' names keep their spelling.</param>
internal sealed class Labels(IReadOnlyList<ResultSource> sources)
{
    private static readonly Dictionary<string, (string Symbol, string Axis)> Known = new()
    {
        ["lambda"] = ("λ", "Data arrival rate λ (packets/slot)"),
        ["delta"] = ("δ", "Energy arrival rate δ (units/slot)"),
        ["p"] = ("p", "Success probability p"),
        ["count"] = ("n", "Number of nodes n"),
        ["weight"] = ("w", "Weight w"),
        ["snr_db"] = ("β", "Mean SNR β (dB)"),
        ["snr1_db"] = ("β1", "Data SNR β1 (dB)"),
        ["snr2_db"] = ("β2", "Sensor SNR β2 (dB)"),
        ["threshold_db"] = ("θ", "SINR threshold θ (dB)"),
        ["threshold1_db"] = ("θ1", "Data SINR threshold θ1 (dB)"),
        ["threshold2_db"] = ("θ2", "Sensor SINR threshold θ2 (dB)"),
        ["queue_capacity"] = ("queue", "Queue capacity (packets)"),
        ["battery_capacity"] = ("battery", "Battery capacity (units)"),
        ["channel_capacity"] = ("channels", "Channel capacity (senders/slot)"),
        ["deadline"] = ("deadline", "Deadline (slots)"),
        ["slots"] = ("slots", "Time (slots)"),
        ["level"] = ("level", "Level k"),
        ["weighted_aoi"] = ("weighted AoI", "Weighted AoI (slots)"),
        ["aoi"] = ("AoI", "Average AoI (slots)"),
        ["peak_aoi"] = ("peak AoI", "Peak AoI (slots)"),
        ["update_rate"] = ("updates", "Update rate (samples/slot)"),
        ["battery_nonempty"] = ("P[B > 0]", "P[B > 0]"),
        ["queue"] = ("queue", "Mean queue (packets)"),
        ["queue_nonempty"] = ("P[Q > 0]", "P[Q > 0]"),
        ["throughput"] = ("throughput", "Throughput (packets/slot)"),
        ["delay"] = ("delay", "Mean delay (slots)"),
        ["aoi_violation"] = ("P[A > k]", "P[A > k]"),
        ["queue_violation"] = ("P[Q > k]", "P[Q > k]"),
        ["aoi_quantile"] = ("AoI quantile", "AoI quantile (slots)"),
        ["queue_quantile"] = ("queue quantile", "Queue quantile (packets)"),
        ["service_rate"] = ("μ", "Service rate μ (packets/slot)"),
        ["share_idle"] = ("idle", "Share of idle slots"),
        ["share_data"] = ("data only", "Share of data-only slots"),
        ["share_sensor"] = ("sensor only", "Share of sensor-only slots"),
        ["share_both"] = ("both", "Share of slots with both sending"),
    };

    public string Axis(string name)
    {
        if (Typed(name) is string typed)
            return typed;

        (string? node, string key) = Split(name);
        // A node's arrivals may be packets or updates.
        string label =
            node is not null && key == "lambda" ? "Arrival rate λ (per slot)" : Find(key)?.Axis ?? PlainAxis(key);
        return node is null ? label : $"{node}: {char.ToLowerInvariant(label[0])}{label[1..]}";
    }

    public string Metrics(IReadOnlyList<string> metrics) =>
        metrics switch
        {
            [string one] => Axis(one),
            _ when metrics.All(metric => metric.StartsWith("share_", StringComparison.Ordinal)) => "Share of slots",
            _ when metrics.All(metric => metric.EndsWith("aoi", StringComparison.Ordinal)) => "Age (slots)",
            _ => "Value",
        };

    /// <summary>One part of a curve's name.</summary>
    public string Entry(string column, string value) =>
        column switch
        {
            "policy" => GivenColumns.PolicyTitle(value),
            "channel" => value == "rayleigh" ? "Rayleigh" : value,
            "metric" => Typed(value) ?? Symbol(value),
            "node" => value,
            "start" => value + " start",
            _ when Typed(column) is string typed => $"{typed} = {value}",
            _ => Equation(column, value),
        };

    /// <summary>What a column's infinite value is called.</summary>
    public static string Limit(Column column) => Value(GivenColumns.NullWord(column));

    private string? Typed(string name) =>
        sources.Select(source => source.Columns.Typed(name)).OfType<string>().FirstOrDefault();

    private static string Value(string value) => value == Setting.Unlimited ? "∞" : value;

    private static string PlainAxis(string key) =>
        InWords(key) is [char first, .. string rest] ? char.ToUpperInvariant(first) + rest : "Value";

    private static string InWords(string key) =>
        string.Join(
            ' ',
            key.Split('_')
                .Select(word =>
                    word switch
                    {
                        "aoi" => "AoI",
                        "aoii" => "AoII",
                        _ => word,
                    }
                )
        );

    private static string Equation(string column, string value)
    {
        (string? node, string key) = Split(column);
        string owner = node is null ? "" : node + ": ";
        string unit = key.EndsWith("_db", StringComparison.Ordinal) ? " dB" : "";
        return $"{owner}{Symbol(key)} = {Value(value)}{unit}";
    }

    private static string Symbol(string key) => Find(key)?.Symbol ?? InWords(key);

    private static (string Symbol, string Axis)? Find(string key) =>
        Known.TryGetValue(key, out (string, string) known) ? known : GivenColumns.PolicyLabel(key);

    private static (string? Node, string Key) Split(string column) =>
        column.Split('.') is [string node, { Length: > 0 } key] ? (node, key) : (null, column);
}
