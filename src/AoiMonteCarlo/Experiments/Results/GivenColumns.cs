using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Tells the columns that a user chose from those that follow from them, which tables and legends leave out.
/// </summary>
internal static class GivenColumns
{
    // More than anyone types, and few enough to hide the last bits of a value that was worked out.
    private const int Digits = 10;

    // A figure asks for a label at each row.
    private static Setting[] PolicySettings =>
        field ??= [.. BuiltInPolicies.Parameters, .. Enum.GetValues<NodeKind>().SelectMany(BuiltInPolicies.NodeKeys)];

    /// <summary>
    /// Whether a point's value in a column is implied by its other columns, or is only how much was run.
    /// </summary>
    public static bool IsDerived(Column column, ResultRow row) =>
        column.Name switch
        {
            "point" or "replicas" or "warmup" or "confidence" => true,
            "p1_alone" or "p1_together" or "p2_alone" or "p2_together" => row.Channel != ModelSettings.Custom,
            "p_both" => row.Channel != ModelSettings.Custom || SucceedIndependently(row),
            "threshold1_db" or "threshold2_db" => row["threshold_db"] is not null,
            _ => row.Info.Columns.FormulaKeyOf(column) is not null,
        };

    /// <summary>
    /// Whether null in a cell is a value, no limit or mains power, rather than a sign that the axis is ignored.
    /// </summary>
    public static bool NullIsAValue(Column column, ResultRow row) =>
        column.PerPoint
        && column.Name.Split('.') switch
        {
            [_, _] when Formula(column, row) is not null => false,
            [string node, "deadline"] => CountsFor(NodeKeys.Deadline, node, row),
            [string node, "queue_capacity"] => CountsFor(ModelSettings.QueueCapacity, node, row),
            [_, "delta"] => true,
            ["channel_capacity"] => row.Channel == ModelSettings.Collision,
            _ => column.Name.EndsWith("capacity", StringComparison.Ordinal),
        };

    /// <summary>What such a null stands for.</summary>
    public static string NullWord(Column column) => IsNodesDelta(column) ? Setting.Mains : Setting.Unlimited;

    /// <summary>A policy's name as a legend has it.</summary>
    public static string PolicyTitle(string name) => BuiltInPolicies.Find(name)?.Title ?? name;

    /// <summary>What a policy calls one of its parameters or node keys in a figure, if anything.</summary>
    public static (string Symbol, string Axis)? PolicyLabel(string key) =>
        PolicySettings.FirstOrDefault(setting => setting.Column == key)?.Label;

    /// <summary>Whether the value in a column is a policy's choice, from the other columns.</summary>
    public static bool IsWorkedOut(Column column, ResultRow row) =>
        BuiltInPolicies.All.Any(policy => policy.WorksOut(column.Name, row.Info.Parameter));

    /// <summary>
    /// The formula that a cell follows from, or null if it was given as it is. One of several is never cut short, since
    /// they may differ only at their ends.
    /// </summary>
    public static string? Formula(Column column, ResultRow row) =>
        row.Info.Formula(column.Name) is not string text ? null
        : row.Info.Columns.FormulaKeys.Contains(column.Name) ? text
        : Names.Clip(text);

    /// <summary>A cell as a person would write it, or null where the axis is ignored.</summary>
    public static string? Text(Column column, ResultRow row) =>
        column.Value(row) switch
        {
            double real => Numbers.Rounded(real, Digits),
            long whole => Numbers.Text(whole),
            null when Formula(column, row) is string differsByNode => differsByNode,
            null when NullIsAValue(column, row) => NullWord(column),
            object other => (string)other,
            null => null,
        };

    private static bool CountsFor(Setting key, string node, ResultRow row) =>
        row.Info.Parameter($"{node}.{NodeKeys.Buffer.Column}") is not double buffer
        || NodeKeys.Counts(key, (BufferKind)buffer);

    private static bool SucceedIndependently(ResultRow row) =>
        (double?)row["p_both"] == (double?)row["p1_together"] * (double?)row["p2_together"];

    private static bool IsNodesDelta(Column column) => column.Name.EndsWith(".delta", StringComparison.Ordinal);
}
