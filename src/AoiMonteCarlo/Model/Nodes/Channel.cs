using AoiMonteCarlo.Language;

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

/// <summary>Success probabilities of the data node (1) and the sensor (2), alone and when both send.</summary>
internal readonly record struct Channel(
    double P1Alone,
    double P1Together,
    double P2Alone,
    double P2Together,
    double PBoth
)
{
    /// <summary>The paper's channel with strong multi-packet reception.</summary>
    public static Channel Strong => Independent(0.95, 0.63, 0.924, 0.41);

    /// <summary>The paper's channel with weak multi-packet reception.</summary>
    public static Channel Weak => Independent(0.924, 0.515, 0.882, 0.3);

    /// <summary>All five, in the order of their declaration.</summary>
    public double[] Successes => [P1Alone, P1Together, P2Alone, P2Together, PBoth];

    /// <summary>What the data node loses when the sensor joins it.</summary>
    public double Interference => P1Alone - P1Together;

    /// <summary>Above 1 the channel has strong multi-packet reception. Null where a node never succeeds.</summary>
    public double? MprStrength => P1Alone > 0 && P2Alone > 0 ? P1Together / P1Alone + P2Together / P2Alone : null;

    public static Channel Independent(double p1Alone, double p1Together, double p2Alone, double p2Together) =>
        new(p1Alone, p1Together, p2Alone, p2Together, p1Together * p2Together);

    public static Channel Rayleigh(Link data, Link sensor) =>
        new(
            data.Alone,
            data.Alone * data.Survives(sensor),
            sensor.Alone,
            sensor.Alone * sensor.Survives(data),
            BothSucceed(data, sensor)
        );

    public void Validate()
    {
        RequireNoGain("p1", P1Alone, P1Together);
        RequireNoGain("p2", P2Alone, P2Together);
        double least = Math.Max(0, P1Together + P2Together - 1);
        double most = Math.Min(P1Together, P2Together);
        if (PBoth < least - Probability.Rounding || PBoth > most + Probability.Rounding)
            throw ExperimentException.About(
                "p-both",
                $"{PBoth}. With p1-together {P1Together} and p2-together {P2Together} "
                    + $"it must lie from {least:G12} to {most}.",
                joint: " is "
            );
    }

    /// <summary>Each signal must beat the other by its threshold, which both can only if those are low.</summary>
    private static double BothSucceed(Link data, Link sensor)
    {
        double product = data.Threshold * sensor.Threshold;
        if (product >= 1)
            return 0;
        double withoutNoise = Math.Max(data.Survives(sensor) + sensor.Survives(data) - 1, 0);
        double noise = NoiseTerm(data, sensor) + NoiseTerm(sensor, data);
        return withoutNoise * Math.Exp(-noise / (1 - product));

        static double NoiseTerm(Link own, Link other) => own.Threshold * (1 + other.Threshold) / own.Snr;
    }

    private static void RequireNoGain(string node, double alone, double together)
    {
        if (together > alone)
            throw ExperimentException.About(
                $"{node}-together",
                $"{together}, above {node}-alone ({alone}). It must lie from 0 to {node}-alone.",
                joint: " is "
            );
    }
}
