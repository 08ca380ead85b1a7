using System.Text.Json;

namespace AoiMonteCarlo.Model;

/// <summary>Every metric. Its name in the result table is this name in snake case.</summary>
internal enum MetricKind
{
    WeightedAoi,
    Aoi,
    PeakAoi,
    UpdateRate,
    BatteryNonempty,
    AoiViolation,
    AoiQuantile,
    Queue,
    QueueNonempty,
    Throughput,
    Delay,
    DropProbability,
    QueueViolation,
    QueueQuantile,
    ShareIdle,
    ShareData,
    ShareSensor,
    ShareBoth,

    // Only solve gives these.
    ServiceRate,
    MaxStableLambda,
    MprStrength,

    /// <summary>One that a user typed, under a name of its own.</summary>
    Typed,
}

internal static class MetricKinds
{
    private static readonly string[] AllNames =
    [
        .. Enum.GetNames<MetricKind>()[..(int)MetricKind.Typed].Select(JsonNamingPolicy.SnakeCaseLower.ConvertName),
    ];

    public static IReadOnlyList<string> Names => AllNames;

    public static string Name(this MetricKind kind) => AllNames[(int)kind];

    /// <summary>Where a metric of this name comes among a point's rows. An unknown one comes last.</summary>
    public static int Place(string name) =>
        Array.IndexOf(AllNames, name) is >= 0 and int place ? place : AllNames.Length;

    /// <summary>Whether a row's metric is one that its user named.</summary>
    public static bool IsTyped(string name) => Place(name) == AllNames.Length;

    public static bool IsQuantile(this MetricKind kind) => kind is MetricKind.AoiQuantile or MetricKind.QueueQuantile;

    /// <summary>Whether a run gives the metric a standard error, and so can be asked for a precision in it.</summary>
    public static bool HasStandardError(this MetricKind kind) => kind <= MetricKind.ShareBoth && !kind.IsQuantile();

    /// <summary>Whether the metric is there only because the user gave a level for it.</summary>
    public static bool IsTail(this MetricKind kind) =>
        kind.IsQuantile() || kind is MetricKind.AoiViolation or MetricKind.QueueViolation;

    public static bool IsOnlySolved(this MetricKind kind) =>
        kind is MetricKind.ServiceRate or MetricKind.MaxStableLambda or MetricKind.MprStrength;

    /// <summary>Whether the metric is an age, in slots.</summary>
    public static bool IsAge(this MetricKind kind) =>
        kind is MetricKind.WeightedAoi or MetricKind.Aoi or MetricKind.PeakAoi or MetricKind.AoiQuantile;

    /// <summary>Whether the metric grows with a queue's length.</summary>
    public static bool IsBacklog(this MetricKind kind) =>
        kind is MetricKind.Queue or MetricKind.Delay or MetricKind.QueueQuantile;
}
