using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The names that the checks ask for results by, and the way that they quote numbers.</summary>
internal static class Terms
{
    public const string Pra = "pra";
    public const string Dpp = "dpp-aoi";
    public const string DppPeak = "dpp-paoi";

    public const string Strong = "strong";
    public const string Weak = "weak";

    // Enough for a sentence. A percentage needs fewer, and numbers that lie close need more to tell them apart.
    private const int UsualDigits = 3;
    public const int RoughDigits = 2;
    public const int FineDigits = 4;
    public const int ExactDigits = 5;

    public static readonly string[] Channels = [Weak, Strong];

    public static string Quote(double value, int digits = UsualDigits) => Numbers.Rounded(value, digits);

    public static string Percent(double fraction) => Quote(100 * fraction, RoughDigits) + "%";

    /// <summary>Where a row is, and how its estimate compares with what a formula gives.</summary>
    public static string Against(ResultRow row, double expected)
    {
        string lambda = Quote((double)row["lambda"]!);
        string estimate = Quote(row.Mean!.Value, FineDigits);
        return $"{row.Channel}, λ = {lambda}: {estimate} against {Quote(expected, FineDigits)}";
    }
}
