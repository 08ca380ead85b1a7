using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>The charged sensor with the highest age sends.</summary>
internal sealed class MaxAge() : IndexPolicy("max-age")
{
    public override string Title => "Max-age";

    protected override AgeIndex Index(NetworkNode sensor) => new(Square: 0, Linear: 1);

    /// <summary>Each sensor sends until it succeeds, so all share one round: a sum of geometric times.</summary>
    protected override SensorAges[] AgesOnMains(IReadOnlyList<NetworkNode> sensors)
    {
        double[] successes = [.. sensors.Select(sensor => sensor.SuccessAlone)];
        double round = successes.Sum(p => 1 / p);
        double variance = successes.Sum(p => (1 - p) / (p * p));
        SensorAges ages = new((round + 1 + variance / round) / 2, round);
        return [.. sensors.Select(_ => ages)];
    }
}
