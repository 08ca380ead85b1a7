using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo;

/// <summary>
/// The closed forms for two nodes with unlimited stores, from Chen, Pappas, Björnson and Larsson (2021), and the
/// least ages that any stable policy can reach.
/// </summary>
public sealed class TwoNodeAnalysis
{
    private readonly TwoNodeModel _model;

    /// <summary>Describes a point by its two arrival rates and four success probabilities.</summary>
    /// <exception cref="ExperimentException">A value is no probability, or a node does better together.</exception>
    public TwoNodeAnalysis(
        double lambda,
        double delta,
        double p1Alone,
        double p1Together,
        double p2Alone,
        double p2Together
    )
    {
        foreach (double value in (ReadOnlySpan<double>)[lambda, delta, p1Alone, p1Together, p2Alone, p2Together])
        {
            if (value is not (>= 0 and <= 1))
                throw new ExperimentException($"{value} is not a probability. Each rate must lie from 0 to 1.", null);
        }

        _model = new(lambda, delta, Channel.Independent(p1Alone, p1Together, p2Alone, p2Together));
        _model.Channel.Validate();
    }

    /// <summary>The paper's optimal q1, which is 1 at every point.</summary>
    public static double OptimalQ1 => 1;

    /// <summary>p1_together/p1_alone + p2_together/p2_alone, or null where a node never succeeds.</summary>
    public double? MprStrength => _model.Channel.MprStrength;

    /// <summary>Whether multi-packet reception is strong, that is, <see cref="MprStrength"/> is above 1.</summary>
    public bool HasStrongMpr => MprStrength > 1;

    /// <summary>p1_alone. Below it some policy keeps the queue stable, and from it on none does.</summary>
    public double MaxStableLambda => _model.Channel.P1Alone;

    /// <summary>The least mean age of any stable policy, or null where none gives a finite one.</summary>
    public double? LeastAoi => LeastAge.Mean(_model);

    /// <summary>The least peak age of any stable policy, or null where none gives a finite one.</summary>
    public double? LeastPeakAoi => LeastAge.Peak(_model);

    /// <summary>μ = q1·(p1_alone − min(δ, q2)·(p1_alone − p1_together)), under random access.</summary>
    public double ServiceRate(double q1, double q2) => Pra.ServiceRate(_model, q1, q2);

    /// <summary>Whether random access keeps the queue stable: λ &lt; μ, or no packets at all.</summary>
    public bool IsStable(double q1, double q2) => TwoNodeFacts.Serves(_model.Lambda, ServiceRate(q1, q2));

    /// <summary>The paper's q2: the largest that leaves the queue stable, with a margin ξ.</summary>
    public double OptimalQ2(double q1 = 1, double xi = 0.001) => Pra.PaperQ2(_model, q1, xi);

    /// <summary>The paper's bound on the mean queue under dpp-aoi, or null where there is none.</summary>
    public double? DppAoiQueueBound(double v) => DppAoi.QueueBound(_model, v);

    /// <summary>The paper's bound on the mean queue under dpp-paoi, or null where there is none.</summary>
    public double? DppPeakAoiQueueBound(double v, double alphaMax) => DppPeakAoi.QueueBound(_model, v, alphaMax);
}
