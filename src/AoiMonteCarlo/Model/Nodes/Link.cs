namespace AoiMonteCarlo.Model;

/// <summary>A Rayleigh-fading link: mean SNR and SINR threshold, both linear.</summary>
internal readonly record struct Link(double Snr, double Threshold)
{
    public double Alone => Math.Exp(-Threshold / Snr);

    public static Link FromDecibels(double snr, double threshold) =>
        new(Math.Pow(10, snr / 10), Math.Pow(10, threshold / 10));

    /// <summary>The factor by which one more sender lowers this link's success probability.</summary>
    public double Survives(Link other) => 1 / (1 + Threshold * other.Snr / Snr);
}
