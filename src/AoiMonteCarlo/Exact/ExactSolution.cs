using AoiMonteCarlo.Model;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Exact;

/// <summary>The exact long-run values of a two-node point under a built-in policy.</summary>
internal sealed class ExactSolution
{
    // A charged sensor that spends within this of δ has a battery that wanders ever further from 0, and so is empty in no share of the slots.
    private const double Critical = 1e-9;

    private readonly TwoNodeModel _model;
    private readonly PolicySettings _policy;
    private readonly WorkBudget _budget;
    private readonly LongRun _longRun;

    /// <exception cref="ChainTooLargeException">The point is unsupported.</exception>
    public ExactSolution(TwoNodeModel model, PolicySettings policy, CancellationToken cancellation)
    {
        (_model, _policy, _budget, Facts) = (model, policy, new(cancellation), new(model, policy));
        _longRun = policy.Kind == PolicyKind.RandomAccess ? SolveRandomAccess() : SolveDpp();
    }

    private TwoNodeFacts Facts { get; }

    /// <summary>The value of a metric that needs no chain, so that it is known even where the chain is too large.</summary>
    public static double? WithoutChain(MetricKind metric, TwoNodeModel model, PolicySettings policy)
    {
        TwoNodeFacts facts = new(model, policy);
        return metric switch
        {
            MetricKind.PeakAoi when facts.NeverUpdates => null,
            _ when facts.IsUnstable(metric) => double.PositiveInfinity,
            MetricKind.ServiceRate when policy.Kind == PolicyKind.RandomAccess && model.BatteryCapacity is null =>
                facts.MaxServiceRate,
            MetricKind.MaxStableLambda => model.QueueCapacity is null ? facts.MaxServiceRate : 1,
            MetricKind.MprStrength => model.Channel.MprStrength,
            _ => null,
        };
    }

    /// <summary>The metric's value. It is null for a ratio whose denominator is 0, and infinite where the metric grows for ever.</summary>
    public double? Value(MetricKind metric, double? level = null)
    {
        double updates = _longRun.Average(MetricKind.UpdateRate),
            throughput = _longRun.Average(MetricKind.Throughput);
        return WithoutChain(metric, _model, _policy)
            ?? metric switch
            {
                MetricKind.Aoi => _longRun.MeanAge() ?? double.PositiveInfinity,
                MetricKind.PeakAoi => updates > 0 && !Facts.NeverUpdates ? 1 / updates : null,
                MetricKind.Delay => throughput > 0 ? _longRun.Average(MetricKind.Queue) / throughput : null,
                MetricKind.DropProbability => _model.Lambda > 0 ? _longRun.Average(metric) / _model.Lambda : null,
                MetricKind.BatteryNonempty when _model.Delta == 0 => 0,
                MetricKind.BatteryNonempty when _policy is { Kind: PolicyKind.RandomAccess, Q2: > 0 } =>
                    Facts.AttemptRate / _policy.Q2,
                MetricKind.AoiViolation => updates > 0 ? TailAt(_longRun.AgeTails(), level) : 1,
                MetricKind.QueueViolation => Facts.QueueIsUnstable ? 1 : TailAt(_longRun.QueueTails(), level),
                MetricKind.AoiQuantile => updates > 0 ? Quantile(_longRun.AgeTails(), level) : double.PositiveInfinity,
                MetricKind.QueueQuantile => Quantile(_longRun.QueueTails(), level),
                MetricKind.ServiceRate => _model.Lambda > 0
                    ? throughput / _longRun.Average(MetricKind.QueueNonempty)
                    : null,
                MetricKind.MprStrength => null,
                _ => _longRun.Average(metric),
            };
    }

    private static double TailAt(IEnumerable<double> tails, double? level) =>
        tails.TakeWhile(tail => tail > 1e-300).ElementAtOrDefault((int)level!.Value);

    private static double Quantile(IEnumerable<double> tails, double? level) =>
        tails.TakeWhile(tail => tail > (1 - level!.Value) * (1 + 1e-12)).Count();

    /// <summary>With an unlimited battery the sensor's sends are independent coin tosses, which leaves a chain in the queue alone.</summary>
    private LongRun SolveRandomAccess() =>
        _model.BatteryCapacity is null || Facts.SensorIsSilent
            ? Solve(new(_model, _policy with { Q2 = Facts.AttemptRate }, Facts, charged: true))
            : Solve(new(_model, _policy, Facts, charged: false));

    /// <summary>
    /// Tries a battery that never drains first. If the sensor then spends less than it harvests, that is the long run,
    /// however long a start from empty may stay elsewhere.
    /// </summary>
    private LongRun SolveDpp()
    {
        LongRun charged = Solve(new(_model, _policy, Facts, charged: true));
        bool priced = _policy.Kind == PolicyKind.DppEnergy && _model.BatteryCapacity is not null;
        if (
            charged.Spend == 0
            || (_model.Delta == 1 && !priced)
            || (_model.BatteryCapacity is null && charged.Spend <= _model.Delta + Critical)
        )
            return charged;

        SlotLaw law = new(_model, _policy, Facts, charged: false);
        Truncation truncation = new(law, _budget);
        if (charged.Spend >= _model.Delta)
            return new(law, truncation.Solve(law.Guess), truncation.Cycle);

        // A finite battery that tends to fill may have a second mode near empty. If the two lie apart, one box must hold both.
        BoxedChain full = truncation.Solve(charged.Likeliest with { Battery = law.Most.Battery });
        if (_policy.Kind == PolicyKind.DppAge && FindDrainedMode(law, truncation, full.Box) is StateBox drained)
            full = truncation.Solve(full.Box.Union(drained), law.Guess, keepAll: true);
        return new(law, full, truncation.Cycle);
    }

    private StateBox? FindDrainedMode(SlotLaw law, Truncation truncation, StateBox full)
    {
        // A sensor that spends each unit as it comes leaves the data node at most this service.
        DppBoundaries boundaries = DppBoundaries.For(_model.Channel, _policy.V);
        double leastLoss =
            boundaries.DataFrom < boundaries.SensorBelow ? _model.Channel.Interference : _model.Channel.P1Alone;
        double mostServed = _model.Channel.P1Alone - _model.Delta * leastLoss;
        if (_model.QueueCapacity is null && _model.Lambda > mostServed)
            return null;
        BoxedChain fromEmpty = truncation.Solve(law.Guess);
        return full.Holds(fromEmpty.Distribution.MaxBy(cell => cell.Mass).State) ? null : fromEmpty.Box;
    }

    private LongRun Solve(SlotLaw law)
    {
        Truncation truncation = new(law, _budget);
        return new(law, truncation.Solve(law.Guess), truncation.Cycle);
    }
}
