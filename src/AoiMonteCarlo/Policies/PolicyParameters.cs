using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Policies;

/// <summary>The parameters of the built-in policies.</summary>
internal static class PolicyParameters
{
    public const string BestAoi = "best-aoi",
        BestPeakAoi = "best-peak-aoi";

    public static readonly Setting Q1 = Setting.Probability("q1", "1", "pra: the data node's send probability");
    public static readonly Setting Q2 = Setting
        .Probability("q2", null, "pra: the sensor's send probability; default the paper's optimum")
        .WithWords(BestAoi, BestPeakAoi);
    public static readonly Setting Xi = Setting.Probability(
        "xi",
        "0.001",
        "pra: the stability margin of a q2 that is not given as a number"
    );
    public static readonly Setting V = Setting
        .Real("v", "200", "DPP: the weight of age against the queue", 0, 1e9)
        .CheckedAt(Checking.Extremes);
    public static readonly Setting AlphaMax = Setting
        .Real("alpha-max", "1", "dpp-paoi: the virtual queue's arrival rate", 0, 1e6)
        .CheckedAt(Checking.Every);
    public static readonly Setting MaxSenders = Setting
        .Whole(
            "max-senders",
            null,
            "DPP in a network: the most senders in a slot; default 1 on collision, 2 on rayleigh",
            1,
            Limits.Nodes
        )
        .CheckedAt(Checking.Extremes);

    public static readonly Setting[] All = [Q1, Q2, Xi, V, AlphaMax, MaxSenders];
}
