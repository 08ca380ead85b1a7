using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Measures;

/// <summary>Every replica's totals over some stretch of slots, indexed by total and then by replica.</summary>
/// <remarks>From <paramref name="firstReal"/> on, a total is the bits of a double.</remarks>
internal sealed class Sample(int replicas, long[] totals, int firstReal = int.MaxValue)
{
    /// <summary>Each slot that is added to a sum of doubles can move it by this share.</summary>
    public const double RoundingOfSum = 1.0 / (1L << 53);

    /// <summary>A metric's offset is rounded a few times on its way from the totals to a mean.</summary>
    public const double RoundingOfOffset = 4 * RoundingOfSum;

    public Sample(int replicas, TotalsLayout layout)
        : this(replicas, new long[(long)replicas * layout.Width], layout.FirstReal) { }

    public int Replicas => replicas;

    public long[] Totals => totals;

    public long Slots => totals[(int)Total.Slots * replicas];

    public void Evaluate(ReadOnlySpan<Term> terms, Span<double> into)
    {
        into.Clear();
        foreach (Term term in terms)
        {
            ReadOnlySpan<long> column = totals.AsSpan(term.Total * replicas, into.Length);
            for (int i = 0; i < into.Length; i++)
                into[i] += term.Factor * Read(term.Total, column[i]);
        }
    }

    public double[] Evaluate(params ReadOnlySpan<Term> terms)
    {
        double[] values = new double[replicas];
        Evaluate(terms, values);
        return values;
    }

    public double Sum(params ReadOnlySpan<Term> terms)
    {
        double sum = 0;
        foreach (Term term in terms)
        {
            double column = 0;
            foreach (long total in totals.AsSpan(term.Total * replicas, replicas))
                column += Read(term.Total, total);
            sum += term.Factor * column;
        }

        return sum;
    }

    /// <summary>The mean of a replica's sum of terms.</summary>
    public Estimate Mean(params ReadOnlySpan<Term> terms) => new ReplicaRegression(replicas).Mean(Evaluate(terms));

    /// <summary>The plain estimate, or NaN if the denominator is 0.</summary>
    public double Value(Metric metric)
    {
        double denominator = Sum(metric.Divisor());
        return denominator > 0 ? Sum(metric.Numerator) / denominator : double.NaN;
    }

    /// <summary>
    /// The totals of the slots that came after <paramref name="earlier"/> was taken. Those of formulas must have been
    /// cleared then, since a huge early value would swallow all later ones.
    /// </summary>
    public Sample Since(Sample earlier)
    {
        long[] difference = new long[totals.Length];
        for (int i = 0; i < difference.Length; i++)
            difference[i] = i / replicas < firstReal ? totals[i] - earlier.Totals[i] : totals[i];

        return new(replicas, difference, firstReal);
    }

    /// <summary>These totals, with the formulas' sums cleared at the earlier ones. Extremes are lost.</summary>
    public Sample Including(Sample earlier)
    {
        long[] sums = [.. totals];
        for (int i = firstReal * replicas; i < sums.Length; i++)
            sums[i] = BitConverter.DoubleToInt64Bits(Read(firstReal, totals[i]) + Read(firstReal, earlier.Totals[i]));

        return new(replicas, sums, firstReal);
    }

    private double Read(int total, long stored) => total < firstReal ? stored : BitConverter.Int64BitsToDouble(stored);
}

/// <summary>
/// How much a node's queue or battery changed over a sample's slots: the mean, and one replica's spread.
/// </summary>
internal readonly record struct StoreChange(double Mean, double Spread)
{
    // A rise of this many standard deviations is no longer the wandering of a store that has settled.
    private const double ClearRise = 1.5;

    public bool RisesClearly => Mean >= ClearRise * Spread;

    public static StoreChange Of(Sample sample, int node)
    {
        Estimate change = sample.Mean(new Term(node, NodeTotal.StoreChange));
        return new(change.Mean, change.StdError * Math.Sqrt(sample.Replicas));
    }
}
