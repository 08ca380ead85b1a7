using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Settings;

/// <summary>Every setting that needs no declaring by the user: the model's, the policies' and the run's.</summary>
internal static class KnownSettings
{
    // Stored files have these columns in this order, and a journal knows them by place. So the list never changes.
    private const string StandingColumns =
        "lambda delta p1_alone p1_together p2_alone p2_together p_both "
        + "snr1_db snr2_db threshold_db threshold1_db threshold2_db "
        + "q1 q2 xi v alpha_max queue_capacity battery_capacity max_senders";

    private static readonly Setting[] NumericAxes = [.. ModelSettings.NumericAxes, .. PolicyParameters.All];

    /// <summary>The numeric axes that are columns of every result table, in the table's order.</summary>
    public static readonly Setting[] StandingAxes =
    [
        .. StandingColumns.Split(' ').Select(column => NumericAxes.Single(axis => axis.Column == column)),
    ];

    /// <summary>The built-in parameters that a user's policy may declare too, and so share as an axis.</summary>
    public static readonly Setting[] SharedParameters = Array.FindAll(StandingAxes, axis =>
        axis.Name is "q1" or "q2" or "v" or "alpha-max"
    );

    public static readonly Setting[] All =
    [
        RunSettings.Policy,
        ModelSettings.Channel,
        .. StandingAxes,
        .. RunSettings.HowToRun,
    ];

    public static Setting? Find(string name) => Array.Find(All, setting => setting.Name == Names.Normalise(name));
}
