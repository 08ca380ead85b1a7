using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A policy at a two-node point whose long run a chain can give.</summary>
internal interface ISolvable
{
    TwoNodeFacts Facts { get; }

    /// <summary>The service of a queue that is not empty, where that needs no chain.</summary>
    double? KnownServiceRate { get; }

    /// <summary>P[B > 0], where the chain may leave the battery out.</summary>
    double? KnownChargedShare { get; }

    /// <exception cref="ChainTooLargeException">The point is unsupported.</exception>
    LongRun Solve(WorkBudget budget);
}

/// <summary>The exact long-run values of a two-node point. The chain is solved once, if a metric needs it.</summary>
internal sealed class TwoNodeSolution(ISolvable policy, SolverThreads threads)
{
    // A tail this small is about to underflow, so it is not followed further.
    private const double VanishedTail = 1e-300;

    // A tail that equals 1 − level to this relative error has reached the quantile.
    private const double Rounding = 1e-12;

    // Far more than a truncation can add to the energy spent in a slot.
    private const double SpendingError = 1e-3;

    private readonly TwoNodeFacts _facts = policy.Facts;
    private readonly TwoNodeModel _model = policy.Facts.Model;
    private readonly Lazy<LongRun> _longRun = new(() => Solve(policy, threads));

    /// <summary>Null for a ratio whose denominator is 0, and infinite where the metric grows for ever.</summary>
    /// <exception cref="ChainTooLargeException">The point is unsupported.</exception>
    public double? Value(MetricKind metric, double? level = null) =>
        WithoutChain(metric) ?? FromChain(_longRun.Value, metric, level);

    /// <summary>A chain that wrongly leaves the battery out gives an age that looks exact and is too low.</summary>
    private static LongRun Solve(ISolvable policy, SolverThreads threads)
    {
        LongRun longRun = policy.Solve(new(threads));
        if (longRun.Spend > policy.Facts.Model.Delta + SpendingError)
            throw new InvalidOperationException("The policy's chain spends more energy than arrives.");
        return longRun;
    }

    private static double TailAt(IEnumerable<double> tails, double? level) =>
        tails.TakeWhile(tail => tail > VanishedTail).ElementAtOrDefault((int)level!.Value);

    private static double Quantile(IEnumerable<double> tails, double? level) =>
        tails.TakeWhile(tail => tail > (1 - level!.Value) * (1 + Rounding)).Count();

    /// <summary>What is known even where the chain is too large.</summary>
    private double? WithoutChain(MetricKind metric) =>
        metric switch
        {
            MetricKind.PeakAoi when _facts.NeverUpdates => null,
            _ when metric.IsAge() && _facts.AgeIsUnstable => double.PositiveInfinity,
            _ when metric.IsBacklog() && _facts.QueueIsUnstable => double.PositiveInfinity,
            MetricKind.ServiceRate => policy.KnownServiceRate,
            MetricKind.MaxStableLambda => _model.QueueCapacity is null ? _facts.MaxServiceRate : 1,
            _ => null,
        };

    private double? FromChain(LongRun longRun, MetricKind metric, double? level)
    {
        double updates = longRun.Average(MetricKind.UpdateRate);
        double throughput = longRun.Average(MetricKind.Throughput);
        bool hasPackets = _model.Lambda > 0;
        return metric switch
        {
            MetricKind.Aoi => longRun.MeanAge() ?? double.PositiveInfinity,
            MetricKind.PeakAoi => updates > 0 && !_facts.NeverUpdates ? 1 / updates : null,
            MetricKind.Delay => throughput > 0 ? longRun.Average(MetricKind.Queue) / throughput : null,
            MetricKind.DropProbability => hasPackets ? longRun.Average(metric) / _model.Lambda : null,
            MetricKind.BatteryNonempty => _model.Delta == 0 ? 0 : policy.KnownChargedShare ?? longRun.Average(metric),
            MetricKind.AoiViolation => updates > 0 ? TailAt(longRun.AgeTails(), level) : 1,
            MetricKind.QueueViolation => _facts.QueueIsUnstable ? 1 : TailAt(longRun.QueueTails(), level),
            MetricKind.AoiQuantile => updates > 0 ? Quantile(longRun.AgeTails(), level) : double.PositiveInfinity,
            MetricKind.QueueQuantile => Quantile(longRun.QueueTails(), level),
            MetricKind.ServiceRate => hasPackets ? throughput / longRun.Average(MetricKind.QueueNonempty) : null,
            _ => longRun.Average(metric),
        };
    }
}
