using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Each replica's two totals of one metric at a time, and how the replicas lie in its range.</summary>
internal sealed class ReplicaRatios(Sample sample)
{
    public double[] Numerators { get; } = new double[sample.Replicas];

    public double[] Denominators { get; } = new double[sample.Replicas];

    /// <summary>Over all replicas.</summary>
    public double Denominator { get; private set; }

    public bool AreAlike { get; private set; }

    /// <summary>The end of the metric's range at which more replicas stayed.</summary>
    public double Extreme { get; private set; }

    /// <summary>How many replicas left that end, and so saw the event.</summary>
    public int Seen { get; private set; }

    /// <summary>
    /// Each replica's own value of a row. NaN stands for null, and a quantile or an invalid row has none.
    /// </summary>
    public double[] ValuesOf(Finding finding)
    {
        if (finding.Status == Status.Invalid || finding.Metric.Kind.IsQuantile())
            return [];

        Load(finding.Metric);
        return Values();
    }

    public void Load(Metric metric)
    {
        sample.Evaluate(metric.Numerator, Numerators);
        sample.Evaluate(metric.Divisor(), Denominators);
        int aboveMin = 0;
        int belowMax = 0;
        Denominator = 0;
        AreAlike = true;
        for (int i = 0; i < Numerators.Length; i++)
        {
            Denominator += Denominators[i];
            aboveMin += Numerators[i] != metric.Min * Denominators[i] ? 1 : 0;
            belowMax += Numerators[i] != metric.Max * Denominators[i] ? 1 : 0;
            AreAlike &= Numerators[i] == Numerators[0] && Denominators[i] == Denominators[0];
        }

        Extreme = aboveMin <= belowMax ? metric.Min : metric.Max;
        Seen = Math.Min(aboveMin, belowMax);
    }

    /// <summary>
    /// A typed metric can also rest within its range. A value that most replicas share is then the extreme.
    /// </summary>
    public void FindUsualValue(Metric metric, MetricSet metrics)
    {
        double[] values = Values();
        if (metric is { Typed.Magnitudes: Magnitudes magnitudes, Members: [] })
        {
            // Sums of one value round differently for each count of slots.
            double[] least = sample.Evaluate(metrics.TermOf(magnitudes.Least, metric.Place));
            double[] largest = sample.Evaluate(metrics.TermOf(magnitudes.Largest, metric.Place));
            values = [.. values.Select((value, i) => least[i] == largest[i] ? least[i] + metric.Offset : value)];
        }

        values = Array.FindAll(values, double.IsFinite);
        Array.Sort(values);
        double middle = values[values.Length / 2];
        int others = values.Count(value => value != middle);
        bool isUsual = 2 * others < values.Length && values.Length > Math.Max(1, Numerators.Length / 2);
        if (!isUsual || others >= Seen)
            return;

        Seen = others;
        Extreme = new[] { metric.Min, metric.Max }.FirstOrDefault(IsRounded, middle);

        bool IsRounded(double end) => Math.Abs(middle - end) <= Math.Abs(middle) * sample.Slots * Sample.RoundingOfSum;
    }

    private double[] Values() =>
        [.. Numerators.Zip(Denominators, (top, bottom) => bottom > 0 ? top / bottom : double.NaN)];
}
