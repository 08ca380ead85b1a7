namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Extreme value theory on each replica's largest value. Under an exponential tail these follow Gumbel's law, and each
/// further scale is reached e times as seldom. Under a power law their logarithms do.
/// </summary>
internal sealed class Maxima(IEnumerable<double> values)
{
    // The highest of one in so many show whether the tail goes on, but no fewer than these.
    private const int TopIsOneIn = 4;
    private const int LeastInTop = 3;

    // The scale's estimate from n maxima has a relative standard error of about 0.9/√n, and this is two of them.
    private const double ErrorOfScale = 1.8;

    private readonly double[] _sorted = [.. values.Order()];

    public double Median => _sorted[(_sorted.Length - 1) / 2];

    public double Largest => _sorted[^1];

    /// <summary>Gumbel's scale, from the second L-moment.</summary>
    public double Scale
    {
        get
        {
            int count = _sorted.Length;
            double gini = _sorted.Select((value, rank) => (2 * rank - count + 1) * (value - Median)).Sum();
            return count > 1 ? gini / count / (count - 1) / Math.Log(2) : 0;
        }
    }

    /// <summary>The upper end of the scale's 95% interval.</summary>
    public double MostScale => Scale * (1 + ErrorOfScale / Math.Sqrt(_sorted.Length));

    /// <summary>
    /// The α of a tail P[X > x] ∝ x^−α, for distances from an origin: by all maxima, and by Hill's estimator on the
    /// highest, which is far larger where they have a ceiling. Each is NaN where there are too few.
    /// </summary>
    public (double OfAll, double OfTop) TailIndex(double origin)
    {
        double[] logs = [.. _sorted.Where(value => value > origin).Select(value => Math.Log(value - origin))];
        int top = Math.Max(logs.Length / TopIsOneIn, LeastInTop);
        return logs.Length <= top
            ? (double.NaN, double.NaN)
            : (1 / new Maxima(logs).Scale, 1 / logs[^top..].Average(log => log - logs[^(top + 1)]));
    }

    /// <summary>How many replicas are expected to get so many scales past the median.</summary>
    public double Exceeding(double scales) => _sorted.Length * Math.Log(2) * Math.Exp(-scales);
}
