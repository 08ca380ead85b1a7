using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>Every setting that needs no declaring by the user: the model's, the policies' and the run's.</summary>
internal static class KnownSettings
{
    // Stored files have these columns in this order, and a journal knows them by place. So the list never changes.
    private const string StandingColumns =
        "lambda delta p1_alone p1_together p2_alone p2_together p_both "
        + "snr1_db snr2_db threshold_db threshold1_db threshold2_db "
        + "q1 q2 xi v alpha_max queue_capacity battery_capacity max_senders";

    private static readonly Setting[] NumericAxes = [.. ModelSettings.NumericAxes, .. BuiltInPolicies.Parameters];

    /// <summary>The numeric axes that are columns of every result table, in the table's order.</summary>
    public static readonly Setting[] StandingAxes =
    [
        .. StandingColumns.Split(' ').Select(column => NumericAxes.Single(axis => axis.Column == column)),
    ];

    // Any other is a column only where it is given, or where its policy runs.
    private static readonly Setting[] OptionalAxes =
    [
        ModelSettings.ChannelCapacity,
        .. NumericAxes.Where(axis => !IsStanding(axis)),
    ];

    public static readonly Setting[] All =
    [
        RunSettings.Policy,
        RunSettings.Minimize,
        ModelSettings.Channel,
        .. StandingAxes,
        .. OptionalAxes,
        .. RunSettings.HowToRun,
    ];

    public static Setting? Find(string name) => Array.Find(All, setting => setting.Name == Names.Normalise(name));

    public static bool IsStanding(Setting setting) => Array.Exists(StandingAxes, axis => axis.Name == setting.Name);

    /// <summary>Whether a scenario cannot declare this name. A new setting must not take a name away.</summary>
    public static bool IsTaken(string name) => Find(name) is Setting setting && setting != RunSettings.MaxWarmup;

    /// <summary>The same for a parameter in C#, which is older than formulas and some settings.</summary>
    public static bool IsReserved(string name) =>
        IsTaken(name) && !OptionalAxes.Append(RunSettings.Minimize).Contains(Find(name));
}
