using AoiMonteCarlo.Model;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo;

/// <summary>
/// The closed forms for two nodes with unlimited stores, from Chen, Pappas, Björnson and Larsson (2021), and the
/// least ages that any stable policy can reach.
/// </summary>
public sealed class TwoNodeAnalysis
{
    // Keeps rounding from calling a queue stable when λ equals its service rate.
    private const double StabilityMargin = 1e-12;

    private readonly double _lambda,
        _delta;
    private readonly Channel _channel;

    /// <summary>Describes a point by its two arrival rates and four success probabilities.</summary>
    /// <exception cref="ExperimentException">A value is no probability, or a node does better together than alone.</exception>
    public TwoNodeAnalysis(
        double lambda,
        double delta,
        double p1Alone,
        double p1Together,
        double p2Alone,
        double p2Together
    )
        : this(new TwoNodeModel(lambda, delta, Channel.Independent(p1Alone, p1Together, p2Alone, p2Together)))
    {
        foreach (double value in (ReadOnlySpan<double>)[lambda, delta, p1Alone, p1Together, p2Alone, p2Together])
        {
            if (value is not (>= 0 and <= 1))
                throw new ExperimentException($"{value} is not a probability. Each rate must lie from 0 to 1.", null);
        }

        _channel.Validate();
    }

    internal TwoNodeAnalysis(TwoNodeModel model) =>
        (_lambda, _delta, _channel) = (model.Lambda, model.Delta, model.Channel);

    /// <summary>The paper's optimal q1, which is 1 at every point.</summary>
    public static double OptimalQ1 => 1;

    /// <summary>p1_together/p1_alone + p2_together/p2_alone, or null where a node never succeeds.</summary>
    public double? MprStrength => _channel.MprStrength;

    /// <summary>Whether multi-packet reception is strong, that is, <see cref="MprStrength"/> is above 1.</summary>
    public bool HasStrongMpr => MprStrength > 1;

    /// <summary>p1_alone. Below it some policy keeps the queue stable, and from it on none does.</summary>
    public double MaxStableLambda => _channel.P1Alone;

    /// <summary>The least mean age of any stable policy, or null where none gives a finite one.</summary>
    public double? LeastAoi => LeastAge.Mean(_lambda, _delta, _channel);

    /// <summary>The least peak age of any stable policy, or null where none gives a finite one.</summary>
    public double? LeastPeakAoi => LeastAge.Peak(_lambda, _delta, _channel);

    /// <summary>μ = q1·(p1_alone − min(δ, q2)·(p1_alone − p1_together)), under random access.</summary>
    public double ServiceRate(double q1, double q2) =>
        q1 * (_channel.P1Alone - Math.Min(_delta, q2) * _channel.Interference);

    /// <summary>Whether random access keeps the queue stable: λ &lt; μ, or no packets at all.</summary>
    public bool IsStable(double q1, double q2) => Serves(ServiceRate(q1, q2));

    /// <summary>The paper's q2: the largest that leaves the queue stable, with a margin ξ.</summary>
    public double OptimalQ2(double q1 = 1, double xi = 0.001)
    {
        double room = _channel.P1Alone - (_lambda > 0 ? _lambda / q1 : 0);
        double edge = _channel.Interference > 0 ? room / _channel.Interference : double.PositiveInfinity;
        return _delta < Math.Min(edge, 1) - 1e-9 ? 1 : Math.Max(0, Math.Min(edge, _delta) - xi);
    }

    /// <summary>The paper's bound on the mean queue under dpp-aoi, or null where there is none.</summary>
    public double? DppAoiQueueBound(double v) => QueueBound((_lambda * _lambda + 1) / 2 + v);

    /// <summary>The paper's bound on the mean queue under dpp-paoi, or null where there is none.</summary>
    public double? DppPeakAoiQueueBound(double v, double alphaMax) =>
        QueueBound((alphaMax * alphaMax + _lambda * _lambda + 2) / 2 + v);

    internal bool Serves(double serviceRate) => _lambda == 0 || _lambda < serviceRate - StabilityMargin;

    private double? QueueBound(double numerator)
    {
        double epsilon = Math.Min(_channel.P1Alone - _lambda, _delta * _channel.P2Together);
        return epsilon > 0 && double.IsFinite(numerator / epsilon) ? numerator / epsilon : null;
    }
}
