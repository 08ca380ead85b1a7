using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A cycle that all replicas go through in step is cut at the same place in each, so their spread does not show what
/// the cut costs. It shows early in the run, as a total that both gains and loses on its long-run rate.
/// </summary>
internal static class Periodicity
{
    // Noise passes for a rise so seldom, and a cycle needs a fall as well.
    private const double Confidence = 1 - 1e-4;

    // Checkpoints further apart differ by more noise than cycle.
    private const int FurthestApart = 3;

    // A step under this share of the total is rounding.
    private const double Rounding = 1e-9;

    /// <summary>About how far a replica's total swings, or 0 if it is not seen to.</summary>
    public static double Of(Measurement measurement, Metric metric)
    {
        bool isOfFormulas = metric.Typed is not null || measurement.Plan.Formulas?.Program.MovesNodes == true;
        if (!isOfFormulas || measurement.Checkpoints is not [{ Replicas: > 1 and int replicas }, ..])
            return 0;

        double rate = measurement.Whole.Value(metric);
        Term[] lead = [.. metric.Numerator, new(metric.Denominator, -rate)];
        double[][] leads =
        [
            new double[replicas],
            .. measurement.Checkpoints.Select(checkpoint => checkpoint.Evaluate(lead)),
        ];
        double errors = Intervals.Student(Confidence, replicas - 1);
        ReplicaRegression plain = new(replicas);
        double[] steps = new double[replicas];
        (double rise, double fall) = (0, 0);
        for (int to = 1; to < leads.Length; to++)
        {
            double rounding = Rounding * Math.Abs(rate) * measurement.Checkpoints[to - 1].Slots;
            for (int from = Math.Max(to - FurthestApart, 0); from < to; from++)
            {
                for (int i = 0; i < replicas; i++)
                    steps[i] = leads[to][i] - leads[from][i];

                Estimate step = plain.Mean(steps);
                if (Math.Abs(step.Mean) > errors * step.StdError + rounding)
                    (rise, fall) = (Math.Max(rise, step.Mean), Math.Max(fall, -step.Mean));
            }
        }

        return Math.Min(rise, fall);
    }
}
