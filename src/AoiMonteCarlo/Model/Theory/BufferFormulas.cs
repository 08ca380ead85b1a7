namespace AoiMonteCarlo.Model;

/// <summary>
/// The closed forms of a sensor on mains power whose held update gets through with the same chance in every slot.
/// </summary>
/// <param name="Lambda">The chance of an update in a slot.</param>
/// <param name="Delay">The mean of the wait plus 1, over the updates delivered.</param>
/// <param name="Queue">The mean of the updates held.</param>
/// <param name="Nonempty">The share of slots in which one is.</param>
/// <param name="Throughput">Deliveries per slot.</param>
internal sealed record BufferFormulas(
    double Lambda,
    double Aoi,
    double Delay,
    double Queue,
    double Nonempty,
    double Throughput
)
{
    /// <summary>Null where none are known, or nothing is ever delivered.</summary>
    public static BufferFormulas? Of(UpdateBuffer buffer, double? chance)
    {
        if (buffer.Rate is not (> 0 and double lambda) || chance is not (> 0 and double mu))
            return null;
        // An update that surely gets through in its first slot never waits, unless a backlog can never drain.
        if (buffer.Lifetime == 1 || (mu == 1 && (lambda < 1 || !buffer.Queues)))
            return new(lambda, Aoi: 1 / (lambda * mu), Delay: 1, Queue: lambda, Nonempty: lambda, lambda * mu);
        return buffer switch
        {
            { Deadline: not null } => null,
            { Kind: BufferKind.Latest } => Latest(lambda, mu),
            { Room: 1 } => OneAtATime(lambda, mu),
            { Room: null } when lambda < mu => FirstCome(lambda, mu),
            _ => null,
        };
    }

    /// <summary>A peak is the time since the last delivery, on top of the age that this left.</summary>
    public double? Value(MetricKind metric) =>
        metric switch
        {
            MetricKind.Aoi => Aoi,
            MetricKind.PeakAoi => 1 / Throughput + Delay - 1,
            MetricKind.UpdateRate or MetricKind.Throughput => Throughput,
            MetricKind.Queue => Queue,
            MetricKind.QueueNonempty => Nonempty,
            MetricKind.Delay => Delay,
            MetricKind.DropProbability => 1 - Throughput / Lambda,
            _ => null,
        };

    private static BufferFormulas Latest(double lambda, double mu)
    {
        double leaves = lambda + mu - lambda * mu;
        double held = lambda / leaves;
        return new(lambda, Aoi: 1 / lambda + 1 / mu - 1, Delay: 1 / leaves, held, held, held * mu);
    }

    /// <summary>Between two deliveries lie a geometric time with no update and one of trying.</summary>
    private static BufferFormulas OneAtATime(double lambda, double mu)
    {
        double cycle = 1 / lambda + 1 / mu - 1;
        double variance = (1 - lambda) / (lambda * lambda) + (1 - mu) / (mu * mu);
        double held = 1 / (mu * cycle);
        return new(lambda, Aoi: 1 / mu + (cycle - 1 + variance / cycle) / 2, Delay: 1 / mu, held, held, 1 / cycle);
    }

    private static BufferFormulas FirstCome(double lambda, double mu)
    {
        double delay = (1 - lambda) / (mu - lambda);
        double aoi = 1 / lambda + delay - lambda / (mu * mu) + lambda / mu - 1;
        return new(lambda, aoi, delay, Queue: lambda * delay, Nonempty: lambda / mu, Throughput: lambda);
    }
}
