using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Metrics;

/// <summary>Every replica's totals over some stretch of slots, indexed by total and then by replica.</summary>
internal sealed class Sample(int replicas, long[] totals)
{
    public Sample(int replicas, TotalsLayout layout)
        : this(replicas, new long[(long)replicas * layout.Width]) { }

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
                into[i] += term.Factor * column[i];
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
                column += total;
            sum += term.Factor * column;
        }

        return sum;
    }

    /// <summary>The mean of a replica's sum of terms.</summary>
    public Estimate Mean(params ReadOnlySpan<Term> terms) => new ReplicaRegression(replicas).Mean(Evaluate(terms));

    /// <summary>The plain estimate, or NaN if the denominator is 0.</summary>
    public double Value(Metric metric)
    {
        double denominator = Sum(new Term(metric.Denominator));
        return denominator > 0 ? Sum(metric.Numerator) / denominator : double.NaN;
    }

    /// <summary>The totals of the slots that came after <paramref name="earlier"/> was taken.</summary>
    public Sample Since(Sample earlier)
    {
        long[] difference = new long[totals.Length];
        for (int i = 0; i < difference.Length; i++)
            difference[i] = totals[i] - earlier.Totals[i];
        return new(replicas, difference);
    }
}
