namespace AoiMonteCarlo.Model;

/// <summary>Success probabilities of the data node (1) and the sensor (2), alone and when both send.</summary>
internal readonly record struct Channel(
    double P1Alone,
    double P1Together,
    double P2Alone,
    double P2Together,
    double PBoth
)
{
    public static Channel Strong => Independent(0.95, 0.63, 0.924, 0.41);

    public static Channel Weak => Independent(0.924, 0.515, 0.882, 0.3);

    /// <summary>What the data node loses when the sensor joins it.</summary>
    public double Interference => P1Alone - P1Together;

    /// <summary>Above 1 the channel has strong multi-packet reception. Null where a node never succeeds.</summary>
    public double? MprStrength => P1Alone > 0 && P2Alone > 0 ? P1Together / P1Alone + P2Together / P2Alone : null;

    public static Channel Independent(double p1Alone, double p1Together, double p2Alone, double p2Together) =>
        new(p1Alone, p1Together, p2Alone, p2Together, p1Together * p2Together);

    public static Channel Rayleigh(Link data, Link sensor)
    {
        double c1 = data.Survives(sensor),
            c2 = sensor.Survives(data);
        double product = data.Threshold * sensor.Threshold;
        double exponent =
            data.Threshold * (1 + sensor.Threshold) / data.Snr + sensor.Threshold * (1 + data.Threshold) / sensor.Snr;
        double both = product < 1 ? Math.Max(c1 + c2 - 1, 0) * Math.Exp(-exponent / (1 - product)) : 0;
        return new(data.Alone, data.Alone * c1, sensor.Alone, sensor.Alone * c2, both);
    }

    public void Validate()
    {
        if (P1Together > P1Alone)
            throw new ExperimentException(
                $"p1-together is {P1Together}, above p1-alone ({P1Alone}). It must lie from 0 to p1-alone.",
                "p1-together"
            );
        if (P2Together > P2Alone)
            throw new ExperimentException(
                $"p2-together is {P2Together}, above p2-alone ({P2Alone}). It must lie from 0 to p2-alone.",
                "p2-together"
            );
        const double rounding = 1e-12;
        double least = Math.Max(0, P1Together + P2Together - 1),
            most = Math.Min(P1Together, P2Together);
        if (PBoth < least - rounding || PBoth > most + rounding)
            throw new ExperimentException(
                $"p-both is {PBoth}. With p1-together {P1Together} and p2-together {P2Together} it must lie from {least:G12} to {most}.",
                "p-both"
            );
    }
}
