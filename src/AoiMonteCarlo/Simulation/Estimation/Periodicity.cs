using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A cycle that all replicas go through in step is cut at the same place in each, so their spread does not show what
/// the cut costs. It shows early in the run, as a total that both gains and loses on its long-run rate.
/// </summary>
internal sealed class Periodicity(Measurement measurement)
{
    // Noise passes for a rise so seldom, and a cycle needs a fall as well.
    private const double Confidence = 1 - 1e-4;

    // Checkpoints further apart differ by more noise than cycle.
    private const int FurthestApart = 3;

    // A step under this share of the total is rounding.
    private const double Rounding = 1e-9;

    // With less of a common phase left, the cut costs under a quarter of a standard error.
    private const double LeastCoherence = 0.04;

    // A window cuts a cycle at each end, which adds up to this to the variance of a count of cycles.
    private const double VarianceOfCuts = 0.5;

    // Checkpoints within so many cycles meet both the top and the bottom of one.
    private const double CyclesRead = 3;

    // A cut at any place in a sine wave lies this share of its swing from the mean, in the root mean square.
    private const double SwingPerCut = 0.35;

    private InStep[] Nodes => field ??= [.. Enumerable.Range(0, measurement.Plan.Nodes.Count).Select(StepOf)];

    /// <summary>About how far the cuts move a replica's total, or 0 if they are not seen to.</summary>
    public double Of(Metric metric)
    {
        if (measurement.Checkpoints is not [{ Replicas: > 1 and int replicas }, ..])
            return 0;

        // A formula can keep a cycle of any length, so the whole head is searched for one that is beyond doubt.
        bool isOfFormulas = metric.Typed is not null || measurement.Plan.Formulas?.Program.MovesNodes == true;
        Sample[] all = measurement.Checkpoints;
        double certain = isOfFormulas
            ? Swing(metric, all, FurthestApart, Intervals.Student(Confidence, replicas - 1))
            : 0;

        // Where the counts show the replicas in step, a test would only pass over a bias of a few errors.
        InStep step = metric.Node == Metric.WholeSystem ? Nodes.MaxBy(node => node.Cycle) : Nodes[metric.Node];
        Sample[] early = Array.FindAll(all, checkpoint => checkpoint.Slots <= CyclesRead * step.Cycle);
        return Math.Max(certain, step.Cuts * SwingPerCut * Swing(metric, early, apart: early.Length, errors: 0));
    }

    /// <summary>A phase that diffuses with the variance σ², in cycles, keeps the coherence exp(−2π²σ²).</summary>
    private InStep StepOf(int node)
    {
        RunSize size = measurement.Size;
        Estimate count = measurement.Whole.Mean(new Term(node, NodeTotal.Deliveries));
        double variance = Math.Max(count.StdError * count.StdError * size.Replicas - VarianceOfCuts, 0);
        double decay = measurement.Plan.Scheduler.FollowsClock ? 0 : 2 * Math.PI * Math.PI * variance;
        bool isInStep = Math.Exp(-decay * size.Warmup / size.Slots) > LeastCoherence;

        // With no warm-up the start is the user's choice, and what follows from it is a transient.
        return isInStep && count.Mean > 0 && size.Warmup > 0
            ? new(size.Slots / count.Mean, 1 + Math.Exp(-decay))
            : default;
    }

    /// <summary>The lesser of the largest rise and the largest fall, of those that pass so many errors.</summary>
    private double Swing(Metric metric, Sample[] checkpoints, int apart, double errors)
    {
        if (checkpoints.Length == 0)
            return 0;

        int replicas = measurement.Checkpoints[0].Replicas;
        double rate = measurement.Whole.Value(metric);
        Term[] lead = measurement.Lead(metric);
        double[][] leads = [new double[replicas], .. checkpoints.Select(checkpoint => checkpoint.Evaluate(lead))];
        ReplicaRegression plain = new(replicas);
        double[] steps = new double[replicas];
        (double rise, double fall) = (0, 0);
        for (int to = 1; to < leads.Length; to++)
        {
            double rounding = Rounding * Math.Abs(rate - metric.Offset) * checkpoints[to - 1].Slots;
            rounding += Sample.RoundingOfOffset * Math.Abs(metric.Offset) * checkpoints[to - 1].Slots;
            for (int from = Math.Max(to - apart, 0); from < to; from++)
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

    /// <param name="Cycle">The slots between a node's deliveries, or 0 if the replicas have lost step in them.</param>
    /// <param name="Cuts">The start of the measured slots counts as 1, and the end as far as they keep step.</param>
    private readonly record struct InStep(double Cycle, double Cuts);
}
